"""What is gathered while the measures are walked, and settled once they have all been seen."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from cnconvert.diagnostics import Place
from cnconvert.model import (
    Bar,
    ClefSign,
    Event,
    FiguredBass,
    Line,
    Lyric,
    Meter,
    Note,
    Part,
    Pedal,
    Shorthand,
    Swing,
    Transposition,
    Words,
)
from cnconvert.readers.builder import End, MovementBuilder, PartBuilder, Reporter
from cnconvert.readers.musicxml.clock import Clock, Timebase
from cnconvert.readers.musicxml.notes import Ratio
from cnconvert.readers.musicxml.schema import READ
from cnconvert.readers.musicxml.values import Element, integer

VoiceOnStaff = tuple[str, int]  # a <voice> on one staff


class Repeat(NamedTuple):
    """A closing repeat sign."""

    times: int | None
    after_jump: bool


@dataclass(slots=True)
class Patch:
    """What a <score-instrument> and its <midi-instrument> say. Numbers count from 0."""

    name: str = ""
    sound: str = ""  # a standard name, such as "wind.reed.oboe"
    channel: int | None = None
    bank: int | None = None
    program: int | None = None
    key: int | None = None  # of an unpitched sound
    volume: int | None = None
    pan: int | None = None


class Shift(NamedTuple):
    """From written to sounding pitch."""

    semitones: int = 0
    fifths: int = 0
    microtone: float = 0.0  # of a semitone more


@dataclass(slots=True, eq=False, repr=False)
class GridDraft:
    """What all parts share. Dictionaries are by the index of the bar."""

    timebase: Timebase
    builder: MovementBuilder
    reporter: Reporter[Place]
    bars: list[Bar]  # the builder's; the last is being read
    sections: list[tuple[Part, Words]] = field(default_factory=list)
    swings: dict[int, Swing | None] = field(default_factory=dict)
    repeat_starts: dict[int, bool] = field(default_factory=dict)  # whether it is printed
    repeat_ends: dict[int, Repeat] = field(default_factory=dict)
    inner_repeats: list[tuple[int, Repeat | None]] = field(default_factory=list)  # by tick; None opens one
    ending_starts: dict[int, tuple[int, ...]] = field(default_factory=dict)
    ending_stops: dict[int, tuple[int, ...]] = field(default_factory=dict)
    ending_texts: dict[int, str | None] = field(default_factory=dict)  # None for the usual numbers
    plain_barlines: set[int] = field(default_factory=set)  # where one is stated to be so
    cues_are_only_small: bool = False  # by the habit of the program that wrote the file
    time_read: bool = False  # in the bar being read
    meter: Meter | None = None  # of the last bar
    meters: list[Meter] = field(default_factory=list)  # those in force on any staff
    clocks: dict[Fraction, Clock] = field(default_factory=dict)

    @property
    def index(self) -> int:
        return len(self.bars) - 1

    def clock(self, divisions: Fraction) -> Clock:
        if divisions not in self.clocks:
            self.clocks[divisions] = Clock(self.timebase, divisions)
        return self.clocks[divisions]


@dataclass(slots=True, eq=False, repr=False)
class PartDraft:
    """One part, and what is in force in it."""

    part: Part
    builder: PartBuilder
    grid: GridDraft
    clock: Clock
    patches: dict[str, Patch]  # by the instrument's id
    playing: str = ""  # the id of the pitched instrument last named
    instruments: list[tuple[int, str, bool]] = field(default_factory=list)  # tick, id, whether a <sound> names it
    meters: dict[int | None, Meter | None] = field(default_factory=dict)  # by staff; None for all
    late_times: list[Element] = field(default_factory=list)  # after a full bar, and so for the next
    own_meters: dict[int, Meter | None] = field(default_factory=dict)  # the StaffMeter in force
    clefs: dict[int, ClefSign] = field(default_factory=dict)  # in force, by staff
    drum_staves: frozenset[int] = frozenset()  # those whose <pitch>es stand for drums
    staff_types: dict[int, str] = field(default_factory=dict)
    for_part: list[Transposition] = field(default_factory=list)  # of a score at concert pitch
    shifts: dict[int | None, Shift] = field(default_factory=dict)  # by staff; None for all. Replaced, never changed
    latest: dict[str, Event] = field(default_factory=dict)  # the last event so far of each <voice>
    hostless: list[tuple[VoiceOnStaff, int, list[Event]]] = field(default_factory=list)  # grace notes, with their bar
    ties: list[tuple[Event, Note]] = field(default_factory=list)
    lone_ties: set[int] = field(default_factory=set)  # the `id` of notes whose tie may have one side only
    pedals: dict[str, Pedal] = field(default_factory=dict)  # the last pressed, by number
    paused_pedals: dict[str, End[Line]] = field(default_factory=dict)  # where its line broke off, by number
    shorthands: dict[tuple[str, int], Shorthand] = field(default_factory=dict)  # still open, by tag and staff
    figures: list[tuple[int, FiguredBass]] = field(default_factory=list)  # each with the tick of its note
    bends: dict[tuple[str, int], float] = field(default_factory=dict)  # the last height, by <voice> and pitch
    small: list[Event] = field(default_factory=list)  # those with a small note
    verses: dict[tuple[str | None, str | None], int] = field(default_factory=dict)
    lyrics: dict[Element, Lyric | None] = field(default_factory=dict)  # read so far; notes share their elements
    ratio: Ratio | None = None  # the <time-modification> of the note being read
    tuplets: dict[str, dict[str, tuple[Event, int, int]]] = field(default_factory=dict)  # open, by <voice> and number
    grace_count: int = 0

    @property
    def place(self) -> Place:
        return Place(bar=self.grid.bars[-1].number if self.grid.bars else None, part=self.part.name)

    def skip(self, what: str) -> None:
        """Reports musical content that the IR has no room for."""
        self.grid.reporter.skip(what, self.place)

    def repair(self, message: str) -> None:
        self.grid.reporter.warn("musicxml-repaired", message, self.place)

    def guess(self, code: str, message: str) -> None:
        self.grid.reporter.note(code, message, self.place)

    def misplaced(self, tag: str) -> None:
        """For a child that its parent has no use for. Those that are read nowhere are the audit's to report."""
        if tag in READ:
            self.skip(f"<{tag}> elements that are out of place")

    def staff(self, text: str | None) -> int:
        """The index of a numbered staff. The part grows to hold it."""
        if text is None or text == "1":
            return 0
        count = max(1, integer(text))
        if count > self.part.staves:
            self.grid.reporter.check("voices", count, self.place)
            self.part.staves = count
        return count - 1
