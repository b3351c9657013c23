"""The signs of Humdrum **kern that its reader and writer share."""

import html
import re
from fractions import Fraction

from cnconvert.model import Barline, MeterSymbol, Mode

OCTAVE_LINES = {"8va": 1, "8ba": -1, "15ma": 2, "15ba": -2}
METER_SYMBOLS = {"c": MeterSymbol.COMMON, "c|": MeterSymbol.CUT}
MODES: dict[str, Mode] = {mode.value[:3]: mode for mode in Mode if mode not in (Mode.MAJOR, Mode.MINOR)}
BARLINES = {
    "||": Barline.DOUBLE,
    "|!": Barline.FINAL,
    "!": Barline.HEAVY,
    "!!": Barline.DOUBLE_HEAVY,
    "!|": Barline.REVERSE_FINAL,
    "-": Barline.INVISIBLE,
    "'": Barline.SHORT,
    "`": Barline.TICK,
    ".": Barline.DOTTED,
    ":": Barline.DASHED,
}
# The reference record of each field of the metadata. Humdrum has none for a subtitle.
CREDIT_KEYS = {
    "COM": "composer",
    "LYR": "lyricist",
    "LAR": "arranger",
    "MPN": "performer",
    "OPR": "work",
    "OTL": "title",
    "subtitle": "subtitle",
    "YEC": "rights",
}
LAYOUT_KEYS = ("verovio", "system-decoration", "title", "header", "footer")  # how such keys start
# The notes of metronome marks, in quarters
BEATS = {
    name + dot: Fraction(4, 2**value) * share
    for value, name in enumerate(("whole", "half", "quarter", "eighth", "sixteenth"))
    for dot, share in (("", Fraction(1)), ("-dot", Fraction(3, 2)))
}
DYNAMIC = re.compile(r"[pmfsrzn]+")
# By code: a name, and the General MIDI program. The first code with a program is the one written for it.
INSTRUMENTS = {
    "piano": ("Piano", 0),
    "forte": ("Fortepiano", 0),
    "cemba": ("Harpsichord", 6),
    "clavi": ("Clavichord", 7),
    "celes": ("Celesta", 8),
    "glock": ("Glockenspiel", 9),
    "vibra": ("Vibraphone", 11),
    "marim": ("Marimba", 12),
    "xylo": ("Xylophone", 13),
    "organ": ("Organ", 19),
    "reedo": ("Reed organ", 20),
    "accor": ("Accordion", 21),
    "armon": ("Harmonica", 22),
    "guitr": ("Guitar", 24),
    "liuto": ("Lute", 24),
    "mando": ("Mandolin", 25),
    "eguit": ("Electric guitar", 27),
    "bguit": ("Bass guitar", 33),
    "violn": ("Violin", 40),
    "viola": ("Viola", 41),
    "cello": ("Cello", 42),
    "cbass": ("Double bass", 43),
    "arpa": ("Harp", 46),
    "timpa": ("Timpani", 47),
    "vox": ("Voice", 52),
    "soprn": ("Soprano", 52),
    "mezzo": ("Mezzo-soprano", 52),
    "alto": ("Alto", 52),
    "calto": ("Contralto", 52),
    "tenor": ("Tenor", 52),
    "barit": ("Baritone", 52),
    "bass": ("Bass", 52),
    "tromp": ("Trumpet", 56),
    "cornt": ("Cornet", 56),
    "tromt": ("Trombone", 57),
    "tromb": ("Bass trombone", 57),
    "tuba": ("Tuba", 58),
    "cor": ("Horn", 60),
    "saxS": ("Soprano saxophone", 64),
    "saxA": ("Alto saxophone", 65),
    "saxT": ("Tenor saxophone", 66),
    "saxR": ("Baritone saxophone", 67),
    "oboe": ("Oboe", 68),
    "cangl": ("English horn", 69),
    "fagot": ("Bassoon", 70),
    "fag_c": ("Contrabassoon", 70),
    "clar": ("Clarinet", 71),
    "clars": ("Clarinet", 71),
    "clarb": ("Bass clarinet", 71),
    "picco": ("Piccolo", 72),
    "flt": ("Flute", 73),
    "blokf": ("Recorder", 74),
    "banjo": ("Banjo", 105),
}

_ENTITY = re.compile(r"&(?:#[0-9]{1,7}|#[xX][0-9a-fA-F]{1,6}|[A-Za-z][A-Za-z0-9]{1,31});")


def unescaped(text: str) -> str:
    """Humdrum spells awkward characters as HTML's entities."""
    return _ENTITY.sub(lambda found: html.unescape(found[0]), text) if "&" in text else text


def entity(character: str) -> str:
    return "&colon;" if character == ":" else f"&#{ord(character)};"


def escaped(text: str, special: str = "") -> str:
    """Text that stays within one field of one line, and has none of the `special` characters."""
    text = _ENTITY.sub(lambda found: "&amp;" + found[0][1:], text)
    return "".join(entity(each) if each in special or not each.isprintable() else each for each in text)


def transposition_fifths(steps: int, semitones: int) -> int:
    """Of the interval that *ITr gives as letters and semitones."""
    return 7 * semitones - 12 * steps
