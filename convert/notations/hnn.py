"""The letters, marks and names of Harken Numeric Notation."""

import re
from typing import NamedTuple

from cnconvert.model import Centre, Meter, Mode
from cnconvert.model.pitch import nearest_spelling, spelling_of

# Every letter, with or without its dot, is a whole number of these steps to a quarter.
STEPS = 8
LETTERS = {"w": 32, "h": 16, "q": 8, "e": 4, "s": 2}
UP, DOWN = "^", "v"
REST, SUSTAIN, STACCATO, QUARTER_TONE = "*", "~", "'", "+"

# The keys of the JSON header that fill the fields of Metadata with the same names.
CREDITS = ("title", "subtitle", "work", "composer", "lyricist", "arranger", "performer", "rights")

MIDDLE_C = 60
# On a drum staff 0 is the General MIDI bass drum, whatever the tonic.
DRUM_ZERO = 36
DRUM_STAFF = re.compile(r"drum|perc", re.I)
CHORD_TRACK = re.compile(r"\bchords?(?:\b|_?track)", re.I)

_TONIC = re.compile(r"([A-Ga-g])([#♯b♭]?)(?:/[A-G][#♯b♭]?)?[0-9]?\s*(\w*)")
_MODES = {mode.value: mode for mode in Mode} | {
    **dict.fromkeys(("m", "min", "aeolian"), Mode.MINOR),
    **dict.fromkeys(("maj", "ionian"), Mode.MAJOR),
}


class Signature(NamedTuple):
    """`[4/4:12]`."""

    beats: int
    unit: int
    slots: int

    @property
    def meter(self) -> Meter:
        return Meter(self.beats, self.unit)

    def __str__(self) -> str:
        return f"[{self.beats}/{self.unit}" + ("]" if self.slots == self.beats else f":{self.slots}]")


def parse_tonic(text: str) -> Centre | None:
    """`D`, `F#`, `B♭`, `Em`, `A dorian`."""
    match = _TONIC.fullmatch(text.strip())
    if not match or (match[3] and match[3].lower() not in _MODES):
        return None
    alter = 0 if not match[2] else 1 if match[2] in "#♯" else -1
    mode = Mode.MAJOR if match[3] == "M" else _MODES.get(match[3].lower())
    return Centre(spelling_of(match[1].upper(), alter), mode)


def zero_of(centre: Centre | None) -> int:
    """The pitch that 0 stands for."""
    return MIDDLE_C + (centre.pitch_class if centre else 0)


def root_spelling(pitch: int, centre: Centre | None) -> int:
    """A chord's root, from the flat second of the key to its sharp fourth, and never with a double accidental."""
    return nearest_spelling(pitch, max(-3, min(6, centre.tonic if centre else 0)))
