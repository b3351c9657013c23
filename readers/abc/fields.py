"""The values of the M:, L: and Q: fields."""

import re
from fractions import Fraction

from cnconvert.model import Meter, MeterSymbol, Tempo
from cnconvert.notations.abc_text import decoded
from cnconvert.readers.abc.context import Context
from cnconvert.readers.typed_bars import quoted

_MOST_DIGITS = 18
_METER = re.compile(r"\(?(\d++(?: *+\+ *+\d++|(?!))*+)\)? *+/ *+(\d++)", re.A)
_SYMBOLS = {"c": Meter(4, 4, symbol=MeterSymbol.COMMON), "c|": Meter(2, 2, symbol=MeterSymbol.CUT)}
_BEATS = r"(?:\d++/\d++ *+|(?!)){1,8}+|[CL]\d*+(?:/\d++)?"
_TEMPO = re.compile(rf"(?:(?P<beats>{_BEATS}) *= *)?(?P<count>[^=]*)", re.A)


def number(digits: str, context: Context) -> int:
    if len(digits) > _MOST_DIGITS:
        context.refuse(f"the number {quoted(digits)} is too long")
    return int(digits)


def parse_meter(text: str, context: Context) -> Meter | None:
    if text.lower() in _SYMBOLS:
        return _SYMBOLS[text.lower()]
    if text.lower() in ("", "none"):
        return None
    found = _METER.search(text[:200])
    if not found:
        if text in ("2", "3", "4"):
            return Meter(int(text), 2 if text == "2" else 4)
        context.fault(f"{quoted(text)} is no meter; the music is read without one")
        return None
    groups = tuple(number(group.strip(), context) for group in found[1].split("+"))
    unit = number(found[2], context)
    if not unit or not all(groups):
        context.refuse(f"the meter {quoted(text)} has a zero", "meter")
    context.check("bar_length", 4 * sum(groups) // unit)
    context.ticks(context.whole, unit)
    if found[0] != text:
        context.warn("abc-skipped", f"the meter {quoted(text)} is read as {quoted(found[0])}")
    return Meter(sum(groups), unit, groups if len(groups) > 1 else ())


def parse_unit(text: str, context: Context) -> int:
    """The ticks of the note length that L: gives."""
    found = re.match(r"(\d+)(?: */ *(\d+))?", text, re.A)
    top, bottom = (number(digits, context) for digits in found.groups("1")) if found else (0, 0)
    if not top or not bottom:
        context.refuse(f"{quoted(text)} is no note length; L: takes one such as 1/8")
    if found and found[0] != text:
        context.skip(f"{quoted(text[found.end() :].strip())} after the note length")
    return context.ticks(context.whole * top, bottom)


def usual_unit(meter: Meter | None, whole: int) -> int:
    return whole // 16 if meter and 4 * meter.beats < 3 * meter.unit else whole // 8


def parse_tempo(text: str, unit: int, context: Context) -> Tempo | None:
    pieces = text.split('"')
    words = decoded(" ".join(pieces[1::2])).strip()
    mark = " ".join(pieces[::2]).strip()
    found = _TEMPO.fullmatch(mark[:200])
    count = re.search(r"\d{1,6}(?:\.\d{1,6})?", found["count"], re.A) if found else None
    beat = _beat(found["beats"] or "C", Fraction(4 * unit, context.whole), context) if found and count else None
    if not found or not count or not beat or not float(count[0]):
        if mark and not words and not re.search(r"[\d=]", mark):
            return Tempo(0, text=decoded(mark))
        if mark:
            context.skip(f"the tempo {quoted(mark)}")
        return Tempo(0, text=words) if words else None
    if not found["beats"]:
        context.note("abc-tempo", "a Q: field with no note length counts the notes of L:")
    if re.fullmatch(r"\d+/\d+", found["count"], re.A):
        return Tempo(0, text=words, beat=beat, equals=_beat(found["count"], beat, context) or beat)
    printed = None if count[0] == found["count"] else found["count"]
    return Tempo(0, float(count[0]) * float(beat), words, beat, count=printed)


def _beat(text: str, unit: Fraction, context: Context) -> Fraction | None:
    """In quarters. `C3` is three notes of the unit length."""
    scale = unit if text[0] in "CL" else Fraction(4)
    beat = Fraction(0)
    for word in text.split():
        top, _, bottom = word.lstrip("CL").partition("/")
        if not (divisor := number(bottom or "1", context)):
            return None
        beat += scale * Fraction(number(top or "1", context), divisor)
    return beat
