"""Chord symbols and figured bass. They do not sound."""

from dataclasses import dataclass
from enum import Enum

from cnconvert.model.directions import Direction, Line
from cnconvert.model.pitch import Key


class ChordKind(Enum):
    NONE = "none"  # N.C.
    OTHER = "other"  # the root and the added degrees alone
    PEDAL = "pedal"
    POWER = "power"
    MAJOR = "major"
    MINOR = "minor"
    AUGMENTED = "augmented"
    DIMINISHED = "diminished"
    SUSPENDED_SECOND = "suspended-second"
    SUSPENDED_FOURTH = "suspended-fourth"
    MAJOR_SIXTH = "major-sixth"
    MINOR_SIXTH = "minor-sixth"
    DOMINANT = "dominant"
    MAJOR_SEVENTH = "major-seventh"
    MINOR_SEVENTH = "minor-seventh"
    DIMINISHED_SEVENTH = "diminished-seventh"
    AUGMENTED_SEVENTH = "augmented-seventh"
    HALF_DIMINISHED = "half-diminished"
    MAJOR_MINOR = "major-minor"
    DOMINANT_NINTH = "dominant-ninth"
    MAJOR_NINTH = "major-ninth"
    MINOR_NINTH = "minor-ninth"
    DOMINANT_ELEVENTH = "dominant-11th"
    MAJOR_ELEVENTH = "major-11th"
    MINOR_ELEVENTH = "minor-11th"
    DOMINANT_THIRTEENTH = "dominant-13th"
    MAJOR_THIRTEENTH = "major-13th"
    MINOR_THIRTEENTH = "minor-13th"
    NEAPOLITAN = "neapolitan"
    ITALIAN = "italian"
    FRENCH = "french"
    GERMAN = "german"
    TRISTAN = "tristan"


class DegreeChange(Enum):
    ADD = "add"
    ALTER = "alter"
    OMIT = "omit"


@dataclass(frozen=True, slots=True)
class Degree:
    """An added degree is altered from that of a dominant chord, an altered one from that of its own kind."""

    number: int
    alter: int = 0
    change: DegreeChange = DegreeChange.ADD


@dataclass(frozen=True, slots=True)
class Numeral:
    """A root as a degree of the scale: a Roman numeral or a Nashville number."""

    degree: int  # 1 to 7
    alter: int = 0
    text: str = ""  # as printed, without the alteration: "V", "ii", "5"
    key: Key | None = None  # sounding; where it is not counted in the bar's key and that key's mode


@dataclass(frozen=True, slots=True)
class Barre:
    """One finger across several strings."""

    fret: int
    first: int  # indexes into the diagram's `frets`, inclusive
    last: int


@dataclass(frozen=True, slots=True)
class ChordDiagram:
    """A chord's fingering, drawn on a fretboard."""

    frets: tuple[int | None, ...]  # for each string, lowest first: 0 is open, and None is not played
    fingers: tuple[str, ...] = ()  # for each string, or empty
    barres: tuple[Barre, ...] = ()
    first_fret: int = 1  # at its top
    height: int = 4  # the frets drawn


@dataclass(slots=True)
class ChordSymbol(Direction):
    """A chord by its name."""

    root: int  # sounding, on the line of fifths
    kind: ChordKind
    bass: int | None = None  # an inversion is given by this too
    degrees: tuple[Degree, ...] = ()
    root_cents: float = 0.0  # detunes the whole chord
    upper_cents: float = 0.0  # detunes all but the root, further
    text: str | None = None  # printed after the root, in place of its kind and all its degrees: "7alt", "Δ7"
    numerals: tuple[Numeral, ...] = ()  # printed in place of the root; each is counted from the next, as in V/V
    diagram: ChordDiagram | None = None
    hidden: bool = False
    alternate: bool = False  # another choice, in parentheses: after the symbol at its onset, or alone


@dataclass(frozen=True, slots=True)
class Figure:
    """`prefix` and `suffix` are "#", "b", "n", "##", "bb" or "+", or a stroke through the number: "/", "\\", "|"."""

    number: int | None = None
    prefix: str = ""
    suffix: str = ""
    extend: bool = False  # a line runs on from it


@dataclass(slots=True)
class FiguredBass(Line):
    """The figures under a bass note."""

    figures: tuple[Figure, ...]  # from the top
    bracketed: bool = False
