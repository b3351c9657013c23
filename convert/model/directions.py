"""What a part says at a time rather than on a note."""

from dataclasses import dataclass
from enum import Enum

from cnconvert.model.pitch import Key


@dataclass(slots=True)
class Direction:
    onset: int
    staff: int


@dataclass(slots=True)
class Line(Direction):
    """A direction that lasts until `end`, which is not before its onset."""

    end: int


@dataclass(slots=True)
class Dynamic(Direction):
    mark: str  # as printed: "pp", "sfz", "più f"


@dataclass(slots=True)
class Words(Direction):
    text: str
    below: bool = False


@dataclass(slots=True)
class Hairpin(Line):
    louder: bool


@dataclass(slots=True)
class Pedal(Line):
    """The sustain pedal. A change is one that ends where the next begins."""


@dataclass(slots=True)
class OctaveLine(Line):
    """Changes only how the notes that start within it are printed."""

    octaves: int  # 1 for 8va (sounds higher than printed), -1 for 8vb, 2 for 15ma


class ClefSign(Enum):
    G = "G"
    F = "F"
    C = "C"
    PERCUSSION = "percussion"
    TAB = "tab"


@dataclass(frozen=True, slots=True)
class Clef:
    sign: ClefSign
    line: int  # from the bottom, 1 to 5; 3 for percussion and 5 for tab
    octaves: int = 0  # -1 for the tenor's treble clef


TREBLE = Clef(ClefSign.G, 2)
BASS = Clef(ClefSign.F, 4)


@dataclass(slots=True)
class ClefChange(Direction):
    clef: Clef


@dataclass(slots=True)
class StaffKey(Direction):
    """A written signature other than the bar's key transposed for the part. None goes back to that."""

    key: Key | None


@dataclass(slots=True)
class Transposition(Direction):
    """From written to sounding pitch, for the whole part: a B flat clarinet has -2 semitones and -2 fifths."""

    semitones: int
    fifths: int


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
