"""MusicXML's names for what the IR holds.

Each table goes from the IR to MusicXML. The reader inverts them, and knows some synonyms of its own.
"""

from fractions import Fraction

from cnconvert.model import (
    AccidentalStyle,
    Barline,
    ChordKind,
    ClefSign,
    DegreeChange,
    Glide,
    GroupSymbol,
    Mark,
    MeterSymbol,
    Notehead,
    PedalKind,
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

# The attribute of <accidental> that is "yes". The first that is counts.
ACCIDENTAL_STYLES = {
    AccidentalStyle.PARENTHESES: "parentheses",
    AccidentalStyle.BRACKETS: "bracket",
    AccidentalStyle.EDITORIAL: "editorial",
    AccidentalStyle.PLAIN: "cautionary",
}

# The attribute of <sound> that plays each pedal.
PEDAL_SOUNDS = {PedalKind.SUSTAIN: "damper-pedal", PedalKind.SOSTENUTO: "sostenuto-pedal", PedalKind.SOFT: "soft-pedal"}
SOFT_PEDAL_WORDS = ("una corda", "tre corde")

# The text of a figure's <prefix> or <suffix>.
FIGURE_SIGNS = {"#": "sharp", "b": "flat", "n": "natural", "##": "double-sharp", "bb": "flat-flat", "+": "plus"}
FIGURE_SIGNS |= {"/": "slash", "\\": "back-slash", "|": "vertical"}

# By SMuFL name, the glyphs that have an element of their own: its parent under <notations>, if any, and the element.
GLYPH_ELEMENTS = {
    "fermataShortAbove": ("", "<fermata>angled</fermata>"),
    "fermataLongAbove": ("", "<fermata>square</fermata>"),
    "fermataVeryShortAbove": ("", "<fermata>double-angled</fermata>"),
    "fermataVeryLongAbove": ("", "<fermata>double-square</fermata>"),
    "fermataLongHenzeAbove": ("", "<fermata>double-dot</fermata>"),
    "fermataShortHenzeAbove": ("", "<fermata>half-curve</fermata>"),
    "curlewSign": ("", "<fermata>curlew</fermata>"),
    "accidentalSharp": ("", "<accidental-mark>sharp</accidental-mark>"),
    "accidentalFlat": ("", "<accidental-mark>flat</accidental-mark>"),
    "accidentalNatural": ("", "<accidental-mark>natural</accidental-mark>"),
    "accidentalDoubleSharp": ("", "<accidental-mark>double-sharp</accidental-mark>"),
    "accidentalDoubleFlat": ("", "<accidental-mark>flat-flat</accidental-mark>"),
    "breathMarkTick": ("articulations", "<breath-mark>tick</breath-mark>"),
    "breathMarkUpbow": ("articulations", "<breath-mark>upbow</breath-mark>"),
    "breathMarkSalzedo": ("articulations", "<breath-mark>salzedo</breath-mark>"),
    "caesuraThick": ("articulations", "<caesura>thick</caesura>"),
    "caesuraShort": ("articulations", "<caesura>short</caesura>"),
    "caesuraCurved": ("articulations", "<caesura>curved</caesura>"),
    "caesuraSingleStroke": ("articulations", "<caesura>single</caesura>"),
    "ornamentTremblement": ("ornaments", '<inverted-mordent long="yes"/>'),
    "ornamentPrecompSlideTrillDAnglebert": ("ornaments", '<inverted-mordent long="yes" approach="below"/>'),
    "ornamentPrecompMordentUpperPrefix": ("ornaments", '<inverted-mordent long="yes" approach="above"/>'),
    "ornamentPrecompTrillSuffixDandrieu": ("ornaments", '<inverted-mordent long="yes" departure="above"/>'),
    "ornamentPrecompTrillLowerSuffix": ("ornaments", '<inverted-mordent long="yes" departure="below"/>'),
    "ornamentPrecompTrillWithMordent": ("ornaments", '<mordent long="yes"/>'),
    "ornamentPrecompSlideTrillBach": ("ornaments", '<mordent long="yes" approach="below"/>'),
    "ornamentPrecompTurnTrillBach": ("ornaments", '<mordent long="yes" approach="above"/>'),
    "ornamentTurnSlash": ("ornaments", '<turn slash="yes"/>'),
    "ornamentTurnInverted": ("ornaments", "<delayed-inverted-turn/>"),
    "ornamentTurnUp": ("ornaments", "<vertical-turn/>"),
    "ornamentTurnUpS": ("ornaments", "<inverted-vertical-turn/>"),
    "ornamentHaydn": ("ornaments", "<haydn/>"),
    "stringsHarmonic": ("technical", "<harmonic><natural/></harmonic>"),
    "noteheadDiamondWhite": ("technical", "<harmonic><artificial/></harmonic>"),
    "brassMuteOpen": ("technical", "<open/>"),
    "brassMuteHalfClosed": ("technical", "<half-muted/>"),
    "brassBend": ("technical", "<brass-bend/>"),
    "brassFlip": ("technical", "<flip/>"),
    "brassSmear": ("technical", "<smear/>"),
    "brassHarmonMuteClosed": ("technical", "<harmon-mute><harmon-closed>yes</harmon-closed></harmon-mute>"),
    "brassHarmonMuteStemOpen": ("technical", "<harmon-mute><harmon-closed>no</harmon-closed></harmon-mute>"),
    "brassHarmonMuteStemHalfLeft": ("technical", "<harmon-mute><harmon-closed>half</harmon-closed></harmon-mute>"),
    "guitarGolpe": ("technical", "<golpe/>"),
    "windClosedHole": ("technical", "<hole><hole-closed>yes</hole-closed></hole>"),
    "windOpenHole": ("technical", "<hole><hole-closed>no</hole-closed></hole>"),
    "windHalfClosedHole1": ("technical", "<hole><hole-closed>half</hole-closed></hole>"),
}
# The same for the children of <direction-type>.
SYMBOL_ELEMENTS = {
    "miscEyeglasses": "<eyeglasses/>",
    "pluckedDamp": "<damp/>",
    "pluckedDampAll": "<damp-all/>",
    "stringsMuteOn": '<string-mute type="on"/>',
    "stringsMuteOff": '<string-mute type="off"/>',
    "staffDivideArrowDown": '<staff-divide type="down"/>',
    "staffDivideArrowUp": '<staff-divide type="up"/>',
    "staffDivideArrowUpDown": '<staff-divide type="up-down"/>',
}

# MIDI's own, which exporters state on every part.
USUAL_VOLUME, CENTRE_PAN = 100, 64


def volume_percent(volume: int) -> float:
    return volume / 1.27


def volume_from_percent(percent: float) -> int:
    return max(0, min(127, round(percent * 1.27)))


def pan_degrees(pan: int) -> float:
    return (pan - CENTRE_PAN) * 90 / (64 if pan < CENTRE_PAN else 63)


def pan_from_degrees(degrees: float) -> int:
    """What is behind the listener is mirrored to the front."""
    degrees = max(-180.0, min(180.0, degrees))
    if abs(degrees) > 90:
        degrees = (180 if degrees > 0 else -180) - degrees
    return CENTRE_PAN + round(degrees * (64 if degrees < 0 else 63) / 90)


# What notation programs write as a title or a name when the user has typed nothing.
PLACEHOLDERS = frozenset(
    {"Title", "Subtitle", "Composer", "Untitled score", "Composer / arranger"}
    | {"Music21", "Music21 Fragment", "MusicXML Part"}
)
