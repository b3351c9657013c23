"""What the words of a voice say, before it becomes events."""

from dataclasses import dataclass, field
from enum import Enum, auto
from fractions import Fraction
from operator import attrgetter

from cnconvert.diagnostics import Place
from cnconvert.model import Glide, Lyric, Mark, Note
from cnconvert.notations.counternote.tweaks import Tweak
from cnconvert.notations.counternote.words import Reading
from cnconvert.readers.counternote.sheet import Stretch

# Times are in ticks that make the usual cuts whole, and in fractions of them for the rest.
Time = int | Fraction
TICKS_PER_32ND = 2**4 * 3**2 * 5 * 7
TICKS_PER_QUARTER = 8 * TICKS_PER_32ND


def divided(time: Time, by: int) -> Time:
    return time // by if time % by == 0 else Fraction(time, by)


class Kind(Enum):
    STRUCK = auto()
    TIE = auto()
    BREATH = auto()
    SIGNS = auto()  # no sound: what stands at the end of a voice
    REP = auto()


# For the loops over every sound, where looking a member up in its Enum would take much of the time
STRUCK, TIED, SIGNS, REP = Kind.STRUCK, Kind.TIE, Kind.SIGNS, Kind.REP


@dataclass(slots=True)
class Sound:
    kind: Kind
    line: Stretch
    index: int
    notes: list[Note] = field(default_factory=list)
    reading: Reading | None = None
    onset: Time = 0
    length: Time = 0
    ring: int = 0  # how many rings it stands in
    marks: tuple[Mark, ...] = ()
    tweaks: tuple[Tweak, ...] = ()
    opens: int = 0  # smooths
    closes: int = 0
    pedal_down: bool = False
    pedal_up: bool = False
    graces: tuple["Sound", ...] = ()
    neighbour: int | None = None
    tremolo: int = 0
    glide: Glide | None = None
    stay: int = 0  # extra ticks
    reps_bars: int = 0  # of a rep that has no holds
    lyrics: tuple[Lyric, ...] = ()
    tuplet: tuple[int, int] | None = None  # the slots of the cut that it opens, and how many plain notes they stand for

    @property
    def end(self) -> Time:
        return self.onset + self.length

    @property
    def place(self) -> Place:
        return self.line.place(self.index)

    def sync_with(self, other: "Sound") -> None:
        """The notes stay in their written order until the sound is whole."""
        self.notes += other.notes
        self.graces += other.graces
        self.tremolo = self.tremolo or other.tremolo
        self.glide = self.glide or other.glide
        self.neighbour = self.neighbour or other.neighbour
        self.take_signs(other)

    def copy(self, line: Stretch, index: int) -> "Sound":
        """The same sound at another place in the text. It shares its notes."""
        return Sound(self.kind, line, index, *_AFTER_ITS_PLACE(self))

    def take_signs(self, other: "Sound") -> None:
        self.marks += other.marks
        self.tweaks += other.tweaks
        self.opens += other.opens
        self.closes += other.closes
        self.pedal_down |= other.pedal_down


_AFTER_ITS_PLACE = attrgetter(*Sound.__match_args__[3:])


@dataclass(slots=True)
class Cut:
    """Equal slots. An item with the weight 2 fills two of them."""

    items: list["Sound | Cut"] = field(default_factory=list)
    weights: list[int] = field(default_factory=list)
