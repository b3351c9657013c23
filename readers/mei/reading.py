"""What is known so far of the file and of the movement being read. Times are fine ticks until the builder is done."""

from bisect import bisect_right
from dataclasses import dataclass, field
from operator import itemgetter
from typing import NamedTuple, NoReturn

from cnconvert.diagnostics import Log, Place
from cnconvert.limits import Limits
from cnconvert.model import Bar, Clef, Direction, Event, Meter, Movement, Note, Part
from cnconvert.readers.builder import MovementBuilder, PartBuilder, Reporter
from cnconvert.readers.mei.values import ID, Element, place_of, references


class Document(Reporter[Element]):
    def __init__(self, root: Element, limits: Limits, log: Log) -> None:
        super().__init__("mei", limits, log)
        self.root = root
        self.named: dict[str, Element] = {}

    def locate(self, spot: Element | None) -> Place:
        return Place() if spot is None else place_of(spot)

    def index(self) -> None:
        self.named = {name: element for element in self.root.iter() if (name := element.get(ID))}

    def musics(self) -> list[Element]:
        return [music for music in self.root.iter("music") if next(music.iterancestors("music"), None) is None]

    def target(self, element: Element, attribute: str) -> Element | None:
        names = references(element.get(attribute))
        return self.named.get(names[0]) if names else None

    def skip_value(self, element: Element, attribute: str) -> None:
        self.skip(f'values such as {attribute}="{element.get(attribute, "")[:20]}" on <{element.tag}>', element)

    def refuse(self, element: Element, attribute: str, wanted: str) -> NoReturn:
        message = f'{attribute}="{element.get(attribute, "")[:30]}" on <{element.tag}> is not {wanted}'
        self.fail("mei-value", message, element)


@dataclass(slots=True, eq=False)
class Staff:
    builder: PartBuilder
    place: int  # in its part
    source: int  # which of the <part>s it is in
    meter: Meter | None = None
    printed_meter: Meter | None = None  # where that is not the bar's
    clef: Clef | None = None
    lines: int = 5
    semitones: int = 0  # from written to sounding pitch
    fifths: int = 0
    defaults: dict[str, str] = field(default_factory=dict)
    signatures: list[tuple[int, dict[str, int]]] = field(default_factory=list)  # by tick, as `alters_at`
    shifts: list[tuple[int, int]] = field(default_factory=list)  # `fifths`, by tick
    barlines: list[int] = field(default_factory=list)  # within bars, in any order
    voices: dict[str, list[Event]] = field(default_factory=dict)
    anchors: list["Anchor"] = field(default_factory=list)
    anchors_by_bar: dict[tuple[int, bool], dict[str | None, list["Anchor"]]] = field(default_factory=dict)  # a cache
    octave_lines: list[tuple[int, int, int, str]] = field(default_factory=list)  # onset, end, octaves, layer or ""

    @property
    def part(self) -> Part:
        return self.builder.part

    def say(self, direction: Direction) -> None:
        self.part.directions.append(direction)

    def alters_at(self, tick: int) -> dict[str, int]:
        """What the key signature does to each letter, in quarter tones."""
        index = bisect_right(self.signatures, tick, key=itemgetter(0))
        return self.signatures[index - 1][1] if index else {}

    def fifths_at(self, tick: int) -> int:
        index = bisect_right(self.shifts, tick, key=itemgetter(0))
        return self.shifts[index - 1][1] if index else 0


@dataclass(slots=True, eq=False)
class Head:
    """A note whose pitch is not settled yet."""

    note: Note
    element: Element
    anchor: "Anchor"
    staff: Staff  # where it is printed
    letter: str
    octave: int
    written: int | None  # its accidentals, in quarter tones
    gestural: int | None
    shift: tuple[int, int]  # its staff's semitones and fifths
    ties: str = ""  # as in @tie


@dataclass(slots=True, eq=False)
class Anchor:
    """An event as control events find it."""

    event: Event
    element: Element
    staff: Staff
    layer: str
    bar: int
    tick: int  # where it is printed, which for a grace note after its host is not its onset
    heads: list[Head] = field(default_factory=list)


class Control(NamedTuple):
    element: Element
    bar: int
    source: int


@dataclass(slots=True)
class Reading:
    document: Document
    builder: MovementBuilder
    staves: dict[tuple[int, str], Staff] = field(default_factory=dict)  # by source and @n
    anchors: dict[Element, Anchor] = field(default_factory=dict)  # under chords and their notes alike
    heads: list[Head] = field(default_factory=list)
    controls: list[Control] = field(default_factory=list)
    tie_elements: list[tuple[Element, list[Head], list[Head]]] = field(default_factory=list)
    slurs: dict[tuple[Anchor, Anchor], None] = field(default_factory=dict)
    ornaments: list[tuple[Anchor, Element]] = field(default_factory=list)  # those that name an accidental
    meter_hidden: bool = False  # in the bar to come
    speed: float | None = None  # likewise

    @property
    def movement(self) -> Movement:
        return self.builder.movement

    @property
    def bars(self) -> list[Bar]:
        return self.builder.bars

    @property
    def quarter(self) -> int:
        return self.builder.movement.resolution

    def staff_named(self, source: int, name: str | None) -> Staff | None:
        return self.staves.get((source, staff_name(name)))

    def unit(self, staff: Staff) -> int:
        """The ticks that a timestamp counts."""
        return 4 * self.quarter // staff.meter.unit if staff.meter else self.quarter


def staff_name(text: str | None) -> str:
    return "".join((text or "").split()[:1]).lstrip("0")
