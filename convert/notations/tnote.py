"""The letters and signs of tnote."""

from fractions import Fraction
from string import ascii_lowercase

from cnconvert.model import Mark, Meter

PITCH_CLASSES = "123456789ABC"
REST = "0"
# Indexed by pitch // 12. tnote has `o` to `u`; the letters on either side continue the series.
OCTAVES = "mnopqrstuvwx"
STANDARD_OCTAVES = range(OCTAVES.index("o"), OCTAVES.index("u") + 1)
# The numbers from 1, as a value spells them.
NUMBERS = ascii_lowercase
LARGEST_NUMBER = len(NUMBERS)
# The grid, in steps to a beat, for rhythms that no letters can spell.
FINEST_GRID = 24

LINK = "_"
APPOGGIATURA = "*"
SIGNS = {"^": Mark.FERMATA, "~": Mark.LOWER_MORDENT, "!": Mark.TRILL}

RIGHT, LEFT = "R", "L"
# Both run from the left little finger to the right one.
FINGER_DIGITS = "1234567890"
FINGER_LETTERS = "tnmrlhkfps"
# The same fingers as staff notation numbers them, each with its hand.
FINGERS = (*((LEFT, number) for number in "54321"), *((RIGHT, number) for number in "12345"))

# The header's keys, and the fields of Metadata that they fill.
HEADER_FIELDS = {
    "author": "composer",
    "title": "title",
    "subtitle": "subtitle",
    "work": "work",
    "lyricist": "lyricist",
    "arranger": "arranger",
    "performer": "performer",
    "rights": "rights",
}
SECTION_KEYS = ("section_title", "bpm", "bpb")


def meter_of(beats: Fraction) -> Meter:
    """The meter that a `bpb` stands for: 3 is 3/4 and 1.5 is 3/8."""
    return Meter(beats.numerator, 4 * beats.denominator)


def fillable(beats: Fraction) -> Fraction:
    """How much of a bar its values can fill: all, unless its length is finer than the letters."""
    if beats.denominator <= LARGEST_NUMBER:
        return beats
    return Fraction(int(beats * FINEST_GRID), FINEST_GRID)
