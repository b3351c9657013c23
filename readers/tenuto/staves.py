"""What is known of a staff and its voices while their music is evaluated."""

from dataclasses import dataclass, field
from fractions import Fraction

from cnconvert.model import Control, ControlKind, Direction, Event, Instrument, Line, Mark, Note
from cnconvert.notations.tenuto import Style
from cnconvert.readers.tenuto.reporter import Scope
from cnconvert.readers.tenuto.syntax import LyricLine
from cnconvert.readers.tenuto.tokens import Token

VOLUME = 7


@dataclass(slots=True)
class Sticky:
    """The length and octave that an event takes if it has none, and the measure in which each was last given."""

    length: Fraction | None = None
    octave: int = 4
    length_from: int | None = None
    octave_from: int | None = None


@dataclass(slots=True)
class StaffVoice:
    """One of a staff's voices."""

    events: list[Event] = field(default_factory=list)
    graces: list[Event] = field(default_factory=list)  # waiting for their host
    after_graces: list[tuple[Event, Event]] = field(default_factory=list)  # each after its host
    measure: int | None = None  # the last that it had music in
    first: int = 0  # the index of its first event in that measure
    beam: Token | None = None  # open
    bent: Event | None = None
    bend: float = 0.0  # semitones, at the end of that event
    slurred: list[Event] = field(default_factory=list)  # to the next note
    slur_signs: list[tuple[Event, bool]] = field(default_factory=list)  # True opens


@dataclass(slots=True)
class Verse:
    line: LyricLine
    events: list[Event]
    scope: Scope


@dataclass(slots=True, eq=False)
class Staff:
    token: Token
    name: str
    style: Style = Style.STANDARD
    instrument: Instrument = field(default_factory=Instrument)
    abbreviation: str = ""
    joined: bool = False  # in one part with the staff above
    drums: dict[str, int] = field(default_factory=dict)
    r_is_drum: bool = False
    keyswitches: dict[str, int] = field(default_factory=dict)

    sticky: Sticky = field(default_factory=Sticky)
    held_marks: dict[Mark, None] = field(default_factory=dict)  # of techniques that stay in force
    dynamic: str = "mf"
    volume: float = 100
    mute: bool = False
    solo: bool = False
    silenced: bool = False

    voices: dict[int, StaffVoice] = field(default_factory=dict)
    directions: list[Direction] = field(default_factory=list)  # all on staff 0 until the parts are built
    said: dict[tuple[int, str], Event] = field(default_factory=dict)  # dynamics and words, by tick and text
    # A line of each kind lasts until the next entry of that kind. None only ends one.
    toggles: list[tuple[int, type[Line], Line | None]] = field(default_factory=list)
    ties: list[tuple[Event, Note, StaffVoice, Token]] = field(default_factory=list)
    long_rests: dict[int, int] = field(default_factory=dict)  # the ticks of each rest with a multiplied duration
    numbered_slurs: list[tuple[int, Event, bool]] = field(default_factory=list)
    crossings: list[tuple[Note, "Staff", Token]] = field(default_factory=list)
    bends: list[Control] = field(default_factory=list)  # that bring the wheel back after a bent note
    verses: list[Verse] = field(default_factory=list)

    def control(self, tick: int, kind: ControlKind, number: int = 0, value: float = 0.0) -> Control:
        control = Control(tick, 0, tick, kind, number, value)
        self.directions.append(control)
        return control
