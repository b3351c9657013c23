"""Signs on an event, a note or a bar line. The values are stored in IR JSON: never change one."""

from dataclasses import dataclass
from enum import Enum


class Mark(Enum):
    __hash__ = object.__hash__  # that of `Enum` is written in Python, and marks are often keys

    # Articulations
    ACCENT = "accent"
    MARCATO = "marcato"
    SOFT_ACCENT = "soft-accent"
    STACCATO = "staccato"
    STACCATISSIMO = "staccatissimo"
    SPICCATO = "spiccato"
    TENUTO = "tenuto"
    PORTATO = "portato"
    STRESS = "stress"
    UNSTRESS = "unstress"
    BREATH = "breath"
    CAESURA = "caesura"
    FERMATA = "fermata"
    SCOOP = "scoop"
    PLOP = "plop"
    DOIT = "doit"
    FALL = "fall"
    # Ornaments
    TRILL = "trill"
    TRILL_LINE = "trill-line"  # a wavy line for the length of this event
    UPPER_MORDENT = "upper-mordent"
    LOWER_MORDENT = "lower-mordent"
    TURN = "turn"
    INVERTED_TURN = "inverted-turn"
    DELAYED_TURN = "delayed-turn"
    SHAKE = "shake"
    SCHLEIFER = "schleifer"
    VIBRATO = "vibrato"
    ROLL = "roll"  # an arpeggiated chord
    ROLL_DOWN = "roll-down"
    NO_ROLL = "no-roll"
    # Techniques
    LET_RING = "let-ring"
    UP_BOW = "up-bow"
    DOWN_BOW = "down-bow"
    HARMONIC = "harmonic"
    OPEN = "open"
    STOPPED = "stopped"
    SNAP_PIZZICATO = "snap-pizzicato"
    THUMB = "thumb"
    HAMMER_ON = "hammer-on"
    PULL_OFF = "pull-off"
    TAP = "tap"
    DOUBLE_TONGUE = "double-tongue"
    TRIPLE_TONGUE = "triple-tongue"
    HEEL = "heel"
    TOE = "toe"
    FINGERNAILS = "fingernails"
    CHOKE = "choke"
    # Only printed
    DASHED_SLUR = "dashed-slur"  # the slurs that open on this event are broken lines
    DASHED_TIE = "dashed-tie"  # so are the ties that start on it


class Glide(Enum):
    """How a note moves into the next event of its voice."""

    SMOOTH = "smooth"  # portamento
    STEPPED = "stepped"  # glissando, a slide over frets or keys


class Notehead(Enum):
    CROSS = "cross"
    CIRCLE_CROSS = "circle-cross"
    DIAMOND = "diamond"
    TRIANGLE = "triangle"
    SQUARE = "square"
    SLASH = "slash"
    GHOST = "ghost"  # the usual head in parentheses; played softly
    NORMAL = "normal"  # the plain oval, on a drum whose usual head is another
    NONE = "none"  # a stem with no head
    PLUS = "plus"
    INVERTED_TRIANGLE = "inverted-triangle"
    LEFT_TRIANGLE = "left-triangle"
    RECTANGLE = "rectangle"
    ARROW_UP = "arrow-up"
    ARROW_DOWN = "arrow-down"
    CIRCLED = "circled"
    CIRCLE_DOT = "circle-dot"
    SLASHED = "slashed"  # an oval, struck through
    BACK_SLASHED = "back-slashed"
    CLUSTER = "cluster"
    # Shape notes
    DO = "do"
    RE = "re"
    MI = "mi"
    FA = "fa"
    FA_UP = "fa-up"
    SO = "so"
    LA = "la"
    TI = "ti"


class Barline(Enum):
    DOUBLE = "double"
    FINAL = "final"
    HEAVY = "heavy"
    DASHED = "dashed"
    INVISIBLE = "invisible"
    DOTTED = "dotted"
    DOUBLE_HEAVY = "double-heavy"
    REVERSE_FINAL = "reverse-final"  # heavy, then light
    TICK = "tick"  # through the top line only
    SHORT = "short"  # through the middle of the staff only


class AccidentalStyle(Enum):
    """The note's accidental is printed even where the key and the bar imply it."""

    PLAIN = "plain"
    PARENTHESES = "parentheses"
    BRACKETS = "brackets"
    EDITORIAL = "editorial"


@dataclass(frozen=True, slots=True)
class Glyph:
    """A sign with no meaning of its own in the IR. It is printed, and never played."""

    name: str = ""  # in SMuFL, the standard for music fonts: "guitarGolpe"
    text: str = ""  # printed if there is no name
    # One of the event's marks, which still plays: this is printed in place of its usual sign, as a square fermata is.
    # With no name or text, the mark is hidden.
    mark: Mark | None = None
