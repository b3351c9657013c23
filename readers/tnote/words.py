"""One word of a voice: a note, a chord or a rest."""

import re
from functools import lru_cache
from math import lcm
from typing import NamedTuple

from cnconvert.model import Mark
from cnconvert.notations import tnote

# Every value is a whole number of these steps to a beat.
BEAT = lcm(*range(1, tnote.LARGEST_NUMBER + 1))

_WORD = re.compile(r"([_.]?)(?:0|([m-x]?)([1-9A-C][1-9A-C+]*+(?<!\+)))([a-z]{0,2})([_^*~!]*)")


class Word(NamedTuple):
    octave: int | None  # the pitch of its C; None if it carries over
    semitones: tuple[int, ...]  # above that C; empty for a rest
    value: int | None  # in steps of BEAT; None if it carries over
    marks: tuple[Mark, ...]
    appoggiatura: bool
    links_back: bool
    links_on: bool


@lru_cache(maxsize=8192)
def parse_word(text: str) -> Word | None:
    match = _WORD.fullmatch(text)
    if not match:
        return None
    back, octave, chord, letters, signs = match.groups()
    return Word(
        12 * tnote.OCTAVES.index(octave) if octave else None,
        _semitones(chord or ""),
        _value(letters) if letters else None,
        tuple(mark for sign, mark in tnote.SIGNS.items() if sign in signs),
        tnote.APPOGGIATURA in signs and bool(chord),
        bool(back and chord),
        tnote.LINK in signs and bool(chord),
    )


def _semitones(chord: str) -> tuple[int, ...]:
    found = []
    below = -1
    for sign in chord:
        if sign == "+":
            below += 12
        else:
            below += (tnote.PITCH_CLASSES.index(sign) - below - 1) % 12 + 1
            found.append(below)
    return tuple(found)


def _value(letters: str) -> int:
    times, divisor = (tnote.NUMBERS.index(letter) + 1 for letter in letters.rjust(2, "a"))
    return BEAT // divisor * times
