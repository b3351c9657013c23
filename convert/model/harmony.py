"""Chord symbols. They do not sound."""

from dataclasses import dataclass
from enum import Enum

from cnconvert.model.directions import Direction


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


@dataclass(slots=True)
class ChordSymbol(Direction):
    root: int  # sounding, on the line of fifths
    kind: ChordKind
    bass: int | None = None
    degrees: tuple[Degree, ...] = ()
    root_cents: float = 0.0  # detunes the whole chord
    upper_cents: float = 0.0  # detunes all but the root, further
