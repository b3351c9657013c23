"""What is known so far of the score being read. Times are fine ticks until the builder makes them coarse."""

from bisect import bisect_right
from dataclasses import dataclass, field
from operator import itemgetter
from typing import NamedTuple, NoReturn

from cnconvert.diagnostics import Log, Place
from cnconvert.limits import Limits
from cnconvert.model import ChordSymbol, Direction, Event, Instrument, Notehead, OctaveLine, Part, Swing
from cnconvert.readers.builder import MovementBuilder, PartBuilder, Reporter
from cnconvert.readers.musescore.values import Element, fraction, is_on, text_of, unknown_signs

VOICES_ON_A_STAFF = 4
_FIRST_TO_MARK_COURTESIES = 4.5


@dataclass(slots=True)
class Setup:
    """An instrument, as its part has it from some time on."""

    instrument: Instrument = field(default_factory=Instrument)
    semitones: int = 0  # from written to sounding pitch
    fifths: int = 0
    drums: dict[int, tuple[Notehead | None, int]] | None = None  # by key: its head, and its steps below the top line
    programs: dict[str, int] = field(default_factory=dict)  # by way of playing, such as "pizzicato"


class Capo(NamedTuple):
    fret: int
    free_strings: frozenset[int]  # as `Note.string` counts them


@dataclass(slots=True)
class Staff:
    index: int  # in the score
    builder: PartBuilder
    place: int  # in its part
    setups: list[tuple[int, Setup]]  # by tick; its part's staves share the list
    group: str = "pitched"  # or "percussion" or "tablature"
    muted_voices: frozenset[int] = frozenset()
    is_stemless: bool = False
    # Of a linked copy, the staff that is read in its place. Only a copy on top is walked, for the system's signs.
    original: "Staff | None" = None
    voices: dict[int, list[Event]] = field(default_factory=dict)
    keys: dict[int, Element] = field(default_factory=dict)  # by tick
    capos: list[tuple[int, Capo]] = field(default_factory=list)  # with their ticks
    octave_lines: list[OctaveLine] = field(default_factory=list)
    chord_symbols: list[ChordSymbol] = field(default_factory=list)  # as stored, until the pitches are settled

    @property
    def name(self) -> str:
        return self.part.name

    @property
    def part(self) -> Part:
        return self.builder.part

    def setup_at(self, tick: int) -> Setup:
        return self.setups[bisect_right(self.setups, tick, key=itemgetter(0)) - 1][1]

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
    def __init__(self, version: float, limits: Limits, log: Log) -> None:
        super().__init__("musescore", limits, log)
        self.builder = MovementBuilder(self, 1)
        self.movement, self.bars = self.builder.movement, self.builder.bars
        self.version = version
        self.concert_pitch = False  # the file's keys and chord symbols are not transposed
        self.division = 480  # version 2's own ticks in a quarter note
        self.staves: dict[int, Staff] = {}  # by index
        self.sections: list[int] = []  # the bars that follow a section break
        self.events: dict[tuple[int, int, int, int | None], Event] = {}  # by staff, voice, tick, grace
        self.spanners: dict[object, Spanner] = {}
        self.signs: list[tuple[int, Element]] = []  # markers and jumps, by bar
        self.speeds: dict[int, float | str] = {}  # by tick: quarters a minute, or which earlier speed it is
        self.tempo_changes: dict[int, tuple[int, float]] = {}  # by tick: its length and its factor
        self.swings: dict[int, list[tuple[int | None, Swing | None]]] = {}  # by tick; each with its staff, or for all
        self.system_signs: set[tuple[object, ...]] = set()  # those read so far, which lower staves may show again
        self.glissando_ids: set[str | None] = set()  # in version 2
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

    def text_in(self, owner: Element) -> str:
        """A score that began in version 1 may still have its texts as HTML."""
        found = owner.find("text")
        return self.text(owner.find("html-data") if found is None else found)

    def is_courtesy(self, signature: Element, is_late: bool) -> bool:
        """Newer files have a real change at the end of the bar before, where it is printed before a repeat sign."""
        return is_on(signature, "isCourtesy") or (is_late and self.version < _FIRST_TO_MARK_COURTESIES)

    def is_shown_again(self, *sign: object) -> bool:
        """Whether a sign for the whole system has been read already, from a staff above."""
        is_known = sign in self.system_signs
        self.system_signs.add(sign)
        return is_known

    def skip_hidden(self, element: Element) -> None:
        self.note("musescore-hidden", "hidden words, lines and signs are left out", element)

    def damaged(self, message: str, element: Element | None = None) -> None:
        self.warn("musescore-damaged", message, element)

    def refuse(self, message: str, element: Element) -> NoReturn:
        self.fail("musescore-value", message, element)
