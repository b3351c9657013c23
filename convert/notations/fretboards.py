"""Fretted instruments: their tunings, and the fret that gives a pitch.

A tuning lists the open strings from the one that is lowest on a tablature. Strings are numbered from the other end.
"""

import re

from cnconvert.model import Instrument
from cnconvert.model.pitch import alter_of, pitch_class_of, spelling_of

GUITAR_TUNING = (40, 45, 50, 55, 59, 64)
BASS_TUNING = (28, 33, 38, 43)
TUNINGS = {
    "guitar": GUITAR_TUNING,
    "drop-d": (38, *GUITAR_TUNING[1:]),
    "bass": BASS_TUNING,
    "ukulele": (67, 60, 64, 69),
    "mandolin": (55, 62, 69, 76),
}
_MOST_STRINGS = 12
_STRING = re.compile(r"([A-G])([#♯b♭]?)(\d?)")


def open_strings(instrument: Instrument) -> dict[int, int]:
    """The pitch of each string at the capo, by its number. An instrument with no tuning has a guitar's."""
    tuning = instrument.tuning or GUITAR_TUNING
    return {number: pitch + instrument.capo for number, pitch in enumerate(reversed(tuning), 1)}


def fret_for(pitch: int, string: int, instrument: Instrument) -> int | None:
    """The fret, counted from the capo. None if there is no such string, or it is tuned above the pitch."""
    open_pitch = open_strings(instrument).get(string)
    return None if open_pitch is None or pitch < open_pitch else pitch - open_pitch


def tuning_named(text: str) -> tuple[int, ...]:
    """The tuning of "guitar", "D2 A2 D3 G3 B3 E4" or "DADGAD". Raises ValueError."""
    if tuning := TUNINGS.get("-".join(text.lower().split())):
        return tuning
    names = re.sub(r"[\s,-]", "", text)
    strings = _STRING.findall(names)
    if _STRING.sub("", names) or not 2 <= len(strings) <= _MOST_STRINGS:
        raise ValueError(f"{text!r} is not {', '.join(TUNINGS)}, or a tuning such as DADGAD or 'G4 C4 E4 A4'")
    # With no octaves, the first string is near that of a bass or a guitar, and each is above the one before.
    floor = (BASS_TUNING if len(strings) < len(GUITAR_TUNING) else GUITAR_TUNING)[0] - 7
    pitches = []
    for step, sign, octave in strings:
        spelling = spelling_of(step, {"#": 1, "♯": 1, "b": -1, "♭": -1}.get(sign, 0))
        if octave:
            pitches.append(12 * (int(octave) + 1) + pitch_class_of(spelling_of(step)) + alter_of(spelling))
        else:
            pitches.append(floor + (pitch_class_of(spelling) - floor) % 12)
        floor = pitches[-1] + 1
    return tuple(pitches)
