"""Scores, movements and parts."""

from dataclasses import dataclass, field
from enum import Enum

from cnconvert.model.bars import Bar
from cnconvert.model.directions import Direction
from cnconvert.model.events import Voice


@dataclass(slots=True)
class Instrument:
    name: str = ""
    program: int | None = None  # General MIDI, from 0
    channel: int | None = None  # MIDI, from 0; only where the source insists on one
    tuning: tuple[int, ...] = ()  # open strings, lowest first
    capo: int = 0


@dataclass(slots=True)
class Part:
    name: str = ""
    voices: list[Voice] = field(default_factory=list)  # by staff, from the top
    staves: int = 1
    directions: list[Direction] = field(default_factory=list)  # by onset
    instrument: Instrument = field(default_factory=Instrument)
    abbreviation: str = ""


class GroupSymbol(Enum):
    BRACKET = "bracket"
    BRACE = "brace"
    LINE = "line"
    NONE = "none"


@dataclass(frozen=True, slots=True)
class PartGroup:
    first: int  # indexes of parts, inclusive
    last: int
    symbol: GroupSymbol = GroupSymbol.BRACKET
    name: str = ""


class PitchNaming(Enum):
    ABSOLUTE = "absolute"
    RELATIVE = "relative"


@dataclass(slots=True)
class Metadata:
    title: str = ""
    subtitle: str = ""
    work: str = ""  # the collection or catalogue number
    composer: str = ""
    lyricist: str = ""
    arranger: str = ""
    performer: str = ""
    rights: str = ""
    other: tuple[tuple[str, str], ...] = ()  # (name, text)


@dataclass(slots=True)
class Movement:
    resolution: int  # ticks in a quarter note: any number that makes every time and every meter whole
    bars: list[Bar] = field(default_factory=list)  # end to end from tick 0, in written order
    parts: list[Part] = field(default_factory=list)
    groups: list[PartGroup] = field(default_factory=list)
    metadata: Metadata = field(default_factory=Metadata)  # what is this movement's own, mostly its title
    pitch_naming: PitchNaming | None = None  # the author's choice, in a notation that offers both

    @property
    def end(self) -> int:
        return self.bars[-1].end if self.bars else 0


@dataclass(slots=True)
class Score:
    movements: list[Movement] = field(default_factory=list)
    metadata: Metadata = field(default_factory=Metadata)
