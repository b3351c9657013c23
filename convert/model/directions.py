"""What a part says at a time rather than on a note."""

from dataclasses import dataclass
from enum import Enum

from cnconvert.model.marks import Barline, Glyph
from cnconvert.model.meter import Meter
from cnconvert.model.pitch import Key


@dataclass(slots=True)
class Direction:
    """What stands at a time on a staff."""

    onset: int
    staff: int


@dataclass(slots=True)
class Line(Direction):
    """A direction that lasts until `end`, which is not before its onset."""

    end: int


class Scope(Enum):
    """Who plays a dynamic or a hairpin."""

    STAFF = "staff"
    PART = "part"
    SYSTEM = "system"  # every part


@dataclass(slots=True)
class Dynamic(Direction):
    """A loudness: printed, played or both."""

    mark: str  # as printed: "pp", "sfz", "più f"; "" for a level that is only played
    velocity: int | None = None  # 1 to 127: played in place of the mark's usual level, or of an accent's, such as sfz
    scope: Scope | None = None  # None for its part, but for a staff that has its own just then
    silent: bool = False  # printed, and not played


@dataclass(slots=True)
class Words(Direction):
    """Text above or below the staff."""

    text: str
    below: bool = False
    system: bool = False  # for all players: printed once in a score, and in every part that is taken from it


@dataclass(slots=True)
class Hairpin(Line):
    """A crescendo or diminuendo, drawn as a wedge."""

    louder: bool
    niente: bool = False  # from or to silence: a circle at its point
    scope: Scope | None = None  # as for a `Dynamic`
    silent: bool = False


class PedalKind(Enum):
    SUSTAIN = "sustain"
    SOSTENUTO = "sostenuto"
    SOFT = "soft"


class PedalStyle(Enum):
    SIGNS = "signs"  # "Ped." and a star
    SIGN = "sign"  # "Ped.", and nothing where it ends
    LINE = "line"  # a bracket
    HIDDEN = "hidden"  # only played


@dataclass(slots=True)
class Pedal(Line):
    """A pedal held down. A change is one that ends where the next of its kind begins."""

    kind: PedalKind = PedalKind.SUSTAIN
    style: PedalStyle | None = None  # None for "Ped." and a bracket
    silent: bool = False  # printed, and not played


class Stroke(Enum):
    SOLID = "solid"
    DASHED = "dashed"
    DOTTED = "dotted"
    WAVY = "wavy"


class Hook(Enum):
    UP = "up"
    DOWN = "down"
    BOTH = "both"
    ARROW = "arrow"


@dataclass(slots=True)
class DrawnLine(Line):
    """Dashes or a bracket. It shows how far the `Words` or the tempo's words at its onset reach, if there are any."""

    stroke: Stroke = Stroke.DASHED
    start_hook: Hook | None = None
    end_hook: Hook | None = None
    below: bool = False
    system: bool = False  # as for `Words`


@dataclass(slots=True)
class Symbol(Direction):
    """A glyph that stands by itself."""

    glyph: Glyph
    below: bool = False
    system: bool = False  # as for `Words`


class ShorthandKind(Enum):
    BAR_REPEAT = "bar-repeat"
    BEAT_REPEAT = "beat-repeat"
    SLASHES = "slashes"  # one for each beat
    RHYTHM = "rhythm"  # slashes with the notes' own stems


@dataclass(slots=True)
class Shorthand(Line):
    """Printed in place of its staff's notes. Those are all there in the voices, and are what is played."""

    kind: ShorthandKind
    size: int = 1  # the bars that a bar repeat stands for, or a beat repeat's strokes


@dataclass(slots=True)
class MultiRest(Line):
    """Whole bars in which the part is silent, printed as one bar with their count. It is for all the part's staves."""


@dataclass(slots=True)
class InnerBarline(Direction):
    """A line through the whole part, inside a bar. A repeat sign there makes two bars of one number instead."""

    style: Barline | None = None  # None for a plain one


@dataclass(slots=True)
class OctaveLine(Line):
    """Changes only how the notes that start within it are printed."""

    octaves: int  # 1 for 8va (sounds higher than printed), -1 for 8vb, 2 for 15ma
    silent: bool = False  # printed, and not played: its notes are printed at the pitch that they sound


class ClefSign(Enum):
    G = "G"
    F = "F"
    C = "C"
    PERCUSSION = "percussion"
    TAB = "tab"


@dataclass(frozen=True, slots=True)
class Clef:
    """A clef's sign, and where it stands."""

    sign: ClefSign
    line: int  # from the bottom, 1 to 5; 3 for percussion and 5 for tab
    octaves: int = 0  # -1 for the tenor's treble clef


TREBLE = Clef(ClefSign.G, 2)
BASS = Clef(ClefSign.F, 4)


@dataclass(slots=True)
class ClefChange(Direction):
    """The staff's clef from here on."""

    clef: Clef
    hidden: bool = False  # in force, but not printed here


@dataclass(slots=True)
class StaffKey(Direction):
    """A written signature other than the bar's key transposed for the part. None goes back to that."""

    key: Key | None


@dataclass(slots=True)
class StaffMeter(Direction):
    """A printed meter other than the bar's, whose length it does not change. None goes back to the bar's."""

    meter: Meter | None


@dataclass(slots=True)
class StaffLines(Direction):
    """How many lines the staff has from here on. Without it there are five, or one for each string of a tablature."""

    lines: int


@dataclass(slots=True)
class Transposition(Direction):
    """From written to sounding pitch, for the whole part: a B flat clarinet has -2 semitones and -2 fifths."""

    semitones: int
    fifths: int
    staff_only: bool = False  # for its own staff alone, until the next one for that staff or for the whole part


class Curve(Enum):
    LINEAR = "linear"
    EXPONENTIAL = "exponential"
    LOGARITHMIC = "logarithmic"


class ControlKind(Enum):
    CONTROLLER = "controller"  # `number` is the MIDI controller; values are 0 to 127
    BEND = "bend"  # values are cents
    PRESSURE = "pressure"
    KEY_PRESSURE = "key-pressure"  # `number` is the key
    PROGRAM = "program"  # `value` is the General MIDI program, from 0
    KEYSWITCH = "keyswitch"  # `number` is the silent key


@dataclass(slots=True)
class Control(Line):
    """A playback instruction for the whole part. With a `target` it ramps there by `end`."""

    kind: ControlKind
    number: int = 0
    value: float = 0.0
    target: float | None = None
    curve: Curve = Curve.LINEAR
