"""Signs that belong to one event or note. The values are stored in IR JSON: never change one."""

from enum import Enum


class Mark(Enum):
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
    GHOST = "ghost"  # in parentheses
