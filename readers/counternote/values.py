"""The arguments of tweaks. Each function raises ValueError for what it cannot read."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction

from cnconvert.diagnostics import Log, Place
from cnconvert.model import Clef, ClefSign, Glyph, Instrument, Mark, Meter, Swing, SwingMark, Tuplet
from cnconvert.model.pitch import alter_of, pitch_class_of, spelling_of
from cnconvert.notations.counternote.dialects import Dialect
from cnconvert.notations.counternote.familiar import mend_cue
from cnconvert.notations.counternote.tweaks import CLEFS, INSTRUMENT_NUMBERS, LETTERS, SWING_MARKS, Tweak
from cnconvert.notations.fretboards import TUNINGS
from cnconvert.readers.counternote.slips.mends import tweak_as_cue


@contextmanager
def reading(tweak: Tweak, place: Place, log: Log, dialect: Dialect | None = None) -> Iterator[None]:
    """Turns a tweak's bad or missing arguments into a warning. With a dialect it shows the cue that was meant."""
    try:
        yield
    except (ValueError, LookupError):
        mended = mend_cue(tweak.source, dialect) if dialect else None
        advice = ""
        if dialect and mended:
            advice = f"; write `{dialect.cue} {mended.cue}`"
            place = replace(place, mends=tweak_as_cue(tweak.source, place, mended.cue, dialect))
        log.warn("bad-tweak", f"cannot read the tweak `{tweak.source[:60]}`; it is ignored{advice}", place)


def whole(text: str, least: int, most: int) -> int:
    if not re.fullmatch(r"[+-]?\d{1,9}", text) or not least <= int(text) <= most:
        raise ValueError(text)
    return int(text)


def decimal(text: str, least: float, most: float) -> float:
    if not least <= float(text) <= most:
        raise ValueError(text)
    return float(text)


def number(text: str, least: float, most: float) -> float:
    """`0.25` or `1/3`."""
    over, sign, under = text.partition("/")
    return decimal(over, least, most) / (whole(under, 1, 10**6) if sign else 1)


def passes(text: str) -> tuple[int, ...]:
    """`2`, `1+3`, or nothing for all."""
    return tuple(whole(one, 1, 10**9) for one in text.split("+")) if text else ()


def meter(text: str) -> Meter:
    """`4/3`, `3+2/8`."""
    beats, unit = text.split("/")
    groups = tuple(whole(group, 1, 10**6) for group in beats.split("+"))
    return Meter(sum(groups), whole(unit, 1, 10**6), groups if len(groups) > 1 else ())


def swing(arguments: tuple[str, ...]) -> Swing:
    """A percentage, a note value and how it is printed, each of which may be left out."""
    numbers = [argument for argument in arguments if argument not in SWING_MARKS]
    mark = next((SWING_MARKS[argument] for argument in arguments if argument in SWING_MARKS), SwingMark.WORD)
    share = decimal(numbers[0], 1, 99) / 100 if numbers else 2 / 3
    return Swing(share, whole(numbers[1], 1, 256) if len(numbers) > 1 else 8, mark)


def tuplet(tweak: Tweak) -> Tuplet:
    """`tuplet 6:4 for=1`."""
    actual, normal = tweak.words[0].split(":")
    return Tuplet(whole(actual, 1, 10**6), whole(normal, 1, 10**6), ratio(tweak.settings("for")["for"]))


def position(text: str) -> int:
    """`C5`: a place on the staff."""
    return 7 * whole(text[1:], -1, 9) + LETTERS.index(text[0])


def glyph(tweak: Tweak, mark: Mark | None = None) -> Glyph:
    """A bare name, a quoted text, or both; with two that are quoted, the first is the name."""
    names, texts = [word for word in tweak.words if word != "below"], tweak.texts
    if len(names) + len(texts) > 2 or len(names) > 1:
        raise ValueError(tweak.source)
    return Glyph(names[0] if names else texts[0] if len(texts) > 1 else "", texts[-1] if texts else "", mark)


def stated_length(tweak: Tweak) -> Fraction | None:
    """In quarters, that of a line, if it has one that can be read."""
    stated = next((argument[4:] for argument in tweak.arguments if argument.startswith("for=")), "")
    if not stated or not re.fullmatch(r"0|[1-9]\d{0,17}(/[1-9]\d{0,17})?", stated):
        return None
    return Fraction(stated)


def has_flag(tweak: Tweak, flag: str) -> bool:
    """For a tweak that takes no other word."""
    if set(tweak.words) - {flag}:
        raise ValueError(tweak.source)
    return flag in tweak.words


def set_instrument(instrument: Instrument, name: str, arguments: Sequence[str]) -> bool:
    """Returns whether an instrument has such a setting."""
    if name in INSTRUMENT_NUMBERS:
        least, most = INSTRUMENT_NUMBERS[name]
        setattr(instrument, name, whole(arguments[0], least, most) - least)
    elif name == "tuning":
        instrument.tuning = TUNINGS.get(" ".join(arguments)) or tuple(map(pitch, arguments))
    elif name == "no-kit":
        instrument.unpitched_on_program = True
    else:
        return False
    return True


def ratio(text: str) -> Fraction:
    if not re.fullmatch(r"[1-9]\d{0,17}(/[1-9]\d{0,17})?", text):
        raise ValueError(text)
    return Fraction(text)


def spelling(text: str) -> int:
    if not re.fullmatch(r"[A-G](#{0,4}|b{0,4})", text):
        raise ValueError(text)
    return spelling_of(text[0], text.count("#") - text.count("b"))


def pitch(text: str) -> int:
    """`E2`, `F#3`."""
    name = text.rstrip("-0123456789")
    spelled = spelling(name)
    natural = (pitch_class_of(spelled) - alter_of(spelled)) % 12
    return 12 * (whole(text[len(name) :], -1, 9) + 1) + natural + alter_of(spelled)


def clef(arguments: tuple[str, ...]) -> Clef:
    """`bass`, `C1`, `treble -1`."""
    named = CLEFS.get(arguments[0]) or Clef(ClefSign(arguments[0][:-1]), whole(arguments[0][-1], 1, 9))
    return Clef(named.sign, named.line, whole(arguments[1], -9, 9) if len(arguments) > 1 else 0)
