"""MusicXML's names for what the IR holds.

Each table goes from the IR to MusicXML. The reader inverts them, and knows some synonyms of its own.
"""

from fractions import Fraction

from cnconvert.model import (
    Barline,
    ChordKind,
    ClefSign,
    DegreeChange,
    Glide,
    GroupSymbol,
    Mark,
    MeterSymbol,
    Notehead,
)

_TYPE_NAMES = "maxima long breve whole half quarter eighth 16th 32nd 64th 128th 256th 512th 1024th"
# From a length in quarters.
NOTE_TYPES = {Fraction(32, 2**halvings): name for halvings, name in enumerate(_TYPE_NAMES.split())}

# The children of <articulations>, <ornaments> and <technical>.
ARTICULATIONS = {
    Mark.ACCENT: "accent",
    Mark.MARCATO: "strong-accent",
    Mark.SOFT_ACCENT: "soft-accent",
    Mark.STACCATO: "staccato",
    Mark.STACCATISSIMO: "staccatissimo",
    Mark.SPICCATO: "spiccato",
    Mark.TENUTO: "tenuto",
    Mark.PORTATO: "detached-legato",
    Mark.STRESS: "stress",
    Mark.UNSTRESS: "unstress",
    Mark.BREATH: "breath-mark",
    Mark.CAESURA: "caesura",
    Mark.SCOOP: "scoop",
    Mark.PLOP: "plop",
    Mark.DOIT: "doit",
    Mark.FALL: "falloff",
}
ORNAMENTS = {
    Mark.TRILL: "trill-mark",
    Mark.UPPER_MORDENT: "inverted-mordent",
    Mark.LOWER_MORDENT: "mordent",
    Mark.TURN: "turn",
    Mark.INVERTED_TURN: "inverted-turn",
    Mark.DELAYED_TURN: "delayed-turn",
    Mark.SHAKE: "shake",
    Mark.SCHLEIFER: "schleifer",
}
TECHNIQUES = {
    Mark.UP_BOW: "up-bow",
    Mark.DOWN_BOW: "down-bow",
    Mark.HARMONIC: "harmonic",
    Mark.OPEN: "open-string",
    Mark.STOPPED: "stopped",
    Mark.SNAP_PIZZICATO: "snap-pizzicato",
    Mark.THUMB: "thumb-position",
    Mark.HAMMER_ON: "hammer-on",  # the mark is on the note with type="start"
    Mark.PULL_OFF: "pull-off",
    Mark.TAP: "tap",
    Mark.DOUBLE_TONGUE: "double-tongue",
    Mark.TRIPLE_TONGUE: "triple-tongue",
    Mark.HEEL: "heel",
    Mark.TOE: "toe",
    Mark.FINGERNAILS: "fingernails",
}
# Marks with no element of their own: the text of an <other-technical>.
OTHER_TECHNIQUES = {Mark.VIBRATO: "vibrato", Mark.CHOKE: "choke"}
# The text of an <other-technical> that gives Note.partial, before the number.
PARTIAL_PREFIX = "partial "

GLIDES = {Glide.SMOOTH: "slide", Glide.STEPPED: "glissando"}

# A ghost note is a normal head with parentheses="yes".
NOTEHEADS = {
    Notehead.CROSS: "x",
    Notehead.CIRCLE_CROSS: "circle-x",
    Notehead.DIAMOND: "diamond",
    Notehead.TRIANGLE: "triangle",
    Notehead.SQUARE: "square",
    Notehead.SLASH: "slash",
    Notehead.PLUS: "cross",
    Notehead.BACK_SLASHED: "back slashed",
}
NOTEHEADS |= {head: head.value.replace("-", " ") for head in Notehead if head not in (*NOTEHEADS, Notehead.GHOST)}

# From semitones.
ACCIDENTALS = {-3: "triple-flat", -2: "flat-flat", -1: "flat", 0: "natural", 1: "sharp", 2: "double-sharp"}
ACCIDENTALS[3] = "triple-sharp"

# The children of <dynamics>; any other is an <other-dynamics>.
_DYNAMICS = "p pp ppp pppp ppppp pppppp f ff fff ffff fffff ffffff mp mf sf sfp sfpp fp rf rfz sfz sffz fz n pf sfzp"
DYNAMICS = frozenset(_DYNAMICS.split())

BARLINES = {
    Barline.DOUBLE: "light-light",
    Barline.FINAL: "light-heavy",
    Barline.HEAVY: "heavy",
    Barline.DASHED: "dashed",
    Barline.INVISIBLE: "none",
    Barline.DOTTED: "dotted",
    Barline.DOUBLE_HEAVY: "heavy-heavy",
    Barline.REVERSE_FINAL: "heavy-light",
    Barline.TICK: "tick",
    Barline.SHORT: "short",
}

CLEF_SIGNS = {sign: sign.value for sign in ClefSign} | {ClefSign.TAB: "TAB"}
METER_SYMBOLS = {symbol: symbol.value for symbol in MeterSymbol}
GROUP_SYMBOLS = {symbol: symbol.value for symbol in GroupSymbol}

_NAMED_CHORDS = (ChordKind.NEAPOLITAN, ChordKind.ITALIAN, ChordKind.FRENCH, ChordKind.GERMAN, ChordKind.TRISTAN)
CHORD_KINDS = {kind: kind.value.capitalize() if kind in _NAMED_CHORDS else kind.value for kind in ChordKind}
DEGREE_TYPES = {DegreeChange.ADD: "add", DegreeChange.ALTER: "alter", DegreeChange.OMIT: "subtract"}

# A note's `dynamics` attribute is a percentage of this MIDI velocity.
FORTE_VELOCITY = 90
