"""MEI's names for what the IR holds. Where several mean one thing, the writer uses the first."""

from collections.abc import Mapping
from typing import TypeVar

from cnconvert.model import AccidentalStyle, Barline, ClefSign, GroupSymbol, Mark, MeterSymbol, Notehead, PedalKind

_Meaning = TypeVar("_Meaning")

LETTERS = "cdefgab"
BOTTOM_LINE = 30  # of a treble or percussion staff, in letters from C0: @loc counts from here
# A note of value v lasts 1/2**v of a whole note.
VALUES = {"maxima": -3, "long": -2, "breve": -1} | {str(1 << value): value for value in range(12)}
# In quarter tones.
ACCIDENTALS = {
    **{"n": 0, "s": 2, "f": -2, "x": 4, "ff": -4, "ts": 6, "tf": -6, "1qs": 1, "1qf": -1, "3qs": 3, "3qf": -3},
    **{"ss": 4, "xs": 6, "sx": 6, "ns": 2, "nf": -2, "su": 3, "sd": 1, "fu": -1, "fd": -3, "nu": 1, "nd": -1},
    **{"xu": 5, "xd": 3, "ffu": -3, "ffd": -5},
}
ENCLOSURES = {"paren": AccidentalStyle.PARENTHESES, "brack": AccidentalStyle.BRACKETS}
ARTICULATIONS = {
    "acc": Mark.ACCENT,
    "acc-soft": Mark.SOFT_ACCENT,
    "marc": Mark.MARCATO,
    "stacc": Mark.STACCATO,
    "stacciss": Mark.STACCATISSIMO,
    "spicc": Mark.SPICCATO,
    "ten": Mark.TENUTO,
    "stress": Mark.STRESS,
    "unstress": Mark.UNSTRESS,
    "scoop": Mark.SCOOP,
    "plop": Mark.PLOP,
    "doit": Mark.DOIT,
    "fall": Mark.FALL,
    "shake": Mark.SHAKE,
    "upbow": Mark.UP_BOW,
    "dnbow": Mark.DOWN_BOW,
    "harm": Mark.HARMONIC,
    "open": Mark.OPEN,
    "stop": Mark.STOPPED,
    "snap": Mark.SNAP_PIZZICATO,
    "tap": Mark.TAP,
    "dbltongue": Mark.DOUBLE_TONGUE,
    "trpltongue": Mark.TRIPLE_TONGUE,
    "heel": Mark.HEEL,
    "toe": Mark.TOE,
    "fingernail": Mark.FINGERNAILS,
    "longfall": Mark.FALL,
    "dot": Mark.STACCATO,
    "stroke": Mark.STACCATISSIMO,
    "ten-stacc": Mark.PORTATO,  # only in MEI 3
}
BARLINES = {
    "dbl": Barline.DOUBLE,
    "end": Barline.FINAL,
    "heavy": Barline.HEAVY,
    "dashed": Barline.DASHED,
    "dotted": Barline.DOTTED,
    "invis": Barline.INVISIBLE,
    "dblheavy": Barline.DOUBLE_HEAVY,
}
HEADS = {
    "x": Notehead.CROSS,
    "+": Notehead.PLUS,
    "diamond": Notehead.DIAMOND,
    "isotriangle": Notehead.TRIANGLE,
    "rtriangle": Notehead.LEFT_TRIANGLE,
    "square": Notehead.SQUARE,
    "rectangle": Notehead.RECTANGLE,
    "slash": Notehead.SLASH,
    "circle": Notehead.CIRCLED,
    "oval": Notehead.NORMAL,
}
CLEFS = {"G": ClefSign.G, "F": ClefSign.F, "C": ClefSign.C, "perc": ClefSign.PERCUSSION, "TAB": ClefSign.TAB}
DISPLACEMENTS = {"8": 1, "15": 2, "22": 3}  # in octaves
METER_SYMBOLS = {"common": MeterSymbol.COMMON, "cut": MeterSymbol.CUT}
GROUP_SYMBOLS = {
    "bracket": GroupSymbol.BRACKET,
    "brace": GroupSymbol.BRACE,
    "line": GroupSymbol.LINE,
    "none": GroupSymbol.NONE,
    "bracketsq": GroupSymbol.BRACKET,
}
PEDALS = {"sustain": PedalKind.SUSTAIN, "sostenuto": PedalKind.SOSTENUTO, "soft": PedalKind.SOFT}
# SMuFL's notes for metronome marks, by value, and their dot.
METRONOME_NOTES = {"\ueca0": -1, "\ueca2": 0, "\ueca3": 1, "\ueca5": 2, "\ueca7": 3, "\ueca9": 4, "\uecab": 5}
METRONOME_DOT = "\uecb7"
PLAIN_WORDS = "words"  # the @type of a <dir> that is no jump, whatever it says


def names_of(table: Mapping[str, _Meaning]) -> dict[_Meaning, str]:
    return {meaning: name for name, meaning in reversed(list(table.items()))}
