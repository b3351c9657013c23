"""Strings and frets for the notes on a tablature staff that do not give their own."""

from collections.abc import Sequence

from cnconvert.model import Instrument, Note
from cnconvert.notations.fretboards import open_strings

Stop = tuple[int | None, int | None]  # string, from the highest, and fret


def stops(notes: Sequence[Note], instrument: Instrument) -> list[Stop]:
    """For each note of a chord, the lowest fret on a string that no higher note has taken."""
    strings = open_strings(instrument)
    taken = {note.string for note in notes}
    found: list[Stop] = []
    for note in reversed(notes):
        string, fret = note.string, note.fret
        if string is None:
            reachable = [number for number, pitch in strings.items() if pitch <= note.pitch] or [len(strings)]
            free = [number for number in reachable if number not in taken] or reachable
            string = min(free, key=lambda number: abs(note.pitch - strings[number] - (fret or 0)))
            taken.add(string)
        if fret is None and string in strings:
            fret = max(0, note.pitch - strings[string])
        found.append((string, fret))
    return found[::-1]
