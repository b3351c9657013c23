"""What is known so far of the score being read. Times are fine ticks until `finishing` makes them coarse."""

from dataclasses import dataclass, field
from typing import NamedTuple, NoReturn

from cnconvert.diagnostics import Log, Place
from cnconvert.limits import Limits
from cnconvert.model import Bar, Direction, Event, Instrument, Key, Movement, Notehead, Part, Swing, Tempo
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
    part: Part
    place: int  # in its part
    setups: list[tuple[int, Setup]]  # by tick; its part's staves share the list
    group: str = "pitched"  # or "percussion" or "tablature"
    voices: dict[int, list[Event]] = field(default_factory=dict)
    keys: dict[int, Key] = field(default_factory=dict)  # as a transposed part has them written, by tick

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


@dataclass(slots=True)
class Reading:
    movement: Movement
    version: float
    limits: Limits
    log: Log
    concert_pitch: bool = False  # the file's keys and chord symbols are not transposed
    division: int = 480  # version 2's own ticks in a quarter note
    staves: dict[int, Staff] = field(default_factory=dict)  # by index; a linked copy is not among them
    sections: list[int] = field(default_factory=list)  # the bars that follow a section break
    events: dict[tuple[int, int, int, int | None], Event] = field(default_factory=dict)  # by staff, voice, tick, grace
    spanners: dict[object, Spanner] = field(default_factory=dict)
    signs: list[tuple[int, Element]] = field(default_factory=list)  # markers and jumps, by bar
    tempos: dict[int, list[Tempo]] = field(default_factory=dict)  # by tick
    tempo_changes: dict[int, tuple[int, float]] = field(default_factory=dict)  # by tick: its length and its factor
    swings: dict[int, Swing | None] = field(default_factory=dict)  # by bar
    rolls: list[tuple[Spot, int]] = field(default_factory=list)  # with the number of tracks that each spans
    bar: int = 0  # the one being read
    part_name: str = ""

    @property
    def bars(self) -> list[Bar]:
        return self.movement.bars

    @property
    def quarter(self) -> int:
        return self.movement.resolution

    def ticks(self, text: str | None) -> int | None:
        """Of a fraction of a whole note."""
        share = fraction(text)
        return None if share is None else 4 * self.quarter * share[0] // share[1]

    def place(self, element: Element | None = None) -> Place:
        number = self.bars[self.bar].number if self.bar < len(self.bars) else None
        line = None if element is None else element.sourceline
        return Place(line if isinstance(line, int) else None, bar=number, part=self.part_name)

    def text(self, element: Element | None) -> str:
        if unknown_signs(element):
            self.skip("music signs within text", element)
        return text_of(element)

    def skip(self, what: str, element: Element | None = None) -> None:
        self.log.tally("musescore-skipped", f"{what[:80]} are not read", self.place(element))

    def skip_unknown(self, element: Element) -> None:
        self.skip(f"<{element.tag[:40]}> elements", element)

    def skip_hidden(self, element: Element) -> None:
        self.log.note("musescore-hidden", "hidden words, lines and signs are left out", self.place(element))

    def damaged(self, message: str, element: Element | None = None) -> None:
        self.log.tally("musescore-damaged", message, self.place(element))

    def fail(self, message: str, element: Element) -> NoReturn:
        self.log.fail("musescore-value", message, self.place(element))
