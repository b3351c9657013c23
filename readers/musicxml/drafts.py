"""What is gathered while the measures are walked, and settled once they have all been seen."""

from collections import defaultdict
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Generic, NamedTuple, TypeVar

from cnconvert.diagnostics import Log, Place
from cnconvert.limits import Limits
from cnconvert.model import Bar, Event, Key, Line, Meter, Note, Part, Swing, Tempo, Words
from cnconvert.readers.musicxml.clock import Clock, Timebase
from cnconvert.readers.musicxml.values import integer

T = TypeVar("T")
VoiceOnStaff = tuple[str, int]  # a <voice> on one staff


@dataclass(slots=True)
class End(Generic[T]):
    """The start or stop of a slur or line."""

    starts: bool
    time: tuple[int, int]  # the tick, then the order among what shares it
    bar: int
    voice_or_staff: object  # ends that share it are the likeliest partners
    number: str
    owner: T


@dataclass(slots=True)
class Sign:
    """A segno, coda, Fine or jump."""

    kind: str
    bar: int
    tick: int
    stated: bool  # by a <sound>, not only by words or a symbol
    words: "tuple[Part, Words] | None" = None  # to keep if it turns out to be only words


class Drum(NamedTuple):
    key: int | None
    name: str


class Shift(NamedTuple):
    """From written to sounding pitch."""

    semitones: int = 0
    fifths: int = 0
    microtone: float = 0.0  # of a semitone more


@dataclass(slots=True)
class GridDraft:
    """What all parts share. Dictionaries are by the index of the bar."""

    timebase: Timebase
    limits: Limits
    log: Log
    bars: list[Bar] = field(default_factory=list)  # the last is being read
    tempos: list[Tempo] = field(default_factory=list)  # with offsets from the start of the movement
    signs: list[Sign] = field(default_factory=list)
    sections: list[tuple[int, str]] = field(default_factory=list)  # by tick
    swings: dict[int, Swing | None] = field(default_factory=dict)
    repeat_starts: set[int] = field(default_factory=set)
    repeat_ends: dict[int, int | None] = field(default_factory=dict)
    ending_starts: dict[int, tuple[int, ...]] = field(default_factory=dict)
    ending_stops: dict[int, tuple[int, ...]] = field(default_factory=dict)
    clocks: dict[Fraction, Clock] = field(default_factory=dict)

    @property
    def index(self) -> int:
        return len(self.bars) - 1

    def clock(self, divisions: Fraction) -> Clock:
        if divisions not in self.clocks:
            self.clocks[divisions] = Clock(self.timebase, divisions)
        return self.clocks[divisions]


@dataclass(slots=True)
class PartDraft:
    part: Part
    grid: GridDraft
    clock: Clock
    drums: dict[str, Drum]  # by the instrument's id
    meter: Meter | None = None
    shifts: dict[int | None, Shift] = field(default_factory=dict)  # by staff; None for all. Replaced, never changed
    keys: list[tuple[int, int | None, Key]] = field(default_factory=list)  # tick, staff, written key
    voices: defaultdict[VoiceOnStaff, list[Event]] = field(default_factory=lambda: defaultdict(list))
    latest: dict[str, Event] = field(default_factory=dict)  # the last event so far of each <voice>
    hostless: list[tuple[VoiceOnStaff, int, list[Event]]] = field(default_factory=list)  # grace notes, with their bar
    overhangs: bool = False  # some event may run past its bar
    ties: list[tuple[Event, Note, str]] = field(default_factory=list)
    slurs: list[End[Event]] = field(default_factory=list)
    wavy_lines: list[End[Event]] = field(default_factory=list)
    lines: defaultdict[type[Line], list[End[Line]]] = field(default_factory=lambda: defaultdict(list))
    verses: dict[tuple[str | None, str | None], int] = field(default_factory=dict)
    grace_count: int = 0

    @property
    def place(self) -> Place:
        return Place(bar=self.grid.bars[-1].number if self.grid.bars else None, part=self.part.name)

    def skip(self, what: str) -> None:
        """Reports musical content that the IR has no room for."""
        self.grid.log.tally("musicxml-skipped", f"{what} are not read", self.place)

    def repair(self, message: str) -> None:
        self.grid.log.tally("musicxml-repaired", message, self.place)

    def staff(self, text: str | None) -> int:
        """The index of a numbered staff. The part grows to hold it."""
        if text is None or text == "1":
            return 0
        count = max(1, integer(text))
        if count > self.part.staves:
            self.grid.limits.check("voices", count, self.grid.log, self.place)
            self.part.staves = count
        return count - 1
