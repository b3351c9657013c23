"""Strings, numbers, durations and pitches as Tenuto spells them."""

import unicodedata
from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache

from cnconvert.analysis.rhythm.lengths import value_of
from cnconvert.model.pitch import alter_of, nearest_spelling, octave_of, step_of
from cnconvert.notations.tenuto import alter_in_key

_ESCAPES = {'"': '\\"', "\\": "\\\\"}
_STRING_ESCAPES = {**_ESCAPES, "\n": "\\n", "\t": "\\t"}
_LYRIC_ESCAPES = {**_ESCAPES, " ": "\\u00a0", **{sign: f"\\u{ord(sign):04x}" for sign in "-_~*<>"}}
_ACCIDENTALS = {-4: "bb", -3: "tqf", -2: "b", -1: "qf", 0: "n", 1: "qs", 2: "#", 3: "tqs", 4: "x"}  # by quarter tones
_MOST_CENTS = 99.99


def string(text: str) -> str:
    return f'"{_escaped(text, _STRING_ESCAPES)}"'


def syllable(text: str) -> str:
    """What a lyric line would take for one of its signs is escaped."""
    return text if text.isalpha() else _escaped(text, _LYRIC_ESCAPES)


def _escaped(text: str, escapes: Mapping[str, str]) -> str:
    pieces = [""]
    for char in unicodedata.normalize("NFC", text):
        if char in escapes:
            pieces.append(escapes[char])
        # An accent after an escape would join its last letter.
        elif not char.isprintable() or (len(pieces[-1]) > 1 and unicodedata.combining(char)):
            units = char.encode("utf-16-be", "surrogatepass").hex()
            pieces += (f"\\u{units[start : start + 4]}" for start in range(0, len(units), 4))
        else:
            pieces.append(char)
    return "".join(pieces)


def comment(text: str) -> list[str]:
    return ["%% " + "".join(char if char.isprintable() else " " for char in line) for line in text.splitlines()]


def number(value: float, places: int = 2) -> str:
    return f"{round(value, places) + 0:.{places}f}".rstrip("0").rstrip(".")


def value_text(value: int, dots: int) -> str:
    """`:4.` for a value of 2 and one dot."""
    return f":{1 << value if value >= 0 else 2.0**value}" + "." * dots


def duration(ticks: int, resolution: int) -> str:
    """Any length as one duration: `:2.`, `:8*5` or `:12`."""
    if found := value_of(ticks, 4 * resolution, 2):
        return value_text(*found)
    wholes = Fraction(ticks, 4 * resolution)
    return f":{wholes.denominator}" + (f"*{wholes.numerator}" if wholes.numerator > 1 else "")


@lru_cache(maxsize=4096)
def pitch(key: int, spelling: int, cents: float, fifths: int) -> tuple[str, int, str]:
    """The letter with any accidental that the signature does not give, the octave, and the cents."""
    if abs(alter_of(spelling)) > 2:
        spelling = nearest_spelling(key, 2)
    alter, octave = alter_of(spelling), octave_of(key, spelling)
    quarters = 2 * alter
    if abs(cents) == 50 and abs(alter) < 2 and alter * cents >= 0:
        quarters, cents = quarters + int(cents / 50), 0
    sign = "" if quarters == 2 * alter_in_key(spelling - 7 * alter, fifths) else _ACCIDENTALS[quarters]
    # An octave is one digit, so cents have to reach the very ends of the range.
    written = min(max(octave, 0), 9)
    return step_of(spelling).lower() + sign, written, detuning(cents, 1200 * (octave - written))


def detuning(cents: float, more: int = 0) -> str:
    total = more + round(min(max(cents, -_MOST_CENTS), _MOST_CENTS), 2)
    return ("+" if total > 0 else "") + number(total) if total else ""
