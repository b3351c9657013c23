"""Tenuto's vocabulary and standard library, which its reader and writer share.

Names that start with `x_` are our own, in the namespace that the language keeps for extensions.
"""

from enum import Enum

from cnconvert.model import BASS, TREBLE, Barline, Clef, ClefSign, Curve, Event, Glide, GroupSymbol, Mark, Notehead

VERSION = "2.0"
NORMAL_VOICES = 4
HIGHEST_CAPO = 36

_RESERVED = (
    "tenuto meta def measure group import macro if else return break stretch style clef transpose tuning map "
    "patch vol pan lyric var repeat volta tuplet"
)
KEYWORDS = frozenset(_RESERVED.split())

DYNAMICS = ("pppp", "ppp", "pp", "p", "mp", "mf", "f", "ff", "fff", "ffff", "sfz", "fp", "rfz")

# Where two names have one meaning, the first is the one written.
MARKS = {
    "stacc": Mark.STACCATO,
    "stacciss": Mark.STACCATISSIMO,
    "ten": Mark.TENUTO,
    "acc": Mark.ACCENT,
    "marc": Mark.MARCATO,
    "fermata": Mark.FERMATA,
    "tr": Mark.TRILL,
    "tr_ext": Mark.TRILL_LINE,
    "mord": Mark.UPPER_MORDENT,
    "prall": Mark.UPPER_MORDENT,
    "mord_inv": Mark.LOWER_MORDENT,
    "turn": Mark.TURN,
    "arp": Mark.ROLL,
    "fall": Mark.FALL,
    "doit": Mark.DOIT,
    "h": Mark.HAMMER_ON,
    "t": Mark.TAP,
    "choke": Mark.CHOKE,
}
EXTENSION_MARKS = {"x_" + mark.value.replace("-", "_"): mark for mark in Mark if mark not in MARKS.values()}
ORNAMENT_SIGNS = {"flat": -1, "natural": 0, "sharp": 1}

# Instructions that stay in force, and the words that a score prints for them.
TECHNIQUES = {"pizz": "pizz.", "arco": "arco", "mute": "con sord.", "open": "senza sord.", "pm": "P.M."}
LEGATOS = {Mark.HAMMER_ON: 1, Mark.PULL_OFF: -1}  # the way that each moves along its string
OTTAVAS = {"8va": 1, "8vb": -1, "15ma": 2}
GLIDES = {"gliss": Glide.STEPPED, "port": Glide.SMOOTH, "sl": Glide.SMOOTH}
NOTEHEADS = {"x": Notehead.CROSS, "diamond": Notehead.DIAMOND, "triangle": Notehead.TRIANGLE, "slash": Notehead.SLASH}
CURVES = {"linear": Curve.LINEAR, "exp": Curve.EXPONENTIAL, "log": Curve.LOGARITHMIC}
GROUP_SYMBOLS = {symbol.value: symbol for symbol in GroupSymbol}
BARLINES = {"||": Barline.DOUBLE, "|]": Barline.FINAL}
METADATA = ("title", "subtitle", "work", "composer", "lyricist", "arranger", "performer", "rights")
GHOST_VELOCITY = 32  # 40% of mezzo-forte

CLEFS = {
    "treble": TREBLE,
    "bass": BASS,
    "alto": Clef(ClefSign.C, 3),
    "tenor": Clef(ClefSign.C, 4),
    "perc": Clef(ClefSign.PERCUSSION, 3),
    "tab": Clef(ClefSign.TAB, 5),
}
TUNINGS = {
    "guitar_std": (40, 45, 50, 55, 59, 64),
    "guitar_drop_d": (38, 45, 50, 55, 59, 64),
    "bass_std": (28, 33, 38, 43),
    "bass_5": (23, 28, 33, 38, 43),
    "uke_std": (67, 60, 64, 69),
    "violin_std": (55, 62, 69, 76),
    "cello_std": (36, 43, 50, 57),
}
KIT = {
    "k": 36,
    "s": 38,
    "ss": 37,
    "t1": 50,
    "t2": 47,
    "t3": 45,
    "h": 42,
    "ho": 46,
    "ph": 44,
    "c": 49,
    "r": 51,
    "rb": 53,
}
PATCHES = {
    "gm_piano": 0,
    "gm_epiano": 4,
    "gm_organ": 16,
    "gm_guitar": 24,
    "gm_bass": 32,
    "gm_violin": 40,
    "gm_strings": 48,
    "gm_choir": 52,
    "gm_trumpet": 56,
    "gm_sax": 65,
    "gm_flute": 73,
}
# For a fret that a finger only touches: the partial that sounds, and its semitones above the open string.
NATURAL_HARMONICS = {
    12: (2, 12),
    **dict.fromkeys((7, 19), (3, 19)),
    **dict.fromkeys((5, 24), (4, 24)),
    **dict.fromkeys((4, 9, 16), (5, 28)),
    3: (6, 31),
}


class Style(Enum):
    STANDARD = "standard"
    TAB = "tab"
    GRID = "grid"


def alter_in_key(natural: int, fifths: int) -> int:
    """The semitones by which a signature raises a letter, given as its natural's place on the line of fifths."""
    return (fifths + 5 - natural) // 7


def leads_by_legato(before: Event, event: Event, mark: Mark) -> bool:
    """Whether `mark` is a hammer-on or pull-off that can join two events: up or down along one string."""
    if mark not in LEGATOS or before.end != event.onset:
        return False
    left = {note.string: note.pitch for note in before.notes}
    return any((note.pitch - left.get(note.string, note.pitch)) * LEGATOS[mark] > 0 for note in event.notes)


def usual_grace_value(count: int) -> int:
    """The language gives grace notes no value: one alone is printed as an eighth, and several as sixteenths."""
    return 8 if count == 1 else 16


def neighbour_distance(spelling: int, upward: bool, alter: int) -> int:
    """Signed semitones from a note to the next letter above or below it, with `alter` as that letter's accidental."""
    natural = (spelling + (2 if upward else -2) + 1) % 7 - 1
    return ((natural - spelling) * 7 + alter + 6) % 12 - 6
