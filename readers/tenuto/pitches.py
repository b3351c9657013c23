"""Pitch literals, and the sounding notes that they and frequencies stand for."""

import re
from functools import lru_cache
from math import log2
from typing import NamedTuple

from cnconvert.model import Note
from cnconvert.model.pitch import alter_of, nearest_spelling, pitch_class_of, spelling_of
from cnconvert.notations.tenuto import alter_in_key

_SIGN = r"(?:tqs|tqf|qs|qf|[#bxn])"
_PITCH = re.compile(rf"([a-g])({_SIGN}{{0,6}})([0-9])?({_SIGN}{{0,6}})")
_QUARTER_TONES = {"tqs": 3, "tqf": -3, "qs": 1, "qf": -1, "#": 2, "b": -2, "x": 4, "n": 0}


class Literal(NamedTuple):
    natural: int  # the letter, on the line of fifths
    alter: int | None  # None takes the key signature's
    cents: float
    octave: int | None

    def note(self, octave: int, fifths: int) -> Note:
        alter = alter_in_key(self.natural, fifths) if self.alter is None else self.alter
        pitch = 12 * octave + 12 + pitch_class_of(self.natural) + alter
        return Note(pitch, self.natural + 7 * alter, cents=self.cents)


@lru_cache(maxsize=1024)
def literal(text: str) -> Literal | None:
    """The accidental may stand on either side of the octave: `cqs4` or `c4qs`."""
    found = _PITCH.fullmatch(text.lower())
    if not found:
        return None
    signs = re.findall(_SIGN, found[2] + found[4])
    quarters = sum(_QUARTER_TONES[sign] for sign in signs)
    alter = int(quarters / 2)
    octave = int(found[3]) if found[3] else None
    return Literal(spelling_of(found[1].upper()), alter if signs else None, 50.0 * (quarters - 2 * alter), octave)


def note_at(hertz: float) -> Note:
    exact = 69 + 12 * log2(hertz / 440)
    return Note(round(exact), cents=round(100 * (exact - round(exact)), 2))


def detune(note: Note, cents: float) -> None:
    """The note keeps its name for as long as it is within a semitone of it."""
    cents = round(note.cents + cents, 4)
    semitones = round(cents / 100) if abs(cents) >= 100 else 0
    note.pitch += semitones
    note.cents = round(cents - 100 * semitones, 4)
    if semitones % 12:
        note.spelling = None


def transpose(note: Note, semitones: int, fifths: int) -> None:
    """By the plainest interval of that size, unless that would need a double accidental."""
    note.pitch += semitones
    if note.spelling is not None:
        note.spelling += nearest_spelling(semitones, 0)
        if abs(alter_of(note.spelling)) > 1 and semitones % 12:
            note.spelling = nearest_spelling(note.pitch, fifths + 2)
