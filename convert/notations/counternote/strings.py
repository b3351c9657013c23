"""The strings and frets that a `fretted` staff leaves unsaid. Released text relies on this rule: never change it."""

from collections.abc import Sequence

from cnconvert.model import Instrument, Note
from cnconvert.notations.fretboards import fret_for, open_strings

NONE_AT_ALL = -1  # as a string or a fret, from `string no`
_HIGHEST_OPEN_POSITION = 5  # up to this fret, the hand goes back to the lowest fret that it can


class Hand:
    """Follows one voice. A pitch stays on the string that it last had, and a new one goes to the nearest."""

    def __init__(self, instrument: Instrument) -> None:
        self.instrument, self.open_strings = instrument, open_strings(instrument)
        self.last_strings: dict[int, int] = {}  # by pitch
        self.fret = 0  # the last that was stopped

    def strings(self, notes: Sequence[Note], stated: Sequence[int | None]) -> list[int | None]:
        """For notes that are struck together, from low to high. The highest chooses first."""
        chosen = list(stated)
        for index in reversed(range(len(notes))):
            pitch = notes[index].pitch
            if chosen[index] is None:
                free = [string for string, low in self.open_strings.items() if low <= pitch and string not in chosen]
                chosen[index] = min(free, key=lambda string: self._effort(pitch, string), default=None)
        return [None if string == NONE_AT_ALL else string for string in chosen]

    def fret_of(self, note: Note) -> int | None:
        """The fret that gives its pitch on its string."""
        return None if note.string is None else fret_for(note.pitch, note.string, self.instrument)

    def play(self, notes: Sequence[Note]) -> None:
        for note in notes:
            if note.string is not None:
                self.last_strings[note.pitch] = note.string
            self.fret = note.fret or self.fret

    def complete(self, notes: Sequence[Note]) -> None:
        """Gives the notes the strings and frets that they lack, and plays them."""
        for note, string in zip(notes, self.strings(notes, [note.string for note in notes]), strict=True):
            note.string = string
            if note.fret is None:
                note.fret = self.fret_of(note)
            elif note.fret == NONE_AT_ALL:
                note.fret = None
        self.play(notes)

    def _effort(self, pitch: int, string: int) -> tuple[bool, int, int]:
        fret = pitch - self.open_strings[string]
        position = self.fret if self.fret > _HIGHEST_OPEN_POSITION else 0
        return string != self.last_strings.get(pitch), abs(fret - position), fret


def struck_pitches(notes: Sequence[Note]) -> list[Note]:
    """Those of a sound's notes that take a string."""
    return [note for note in notes if not note.tie_stop and not note.unpitched]
