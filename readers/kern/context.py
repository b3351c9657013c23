"""The lines and spines of a file, and where its faults are reported."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NoReturn

from cnconvert.diagnostics import Log, Place
from cnconvert.limits import Limits
from cnconvert.model import Centre, Direction, Event, Instrument, Line, Meter, Note

SYNTAX = "kern-syntax"
UNTIMED = -1


@dataclass(slots=True, eq=False)
class Track:
    """A spine with all that split from it, and what has been read of them."""

    kind: str  # "kern", "dynam"; empty from *+ until it is named
    owner: "Track | None" = None  # the **kern spine that one of another kind goes with
    layers: list["Spine"] = field(default_factory=list)
    verse: int = 0
    part: str = ""
    staff: str = ""  # "2", or "1/2" for dynamics between two
    name: str = ""
    abbreviation: str = ""
    instrument: Instrument = field(default_factory=Instrument)
    directions: list[Direction] = field(default_factory=list)
    open_lines: dict[str, Line] = field(default_factory=dict)
    # By tick
    signatures: dict[int, int] = field(default_factory=dict)
    centres: dict[int, Centre] = field(default_factory=dict)
    meters: dict[int, Meter | None] = field(default_factory=dict)
    signed: list[tuple["Spine", Event, "Spot", str]] = field(default_factory=list)  # the ends of slurs
    tied: list[tuple["Spine", Event, Note, "Spot", str]] = field(default_factory=list)
    moved: list[tuple[Note, int | str]] = field(default_factory=list)  # by some staves down, or to one by its number


@dataclass(slots=True, eq=False)
class Spine:
    """One column. It is used again each time that its track splits as far."""

    track: Track
    end: int = UNTIMED  # of its last note, if it has had one since it last split or joined
    voices: list[list[Event]] = field(default_factory=list)  # more than one only where its notes overlap
    graces: list[Event] = field(default_factory=list)  # that wait for their note
    visiting: str = ""  # the number of another staff that it has moved to

    def add(self, event: Event) -> None:
        for events in self.voices:
            if events[-1].onset + events[-1].length <= event.onset:
                events.append(event)
                return
        self.voices.append([event])


@dataclass(slots=True, eq=False)
class Record:
    number: int
    text: str
    kind: str  # "*", "!", "=", "!!" or "" for data
    fields: list[str]
    spines: tuple[Spine, ...]  # of each field
    # The spines that split off or are joined into here, each with those that end in it
    restarted: tuple[tuple[Spine, tuple[Spine, ...]], ...] = ()
    time: int = 0
    until: int = 0  # of a line of data: the time of the next

    def place(self, index: int) -> Place:
        column = 0
        for before in self.fields[:index]:
            column = self.text.find(before, column) + len(before)
        column = self.text.find(self.fields[index], column) if index < len(self.fields) else column
        return Place(self.number, column + 1, excerpt=self.text)


Spot = tuple[Record, int]  # and the index of a field


@dataclass(slots=True)
class Piece:
    records: list[Record] = field(default_factory=list)
    tracks: list[Track] = field(default_factory=list)  # from left to right
    universal: list[Record] = field(default_factory=list)  # records with four marks, which are about the whole file


class Context:
    def __init__(self, limits: Limits, log: Log) -> None:
        self.limits, self.log = limits, log
        self._spent: Counter[str] = Counter()
        self._places: dict[str, Place] = {}

    def check(self, limit: str, value: int, record: Record, index: int = 0) -> None:
        if value > getattr(self.limits, limit):
            self.limits.check(limit, value, self.log, record.place(index))

    def spend(self, limit: str, count: int, record: Record) -> None:
        """Counts against a limit on the whole file."""
        self._spent[limit] += count
        self.check(limit, self._spent[limit], record)

    def fail(self, message: str, record: Record, index: int = 0) -> NoReturn:
        self.log.fail(SYNTAX, message, record.place(index))

    def warn(self, code: str, message: str, record: Record, index: int = 0) -> None:
        self.log.tally(code, message, self._first_place(message, record, index))

    def skip(self, what: str, record: Record, index: int = 0) -> None:
        self.warn("kern-skipped", f"{what} is not read", record, index)

    def note(self, code: str, message: str, record: Record, index: int = 0) -> None:
        self.log.note(code, message, self._first_place(message, record, index))

    def layout(self, record: Record, index: int = 0) -> None:
        self.note("kern-layout", "instructions for the layout of the page are not read", record, index)

    def _first_place(self, message: str, record: Record, index: int) -> Place:
        if message not in self._places:
            self._places[message] = record.place(index)
        return self._places[message]
