"""The names that ABC gives to signs, clefs, modes and header fields. Where a sign has several, the first is written."""

from functools import lru_cache

from cnconvert.model import ClefSign, Glide, Mark, Mode
from cnconvert.model.pitch import STEPS_BY_FIFTHS, nearest_spelling

LETTERS = "CDEFGAB"
SEMITONES = dict(zip(LETTERS, (0, 2, 4, 5, 7, 9, 11), strict=True))
ACCIDENTALS = {"__": -2, "_": -1, "=": 0, "^": 1, "^^": 2}
USUAL_ENDING = 4  # bars; a last ending that is closed only later than this is taken to have been left open

MARK_NAMES = {
    Mark.ACCENT: "accent > emphasis",
    Mark.MARCATO: "marcato ^",
    Mark.STACCATO: "staccato dot",
    Mark.STACCATISSIMO: "wedge",
    Mark.TENUTO: "tenuto",
    Mark.BREATH: "breath shortphrase mediumphrase longphrase",
    Mark.FERMATA: "fermata invertedfermata ferm",
    Mark.SCOOP: "slide",
    Mark.TRILL: "trill",
    Mark.UPPER_MORDENT: "uppermordent pralltriller",
    Mark.LOWER_MORDENT: "lowermordent mordent",
    Mark.TURN: "turn roll gmark",
    Mark.INVERTED_TURN: "invertedturn turnx invertedturnx",
    Mark.ROLL: "arpeggio",
    Mark.UP_BOW: "upbow",
    Mark.DOWN_BOW: "downbow",
    Mark.OPEN: "open",
    Mark.STOPPED: "plus +",
    Mark.SNAP_PIZZICATO: "snap",
    Mark.THUMB: "thumb",
}
# The decorations that one character stands for, until a U: field says otherwise. J and N are abcm2ps's.
SYMBOLS = {
    ".": "staccato",
    "~": "roll",
    "H": "fermata",
    "J": "slide",
    "L": "accent",
    "M": "lowermordent",
    "N": "tenuto",
    "O": "coda",
    "P": "uppermordent",
    "R": "roll",
    "S": "segno",
    "T": "trill",
    "u": "upbow",
    "v": "downbow",
}
DYNAMIC = r"p{1,6}|f{1,6}|m[pf]|s?f{1,3}z|s?f{1,3}p{1,2}|sf{1,2}|sfzp|rfz?|pf"
GLIDES = {"~": Glide.STEPPED, "-": Glide.SMOOTH}
OCTAVE_LINES = {"8va": 1, "8vb": -1, "15ma": 2, "15mb": -2}

CLEFS = {
    "treble": (ClefSign.G, 2),
    "bass": (ClefSign.F, 4),
    "alto": (ClefSign.C, 3),
    "tenor": (ClefSign.C, 4),
    "perc": (ClefSign.PERCUSSION, 3),
}
MODES = {
    Mode.MAJOR: "",
    Mode.MINOR: "m",
    Mode.MIXOLYDIAN: "mix",
    Mode.DORIAN: "dor",
    Mode.PHRYGIAN: "phr",
    Mode.LYDIAN: "lyd",
    Mode.LOCRIAN: "loc",
}

OTHER_FIELDS = {
    "O": "origin",
    "A": "area",
    "R": "rhythm",
    "B": "book",
    "S": "source",
    "D": "discography",
    "F": "file",
    "G": "group",
    "H": "history",
    "N": "notes",
    "Z": "transcription",
}
# ABC has one field, C:, for all credits. By custom a word before a colon says whose they are.
CREDIT_LABELS = {
    "composer": ("Music",),
    "lyricist": ("Words", "Text", "Lyrics"),
    "arranger": ("Arrangement", "Arranger", "Setting"),
    "performer": ("Performer",),
    "work": ("Work",),
    "rights": ("Copyright",),
}


@lru_cache(maxsize=64)
def signature_of(fifths: int) -> dict[str, float]:
    """What a key signature does to each letter. Callers share the result."""
    return {letter: (fifths - index + 6) // 7 for index, letter in enumerate(STEPS_BY_FIFTHS)}


def transposition_fifths(semitones: int) -> int:
    """`transpose=` counts semitones, so the interval is taken to be the one with the fewest accidentals."""
    return nearest_spelling(semitones, 0)


def usual_tuplet_time(notes: int, compound: bool) -> int:
    """The q of `(p:q`, where only p is given."""
    return {2: 3, 3: 2, 4: 3, 6: 2, 8: 3}.get(notes, 3 if compound else 2)


def usual_grace_value(count: int) -> int:
    """How `count` grace notes with no lengths are printed."""
    return 8 if count == 1 else 16
