"""The arguments of tweaks. Each function raises ValueError for what it cannot read."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction

from cnconvert.diagnostics import Log, Place
from cnconvert.model import Clef, ClefSign
from cnconvert.model.pitch import alter_of, pitch_class_of, spelling_of
from cnconvert.notations.counternote.tweaks import CLEFS, Tweak


@contextmanager
def reading(tweak: Tweak, place: Place, log: Log) -> Iterator[None]:
    """Turns a tweak's bad or missing arguments into a warning."""
    try:
        yield
    except (ValueError, LookupError):
        log.warn("bad-tweak", f"cannot read the tweak `{tweak.source[:60]}`; it is ignored", place)


def whole(text: str, least: int, most: int) -> int:
    if not re.fullmatch(r"[+-]?\d{1,9}", text) or not least <= int(text) <= most:
        raise ValueError(text)
    return int(text)


def decimal(text: str, least: float, most: float) -> float:
    if not least <= float(text) <= most:
        raise ValueError(text)
    return float(text)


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
