"""A score as flat lists of notes and markings, with what formats differ in (ticks, tie splits) taken out."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction

from cnconvert.compare.topics import KIND_NAMES, Topic

NO_PART = -1


@dataclass(slots=True, eq=False)
class Item:
    """A note or a marking. Times are in quarters from the start."""

    topic: Topic
    time: float
    end: float
    part: int = NO_PART
    value: str = ""  # as it is shown; for a note, "drum" or nothing
    slot: int = 0  # tells apart those that can stand together: a verse, a staff, a grace note's turn
    hosts: tuple[int, ...] = ()  # the pitches that a marking is attached to
    needs: tuple[Topic, ...] = ()  # what else a format must keep, if this is to come back as it is
    detail_of: "Item | None" = None  # the marking that it qualifies
    is_default: bool = False  # it goes without saying, so a score that lacks it is no different
    delay: float = 0.0  # from `time` to the tied note that it is written on
    # Of a note
    pitch: float = 0.0
    spelling: int | None = None
    voice: int = 0
    # `time` and `end` on the timeline that two compared scores share, and the group of parts that it is in there
    at: float = 0.0
    until: float = 0.0
    group: int = NO_PART
    kind: str = field(init=False)

    def __post_init__(self) -> None:
        self.kind = KIND_NAMES[self.topic]

    def with_details(self, details: Iterable[tuple[Topic, str]], needs: tuple[Topic, ...] = ()) -> Iterator["Item"]:
        """This marking, and one for each thing that qualifies it."""
        yield self
        for topic, value in details:
            yield Item(topic, self.time, self.end, self.part, value, self.slot, self.hosts, needs, detail_of=self)


@dataclass(frozen=True, slots=True)
class BarExtent:
    """A bar."""

    start: float
    length: float
    movement: int  # from 1
    number: int
    beat: float  # in quarters


@dataclass(slots=True)
class Sheet:
    """A whole score. A note's `slot` is the staff that it is printed on."""

    bars: list[BarExtent]
    parts: list[str]
    staves: list[int]  # of each part
    play_order: list[int] = field(default_factory=list)  # indexes of bars; empty if it is too long to play
    notes: list[Item] = field(default_factory=list)
    markings: list[Item] = field(default_factory=list)


def quarters(length: float) -> str:
    """`1 quarter`, `3/2 quarters`."""
    value = Fraction(length).limit_denominator(10_000)
    return f"{value} quarter{'' if 0 < value <= 1 else 's'}"
