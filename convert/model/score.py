"""Scores, movements and parts."""

from dataclasses import dataclass, field
from enum import Enum
from importlib import import_module

from cnconvert.model.bars import Bar
from cnconvert.model.directions import Direction
from cnconvert.model.events import Voice
from cnconvert.model.takes import PartTake, Take


@dataclass(slots=True)
class Instrument:
    """What plays a part, and how it sounds."""

    name: str = ""
    program: int | None = None  # General MIDI, from 0
    channel: int | None = None  # MIDI, from 0; only where the source insists on one
    tuning: tuple[int, ...] = ()  # open strings, lowest first
    capo: int = 0
    bank: int | None = None  # MIDI, of `program`: 128 times controller 0, plus controller 32
    kit: int | None = None  # the program of the drum kit that plays its unpitched notes, from 0; None for the standard
    unpitched_on_program: bool = False  # no kit plays them: their pitches are keys of `program`, as for a taiko
    volume: int | None = None  # 0 to 127, as MIDI controller 7; later changes are `Control`s
    pan: int | None = None  # 0 (left) to 127, as controller 10


@dataclass(slots=True)
class InstrumentChange(Direction):
    """The whole part plays another instrument from here on. It prints nothing: any words for it are `Words`."""

    instrument: Instrument


@dataclass(slots=True)
class Part:
    """One player's music, on one staff or more."""

    name: str = ""
    voices: list[Voice] = field(default_factory=list)  # by staff, from the top
    staves: int = 1
    directions: list[Direction] = field(default_factory=list)  # by onset
    instrument: Instrument = field(default_factory=Instrument)
    abbreviation: str = ""
    tab_twin: bool = False  # its notes are printed again on a tablature staff below, which `staves` does not count
    take: PartTake | None = field(default=None, compare=False, repr=False)  # how it was played, if it was recorded


class GroupSymbol(Enum):
    BRACKET = "bracket"
    BRACE = "brace"
    LINE = "line"
    NONE = "none"


@dataclass(frozen=True, slots=True)
class PartGroup:
    """Neighbouring parts that belong together."""

    first: int  # indexes of parts, inclusive
    last: int
    symbol: GroupSymbol = GroupSymbol.BRACKET
    name: str = ""


class PitchNaming(Enum):
    ABSOLUTE = "absolute"
    RELATIVE = "relative"


@dataclass(slots=True)
class Metadata:
    """The score's titles, and who made it."""

    title: str = ""
    subtitle: str = ""
    work: str = ""  # the collection or catalogue number
    composer: str = ""
    lyricist: str = ""
    arranger: str = ""
    performer: str = ""
    rights: str = ""
    other: tuple[tuple[str, str], ...] = ()  # (name, text)


class Guesswork(Enum):
    """How the spellings and clefs that a source leaves out are to be guessed."""

    FREE = "free"
    BY_SIGNATURE = "by-signature"  # the source says wherever a passage leaves the side of its signature
    FIRST_RELEASE = "first-release"  # as the first release did, since its Counternote relies on that


class Alignment(Enum):
    LEFT = "left"
    CENTRE = "centre"
    RIGHT = "right"


@dataclass(frozen=True, slots=True)
class Credit:
    """Text on the page that no field of the metadata holds: a dedication, a footnote, further verses."""

    text: str
    below: bool = False  # under the music, not over it
    alignment: Alignment = Alignment.CENTRE


@dataclass(slots=True)
class Movement:
    """Parts that share one row of bars."""

    resolution: int  # ticks in a quarter note: any number that makes every time and every meter whole
    bars: list[Bar] = field(default_factory=list)  # end to end from tick 0, in written order
    parts: list[Part] = field(default_factory=list)
    groups: list[PartGroup] = field(default_factory=list)
    metadata: Metadata = field(default_factory=Metadata)  # what is this movement's own, mostly its title
    pitch_naming: PitchNaming | None = None  # the author's choice, in a notation that offers both
    credits: list[Credit] = field(default_factory=list)
    # The score prints sounding pitch. A `Transposition` other than by whole octaves is for a part printed alone.
    concert_pitch: bool = False
    guesswork: Guesswork = field(default=Guesswork.FREE, compare=False)  # no part of the music
    take: Take | None = field(default=None, compare=False, repr=False)  # what its parts' takes share

    @property
    def end(self) -> int:
        return self.bars[-1].end if self.bars else 0


@dataclass(slots=True)
class Score:
    """A whole piece."""

    movements: list[Movement] = field(default_factory=list)
    metadata: Metadata = field(default_factory=Metadata)

    def __repr__(self) -> str:
        """One line, since a notebook or a debugger would otherwise print every note."""
        title = self.metadata.title or next((movement.metadata.title for movement in self.movements), "")
        counts = {
            "movement": len(self.movements),
            "part": max((len(movement.parts) for movement in self.movements), default=0),
            "bar": sum(len(movement.bars) for movement in self.movements),
        }
        sizes = ", ".join(f"{count:,} {noun}{'' if count == 1 else 's'}" for noun, count in counts.items())
        return f"<Score {title[:60]!r}: {sizes}>" if title else f"<Score: {sizes}>"

    def _repr_html_(self) -> str:
        # Loaded by name, as a format is: the model imports no writer.
        html: str = import_module("cnconvert.notebook").as_html(self)
        return html
