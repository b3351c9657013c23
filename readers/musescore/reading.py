"""What is known so far of the score being read. Times are fine ticks until the builder makes them coarse."""

from dataclasses import dataclass, field
from typing import NamedTuple, NoReturn

from cnconvert.diagnostics import Log, Place
from cnconvert.limits import Limits
from cnconvert.model import Direction, Event, Instrument, Notehead, Part, Swing
from cnconvert.readers.builder import MovementBuilder, PartBuilder, Reporter
from cnconvert.readers.musescore.values import Element, fraction, text_of, unknown_signs

VOICES_ON_A_STAFF = 4


@dataclass(slots=True)
class Setup:
    """An instrument, as its part has it from some time on."""

    instrument: Instrument = field(default_factory=Instrument)
    semitones: int = 0  # from written to sounding pitch
    fifths: int = 0
    drums: dict[int, tuple[Notehead | None, int]] | None = None  # by key: its head, and its steps below the top line
    programs: dict[str, int] = field(default_factory=dict)  # by way of playing, such as "pizzicato"


@dataclass(slots=True)
class Staff:
    index: int  # in the score
    builder: PartBuilder
    place: int  # in its part
    setups: list[tuple[int, Setup]]  # by tick; its part's staves share the list
    group: str = "pitched"  # or "percussion" or "tablature"
    voices: dict[int, list[Event]] = field(default_factory=dict)

    @property
    def part(self) -> Part:
        return self.builder.part

    def setup_at(self, tick: int) -> Setup:
        return next(setup for start, setup in reversed(self.setups) if start <= tick)

    def say(self, direction: Direction) -> None:
        self.part.directions.append(direction)


class Spot(NamedTuple):
    """Where an element stands."""

    staff: int  # in the score
    voice: int
    bar: int
    tick: int
    grace: int | None = None  # among the grace notes of the chord there


@dataclass(slots=True)
class Spanner:
    """Version 2 gives its ends apart, in any order."""

    element: Element | None = None
    start: Spot | None = None
    end: Spot | None = None


class Reading(Reporter[Element]):
    def __init__(self, version: float, concert_pitch: bool, limits: Limits, log: Log) -> None:
        super().__init__("musescore", limits, log)
        self.builder = MovementBuilder(self, 1)
        self.movement, self.bars = self.builder.movement, self.builder.bars
        self.version = version
        self.concert_pitch = concert_pitch  # the file's keys and chord symbols are not transposed
        self.division = 480  # version 2's own ticks in a quarter note
        self.staves: dict[int, Staff] = {}  # by index; a linked copy is not among them
        self.sections: list[int] = []  # the bars that follow a section break
        self.events: dict[tuple[int, int, int, int | None], Event] = {}  # by staff, voice, tick, grace
        self.spanners: dict[object, Spanner] = {}
        self.signs: list[tuple[int, Element]] = []  # markers and jumps, by bar
        self.speeds: dict[int, float] = {}  # by tick
        self.tempo_changes: dict[int, tuple[int, float]] = {}  # by tick: its length and its factor
        self.swings: dict[int, Swing | None] = {}  # by bar
        self.rolls: list[tuple[Spot, int]] = []  # with the number of tracks that each spans
        self.bar = 0  # the one being read
        self.part_name = ""

    @property
    def quarter(self) -> int:
        return self.movement.resolution

    def ticks(self, text: str | None) -> int | None:
        """Of a fraction of a whole note."""
        share = fraction(text)
        return None if share is None else 4 * self.quarter * share[0] // share[1]

    def locate(self, spot: Element | None) -> Place:
        number = self.bars[self.bar].number if self.bar < len(self.bars) else None
        line = None if spot is None else spot.sourceline
        return Place(line if isinstance(line, int) else None, bar=number, part=self.part_name)

    def text(self, element: Element | None) -> str:
        if unknown_signs(element):
            self.skip("music signs within text", element)
        return text_of(element)

    def skip_unknown(self, element: Element) -> None:
        self.skip(f"<{element.tag[:40]}> elements", element)

    def skip_hidden(self, element: Element) -> None:
        self.note("musescore-hidden", "hidden words, lines and signs are left out", element)

    def damaged(self, message: str, element: Element | None = None) -> None:
        self.warn("musescore-damaged", message, element)

    def refuse(self, message: str, element: Element) -> NoReturn:
        self.fail("musescore-value", message, element)
