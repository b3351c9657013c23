"""The syntax of tweaks, and the names that reader and writer share. docs/counternote-tweaks.md has the vocabulary."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from cnconvert.model import BASS, TREBLE, Clef, ClefSign, GraceStyle, MeterSymbol
from cnconvert.notations.counternote.text import QUOTED, straighten, unquote

SKIP = "-"  # in a list with a value for each note of a knit
DYNAMIC = re.compile(r"p+|f+|m[pf]|s?f+z?p*|rfz?|sfzp|pf|fz|n")
OCTAVE_LINES = {1: "8va", -1: "8vb", 2: "15ma", -2: "15mb", 3: "22ma", -3: "22mb"}
CLEFS = {
    "treble": TREBLE,
    "bass": BASS,
    "alto": Clef(ClefSign.C, 3),
    "tenor": Clef(ClefSign.C, 4),
    "percussion": Clef(ClefSign.PERCUSSION, 3),
    "tab": Clef(ClefSign.TAB, 5),
}
METER_SYMBOLS = {"common-time": MeterSymbol.COMMON, "cut-time": MeterSymbol.CUT}
STAGE_KEYS = {
    "subtitle": "SUBTITLE",
    "work": "WORK",
    "composer": "SCRIBE",
    "lyricist": "WORDS",
    "arranger": "ARRANGER",
    "performer": "ACT",
    "rights": "RIGHTS",
}
RESERVED_STAGE_KEYS = frozenset({*STAGE_KEYS.values(), "SCORE", "TRACK", "NOTATION", "VOICES", "RAPS", "ROUNDS"})
FAMILIAR_STAGE_KEYS = {
    "TITLE": "SCORE",
    "COMPOSER": "SCRIBE",
    "LYRICIST": "WORDS",
    "ARTIST": "ACT",
    "PERFORMER": "ACT",
    "COPYRIGHT": "RIGHTS",
}
# What belongs on a cue, and how another notation would label it there
SETTING_KEYS = {
    "KEY": "key",
    "K": "key",
    "TIME": "time",
    "METER": "time",
    "M": "time",
    "TEMPO": "q",
    "BPM": "q",
    "Q": "q",
}
OTHER_KEY = "INFO-"  # before a name that would be taken for one of those above
USUAL_TREMOLO = 3
# `cue` is for one sound, `cue ...` for all of its voice's until `/cue`; the others likewise.
RUNNING, ONWARDS = ("cue", "hidden", "trill-line"), "..."
_TOKEN = re.compile(rf"{QUOTED}|,|[^\s,]+")
_OFFSET = re.compile(r"\+\d{1,18}(/0*[1-9]\d{0,17})?")


@dataclass(frozen=True, slots=True)
class Tweak:
    """One item: `#[mf, finger 1 3 +1/2]#` has two."""

    name: str  # empty if it starts with quoted text
    arguments: tuple[str, ...]  # quoted ones keep their quotes
    offset: Fraction | None  # quarters after the sound or bar line that it stands at
    source: str

    @property
    def text(self) -> str:
        """The first quoted argument."""
        return next((unquote(argument) for argument in self.arguments if is_quoted(argument)), "")


def is_quoted(argument: str) -> bool:
    return len(argument) > 1 and argument[0] == argument[-1] == '"'


def plain(argument: str) -> str:
    return unquote(argument) if is_quoted(argument) else argument


@lru_cache(maxsize=4096)
def parse_tweaks(written: str) -> tuple[Tweak, ...]:
    """The items of one `#[…]#`."""
    items: list[list[str]] = [[]]
    for token in _TOKEN.findall(straighten(written[2:-2])):
        if token == ",":
            items.append([])
        else:
            items[-1].append(token)
    return tuple(_item(tokens) for tokens in items if tokens)


def _item(tokens: list[str]) -> Tweak:
    offset = Fraction(tokens.pop()) if len(tokens) > 1 and _OFFSET.fullmatch(tokens[-1]) else None
    named = not is_quoted(tokens[0])
    return Tweak(tokens[0] if named else "", tuple(tokens[named:]), offset, " ".join(tokens))


def tweak_text(items: Iterable[str]) -> str:
    """One tweak that holds all the items; nothing if there are none."""
    joined = ", ".join(items)
    return f"#[{joined}]#" if joined else ""


def usual_grace(count: int) -> GraceStyle:
    """How a run of so many grace notes is printed if no tweak says."""
    return GraceStyle(8, slashed=True) if count == 1 else GraceStyle(16)


def usual_fifths(semitones: int) -> int:
    """The spelling of a transposition if its tweak gives none."""
    return (semitones * 7 + 6) % 12 - 6


def key_text(fifths: int) -> str:
    return f"{abs(fifths)}{'#' if fifths > 0 else 'b' if fifths else ''}"


def read_key(text: str) -> int:
    """Raises ValueError."""
    if not re.fullmatch(r"0|[12]?\d[#b]", text):
        raise ValueError(text)
    return int(text.rstrip("#b")) * (-1 if text.endswith("b") else 1)
