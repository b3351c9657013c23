"""Pitches and durations."""

from fractions import Fraction

from cnconvert.model.pitch import alter_of, nearest_spelling, octave_of, pitch_class_of, step_of
from cnconvert.writers.measures.pitches import LETTERS

_LONG_VALUES = {-1: r"\breve", -2: r"\longa", -3: r"\maxima"}
_SUFFIXES = {-4: "eses", -3: "eseh", -2: "es", -1: "eh", 0: "", 1: "ih", 2: "is", 3: "isih", 4: "isis"}
_DOTS = {1: "", 3: ".", 7: ".."}  # by the numerator of a length
_UNMARKED_OCTAVE = 3


def writable(spelling: int) -> int:
    """There are no triple sharps or flats."""
    return spelling if abs(alter_of(spelling)) <= 2 else nearest_spelling(pitch_class_of(spelling), 2)


def note_name(spelling: int, quarter_tones: int | None = None) -> str:
    spelling = writable(spelling)
    name = step_of(spelling).lower() + _SUFFIXES[2 * alter_of(spelling) if quarter_tones is None else quarter_tones]
    return {"ees": "es", "aes": "as"}.get(name, name)


def absolute_pitch(pitch: int, spelling: int | None = None) -> str:
    spelling = nearest_spelling(pitch, 2) if spelling is None else writable(spelling)
    return note_name(spelling) + octave_marks(octave_of(pitch, spelling) - _UNMARKED_OCTAVE)


def octave_marks(octaves: int) -> str:
    return "'" * octaves + "," * -octaves


def letter_place(pitch: int, spelling: int) -> int:
    """In letters from C0."""
    return 7 * octave_of(pitch, spelling) + LETTERS.index(step_of(spelling))


class Relative:
    """Relative octaves: an unmarked note lies within a fourth of the one before."""

    def __init__(self) -> None:
        self.opening = r"\relative c'"
        self.last: int | None = None

    def marks(self, place: int) -> str:
        if self.last is None:
            octave = (place + 3) // 7
            self.opening, self.last = r"\relative c" + octave_marks(octave - _UNMARKED_OCTAVE), 7 * octave
        octaves, self.last = (place - self.last + 3) // 7, place
        return octave_marks(octaves)


def note_value(value: int, dots: int = 0) -> str:
    """For 1/2**value of a whole note."""
    return (_LONG_VALUES.get(value) or str(2**value)) + "." * dots


def duration(ticks: int, resolution: int) -> str:
    """Any length as one duration, scaled if it must be: `2.`, `8*5`, `4*2/3`."""
    length = Fraction(ticks, 4 * resolution)
    power = min(length.denominator & -length.denominator, 128)
    if power == length.denominator and length.numerator in _DOTS and length < 2:
        dots = _DOTS[length.numerator]
        return f"{power >> len(dots)}{dots}"
    return f"{power}*{length * power}"


def moment(ticks: int, resolution: int) -> str:
    return f"#(ly:make-moment {Fraction(ticks, 4 * resolution)})"
