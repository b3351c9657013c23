"""Pitches, their spellings, keys and tonal centres.

A pitch is a MIDI key number (60 is middle C). A spelling is a place on the line of fifths:
C is 0, G is 1, F is -1, F sharp is 6, B flat is -2. Adding an interval's fifths transposes it.
"""

from dataclasses import dataclass
from enum import Enum

STEPS_BY_FIFTHS = "FCGDAEB"


def spelling_of(step: str, alter: int = 0) -> int:
    """The spelling of a capital letter raised by `alter` semitones."""
    return STEPS_BY_FIFTHS.index(step) - 1 + 7 * alter


def step_of(spelling: int) -> str:
    return STEPS_BY_FIFTHS[(spelling + 1) % 7]


def alter_of(spelling: int) -> int:
    return (spelling + 1) // 7


def pitch_class_of(spelling: int) -> int:
    return spelling * 7 % 12


def octave_of(pitch: int, spelling: int) -> int:
    """The octave of the note's letter: pitch 60 is C4, and also B sharp 3."""
    return (pitch - alter_of(spelling)) // 12 - 1


def nearest_spelling(pitch: int, around: int) -> int:
    """The spelling of `pitch` from 5 fifths below `around` to 6 above."""
    return (pitch * 7 - around + 5) % 12 + around - 5


def spelling_name(spelling: int) -> str:
    """`C`, `F#`, `Bbb`."""
    alter = alter_of(spelling)
    return step_of(spelling) + ("#" * alter if alter > 0 else "b" * -alter)


def pitch_name(pitch: int, spelling: int | None = None) -> str:
    """`C4`, `F#5`."""
    if spelling is None:
        spelling = nearest_spelling(pitch, 2)
    return f"{spelling_name(spelling)}{octave_of(pitch, spelling)}"


class Mode(Enum):
    LYDIAN = "lydian"
    MAJOR = "major"
    MIXOLYDIAN = "mixolydian"
    DORIAN = "dorian"
    MINOR = "minor"
    PHRYGIAN = "phrygian"
    LOCRIAN = "locrian"

    @property
    def fifths(self) -> int:
        """How far this mode's tonic lies above the major tonic of the same signature."""
        return _MODE_FIFTHS[self]


_MODE_FIFTHS = {mode: place - 1 for place, mode in enumerate(Mode)}


@dataclass(frozen=True, slots=True)
class Key:
    """A key signature as the source prints it. Its mode is a hint: exporters often say major for minor."""

    fifths: int
    mode: Mode | None = None


@dataclass(frozen=True, slots=True)
class Centre:
    """A tonal centre: the tonic's spelling, and the mode if it is known."""

    tonic: int
    mode: Mode | None = None

    @property
    def pitch_class(self) -> int:
        return pitch_class_of(self.tonic)

    @property
    def key(self) -> Key:
        """The signature that usually goes with it."""
        return Key(self.tonic - (self.mode or Mode.MAJOR).fifths, self.mode)

    @classmethod
    def on(cls, pitch: int, mode: Mode | None) -> "Centre":
        """The centre on a pitch, spelled for the fewest accidentals in its signature."""
        return cls(nearest_spelling(pitch, (mode or Mode.MAJOR).fifths - (mode is Mode.MINOR)), mode)
