"""The lines and spines of a file, and where its faults are reported."""

from dataclasses import dataclass, field

from cnconvert.diagnostics import Place
from cnconvert.model import Centre, Direction, Event, Instrument, Line, Meter, Note, Words
from cnconvert.readers.builder import Reporter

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
    tied: list[tuple[Note, "Spot", str]] = field(default_factory=list)
    words: list[tuple[Words, bool]] = field(default_factory=list)  # and whether they stand before a bar line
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
    is_before_barline: bool = False  # of a comment: no note stands between the two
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


class Context(Reporter[Spot]):
    SKIPPED = "{} is not read"

    def locate(self, spot: Spot | None) -> Place:
        return spot[0].place(spot[1]) if spot else Place()

    def layout(self, spot: Spot) -> None:
        self.note("kern-layout", "instructions for the layout of the page are not read", spot)
