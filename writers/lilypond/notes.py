"""One note, chord or rest, with what hangs on it."""

import re
from enum import Enum, auto

from cnconvert.model import AccidentalStyle, Event, Glide, Mark, Note, Notehead
from cnconvert.model.pitch import spelling_of
from cnconvert.notations.fretboards import fret_for
from cnconvert.notations.general_midi import drum, drum_at
from cnconvert.notations.lilypond import ARTICULATIONS, BREAKS, DRUM_NAMES, HEAD_STYLES, SHORT_ARTICULATIONS
from cnconvert.writers.lilypond.lanes import Sheet
from cnconvert.writers.lilypond.text import string
from cnconvert.writers.lilypond.values import Relative, letter_place, note_name, writable
from cnconvert.writers.measures.pitches import LETTERS, Head, position_of

Heads = dict[int, Head]  # the written pitches of a bar, by the `id` of each note

_BENDS_AFTER = {Mark.DOIT: r"\bendAfter #+4 ", Mark.FALL: r"\bendAfter #-4 "}
_OPENINGS = {
    Mark.ROLL_DOWN: r"\once \arpeggioArrowDown",
    Mark.NO_ROLL: r"\once \arpeggioBracket",
    Mark.DASHED_SLUR: r"\once \slurDashed",
    Mark.DASHED_TIE: r"\once \tieDashed",
}
MARKS = frozenset({*ARTICULATIONS, *BREAKS, *_BENDS_AFTER, *_OPENINGS, Mark.TRILL_LINE})
_GLIDES = (None, Glide.SMOOTH, Glide.STEPPED)  # a chord has the last that any of its notes has
_FORCED = {AccidentalStyle.PLAIN: "!", AccidentalStyle.PARENTHESES: "?"}


class Kind(Enum):
    STAFF = auto()
    DRUMS = auto()
    TAB = auto()


def drum_key(note: Note) -> int:
    """The note's own, or that of the drum that it is written like."""
    return note.pitch if note.pitch in DRUM_NAMES else drum_at(*drum(note.pitch)[1:])


class NoteWriter:
    """Writes a voice's events in order, since each pitch is relative to the one before."""

    def __init__(self, sheet: Sheet, part_number: int, kind: Kind, strings: int) -> None:
        self.relative = Relative()
        self._sheet, self._part_number, self._kind, self._strings = sheet, part_number, kind, strings
        self._instrument = sheet.movement.parts[part_number].instrument

    def text(self, event: Event, value: str, heads: Heads, tied: set[int]) -> str:
        """`tied` has the `id` of each note whose tie is written."""
        if not event.notes:
            return "r" + value + self.marks(event)
        all_tied = all(id(note) in tied for note in event.notes)
        words, first_place = [], None
        for note in event.notes:
            before, pitch, after = self._note(note, event, heads)
            first_place = self.relative.last if first_place is None else first_place
            words.append((before, pitch, after + "~" * (id(note) in tied and not all_tied)))
        self.relative.last = first_place
        if len(words) == 1:
            before, pitch, after = words[0]
            body = before + pitch + value + after
        else:
            body = "<" + " ".join(map("".join, words)) + ">" + value
        return body + "~" * all_tied + self.marks(event)

    def openings(self, event: Event) -> list[str]:
        """The commands that come before the event."""
        commands = [_OPENINGS[mark] for mark in event.marks if mark in _OPENINGS]
        if event.notes and all(note.hidden for note in event.notes):
            commands.append(r"\once \hideNotes")
        if event.stemless:
            commands.append(r"\once \omit Stem \once \omit Flag")
        if any(note.glide is Glide.STEPPED for note in event.notes) and self._kind is Kind.STAFF:
            commands.append(r"\once \override Glissando.style = #'trill")
        return commands

    def marks(self, event: Event) -> str:
        text = ""
        for mark in event.marks:
            if mark in SHORT_ARTICULATIONS:
                text += "-" + SHORT_ARTICULATIONS[mark]
            elif mark in (Mark.ROLL_DOWN, Mark.NO_ROLL):
                text += r"\arpeggio"
            elif mark in ARTICULATIONS and not (mark is Mark.TRILL and Mark.TRILL_LINE in event.marks):
                text += "\\" + ARTICULATIONS[mark]
            text += _BENDS_AFTER.get(mark, "")
        for note in event.notes if any(note.glide for note in event.notes) else ():
            if note.glide is not max((other.glide for other in event.notes), key=_GLIDES.index):
                message = "a glide from some of a chord's notes is written for all of them"
                self._sheet.note("spread-glide", message, event.onset, self._part_number)
        return text + r"\glissando" * any(note.glide for note in event.notes)

    def _note(self, note: Note, event: Event, heads: Heads) -> tuple[str, str, str]:
        """What stands before its pitch, the pitch, and what follows it."""
        before = r"\single \hideNotes " if note.hidden and not all(other.hidden for other in event.notes) else ""
        before += r"\tweak font-size #-3 " * note.small
        head = note.head or (drum(note.pitch).head if note.unpitched and self._kind is not Kind.DRUMS else None)
        if head in HEAD_STYLES and head:
            before += (
                r"\deadNote " if head is Notehead.CROSS and self._strings else rf"\tweak style #'{HEAD_STYLES[head]} "
            )
        elif head and head is not Notehead.GHOST:
            self._lose("notehead", "a notehead of this shape is", event)
        before += r"\parenthesize " * (note.bracketed or head is Notehead.GHOST)
        after = r"\repeatTie" * note.tie_from_jump + r"\laissezVibrer" * note.tie_to_jump
        if note.fingering:
            is_digit = re.fullmatch("[0-9]", note.fingering)
            after += f"-{note.fingering}" if is_digit else rf"\finger {string(note.fingering)}"
        if note.string and note.string <= (self._strings or note.string) and not note.unpitched:
            after += f"\\{note.string}"
        if note.fret is not None and not (self._strings and note.string):
            self._lose("string", "a fret with no tablature is", event)
        elif note.fret is not None and note.string and note.fret != fret_for(note.pitch, note.string, self._instrument):
            self._lose("string", "a fret that does not give the note's pitch, as a harmonic's, is", event)
        return before, self._pitch(note, event, heads), after

    def _pitch(self, note: Note, event: Event, heads: Heads) -> str:
        if self._kind is Kind.DRUMS:
            if note.pitch not in DRUM_NAMES:
                self._lose("unpitched", "a drum that General MIDI lacks is written as one like it, and is", event)
            return DRUM_NAMES[drum_key(note)][0]
        if note.unpitched:
            self._lose("unpitched", "a drum among pitched notes is written as a pitch, and is", event)
            if note.head is Notehead.NORMAL:
                self._lose("notehead", "the plain head of such a drum is", event)
            place = position_of(note)
            return note_name(spelling_of(LETTERS[place % 7])) + self.relative.marks(place)
        head = heads[id(note)]
        spelling, quarter_tones = writable(head.spelling), None
        if note.cents:
            if head.accidental.quarter_tones % 2 and spelling == head.spelling:
                quarter_tones = head.accidental.quarter_tones
            if quarter_tones is None or abs(note.cents) != 50:
                self._lose("microtone", "a microtone finer than a quarter tone is", event)
        if note.accidental and note.accidental not in _FORCED:
            self._lose("bracketed-accidental", "an accidental's square brackets, or its place above, are", event)
        forced = _FORCED.get(note.accidental, "?") if note.accidental else ""
        return note_name(spelling, quarter_tones) + self.relative.marks(letter_place(head.pitch, spelling)) + forced

    def _lose(self, kind: str, what: str, event: Event) -> None:
        self._sheet.lose(kind, what, event.onset, self._part_number)
