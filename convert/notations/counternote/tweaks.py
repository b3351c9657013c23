"""The syntax of tweaks, and the names that reader and writer share. See docs/formats/counternote-tweaks.md."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from cnconvert.model import (
    BASS,
    TREBLE,
    Clef,
    ClefSign,
    ControlKind,
    GraceStyle,
    Jump,
    MeterSymbol,
    PedalKind,
    PedalStyle,
    Scope,
    ShorthandKind,
    Stroke,
    SwingMark,
)
from cnconvert.notations.counternote.text import QUOTED, quote, straighten, unquote

# In a list with a value for each note of a knit: as it would be anyway, a flag that is set, and nothing after all
SKIP, ON, OFF = "-", "x", "no"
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
PAGE_TEXT_KEY = "TEXT"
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
STROKES = {"dashes": Stroke.DASHED, "line": Stroke.SOLID, "dots": Stroke.DOTTED, "wave": Stroke.WAVY}
PEDALS = {"ped": PedalKind.SUSTAIN, "sostenuto-ped": PedalKind.SOSTENUTO, "soft-ped": PedalKind.SOFT}
PEDAL_STYLES = {style.value: style for style in PedalStyle} | {"both": None}
SHORTHANDS = {"rhythm-slashes" if kind is ShorthandKind.RHYTHM else kind.value: kind for kind in ShorthandKind}
SWING_MARKS = {"notes": SwingMark.NOTES, "unprinted": SwingMark.NONE}
SCOPES = {"staff-only": Scope.STAFF, "whole-part": Scope.PART, "system": Scope.SYSTEM}
JUMPS = {"D.C.": Jump.DA_CAPO, "D.S.": Jump.DAL_SEGNO}
NUMBERED_CONTROLS = (ControlKind.CONTROLLER, ControlKind.KEY_PRESSURE, ControlKind.KEYSWITCH)
# An instrument's numbers: the least and the most as they are written. The model counts each from 0.
INSTRUMENT_NUMBERS = {
    "program": (1, 128),
    "bank": (0, 16383),
    "channel": (1, 16),
    "kit": (1, 128),
    "volume": (0, 127),
    "pan": (0, 127),
    "capo": (0, 99),
}
ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII")
LETTERS = "CDEFGAB"
USUAL_TREMOLO = 3
# `cue` is for one sound, `cue ...` for all of its voice's until `/cue`; the others likewise.
RUNNING, ONWARDS = ("cue", "hidden", "trill-line", "stemless", "silent", "head", "pass", "vel"), "..."
_TOKEN = re.compile(rf"(?:name=|count=)?{QUOTED}|,|[^\s,]+")
_BARE = re.compile(r"[A-Za-z0-9]+")
OFFSET = re.compile(r"\+\d{1,18}(/0*[1-9]\d{0,17})?")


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

    @property
    def texts(self) -> list[str]:
        return [unquote(argument) for argument in self.arguments if is_quoted(argument)]

    @property
    def words(self) -> list[str]:
        """The arguments that are neither text nor settings."""
        return [argument for argument in self.arguments if not is_quoted(argument) and "=" not in argument]

    def settings(self, *known: str) -> dict[str, str]:
        """The arguments like `pass=2`. Raises ValueError for one that is not known."""
        pairs = (argument.partition("=") for argument in self.arguments if not is_quoted(argument))
        found = {name: plain(value) for name, sign, value in pairs if sign}
        if found.keys() - known:
            raise ValueError(self.source)
        return found


def is_quoted(argument: str) -> bool:
    return len(argument) > 1 and argument[0] == argument[-1] == '"'


def plain(argument: str) -> str:
    return unquote(argument) if is_quoted(argument) else argument


def argument_for(text: str) -> str:
    """The inverse of `plain`."""
    return text if _BARE.fullmatch(text) else quote(text)


def item_text(*words: object) -> str:
    """An item of those of its words that are not empty, None or False."""
    return " ".join([str(word) for word in words if word is not None and word is not False and word != ""])


def passes_text(passes: Iterable[int]) -> str:
    return "+".join(map(str, passes))


def passes_setting(passes: tuple[int, ...]) -> str:
    return f"pass={passes_text(passes)}" if passes else ""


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
    offset = Fraction(tokens.pop()) if len(tokens) > 1 and OFFSET.fullmatch(tokens[-1]) else None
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
