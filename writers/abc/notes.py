"""One note, chord or rest as text, with its decorations, grace notes, slurs and ties."""

from fractions import Fraction
from functools import lru_cache
from itertools import pairwise

from cnconvert.model import Event, Mark, Note
from cnconvert.model.walk import bar_index
from cnconvert.notations.abc import GLIDES, MARK_NAMES, SYMBOLS, usual_grace_value
from cnconvert.writers.abc.pitches import Speller
from cnconvert.writers.abc.rows import Row
from cnconvert.writers.abc.staves import Setting
from cnconvert.writers.measures.report import Reporter

# The symbols that the standard defines and every program knows
_SHORT = {name: symbol for symbol, name in SYMBOLS.items() if symbol in ".Huv"}
_NAMES = {mark: names.split()[0] for mark, names in MARK_NAMES.items() if mark is not Mark.TRILL}
_DECORATIONS = {mark: _SHORT.get(name, f"!{name}!") for mark, name in _NAMES.items()} | {Mark.PORTATO: "!tenuto!."}
_GLIDE_SIGNS = {glide: sign for sign, glide in GLIDES.items()}


@lru_cache(maxsize=1024)
def length_text(top: int, bottom: int) -> str:
    """A multiple of the unit length."""
    length = Fraction(top, bottom)
    if length.denominator == 1:
        return "" if length == 1 else str(length)
    return {2: "/"}.get(length.denominator, f"/{length.denominator}") if length.numerator == 1 else str(length)


class NoteWriter:
    """Writes the events of one row, in order."""

    def __init__(self, row: Row, speller: Speller, is_folk_tune: bool, report: Reporter) -> None:
        self._row, self._speller, self.report = row, speller, report
        self._decorations = _DECORATIONS | ({Mark.TURN: "~"} if is_folk_tune else {})
        self._waiting = ""  # ends on the next note what the last one began
        self._trill_signs = _trill_signs(row.events)
        # abc2midi takes only one group of grace notes between two notes of a bar.
        bars = report.movement.bars
        graced = (event.onset for event in row.events if event.graces)
        self._graced = {onset for onset in graced if onset > bars[bar_index(bars, onset)].start}
        self._carried: tuple[Event, ...] = ()  # grace notes that go with those of the next note
        self._alternation: Event | None = None  # the first note of a two-note tremolo, until the second comes
        self.key_changes: list[tuple[int, Setting]] = []  # still to come in this bar, the earliest last

    def text(self, event: Event, length: str) -> str:
        while self.key_changes and self.key_changes[-1][0] <= event.onset:
            self._speller.change_key(self.key_changes.pop()[1])
        graces = (*self._carried, *event.graces) if self._carried else event.graces
        self._carried = ()
        text = self._graces(graces) if graces else ""
        text += self._event(event, length)
        if event.after_graces and event.end in self._graced:
            message = "grace notes after a note join those before the next in ABC"
            self.report.note("moved-grace", message, event.onset, self._row.part)
            self._carried = event.after_graces
            return text
        # Grace notes before a spacer belong to the note before them.
        return text + self._graces(event.after_graces) + "y" if event.after_graces else text

    def _graces(self, graces: tuple[Event, ...]) -> str:
        usual = usual_grace_value(len(graces))
        slash = "/" if graces[0].grace and graces[0].grace.slashed else ""
        texts = (
            self._event(grace, length_text(usual, max(1, grace.grace.value) if grace.grace else usual))
            for grace in graces
        )
        return "{" + slash + "".join(texts) + "}"

    def _event(self, event: Event, length: str) -> str:
        opening = "(" * len(event.slurs_opened)
        if opening and Mark.DASHED_SLUR in event.marks:
            opening = opening[1:] + ".("
        marks = (
            self._marks(event)
            if event.marks or event.tremolo or self._waiting or self._alternation or event.tremolo_to_next
            else ""
        )
        if len(event.notes) == 1:
            opening += self._own_signs(event.notes[0], event)
        return opening + marks + self._heads(event, length) + ")" * len(event.slurs_closed)

    def _marks(self, event: Event) -> str:
        text = ""
        if event.notes and not event.grace:
            text, self._waiting = self._waiting, ""
            text += self._tremolo(event)
        marks = event.marks
        if Mark.TRILL in marks or Mark.TRILL_LINE in marks:
            text += self._trill(event)
        # abc2midi takes the one-letter signs only straight before the note.
        names = self._decorations if len(event.notes) == 1 else _DECORATIONS
        signs = [names.get(mark, "") for mark in marks]
        if Mark.STACCATO in marks and any(note.tie_start for note in event.notes):
            signs[signs.index(".")] = "!dot!"  # abc2midi would shorten the note, and then lose the tie
        return text + "".join(sorted(signs, key=lambda sign: (not sign.endswith("!"), len(sign) == 1)))

    def _tremolo(self, event: Event) -> str:
        """The sign of an alternation stands on its second note, which has to be as long as the first."""
        first, self._alternation = self._alternation, None
        if first and (first.end, first.length) == (event.onset, event.length):
            return f"!trem{self._strokes(first, 4)}!"
        if first:
            message = "alternations between notes of unlike values are not kept in ABC"
            self.report.warn("lost-tremolo", message, first.onset, self._row.part)
        if event.tremolo_to_next:
            self._alternation = event
            return ""
        return f"!{'/' * self._strokes(event, 3)}!" if event.tremolo > 0 else ""

    def _strokes(self, event: Event, most: int) -> int:
        if not 1 <= event.tremolo <= most:
            message = "tremolos with unusual numbers of strokes get the nearest that ABC has"
            self.report.warn("lost-tremolo", message, event.onset, self._row.part)
        return min(most, max(1, event.tremolo))

    def _trill(self, event: Event) -> str:
        """`!trill(!` is a trill with a wavy line, and the only kind that abc2midi takes on a chord."""
        line = "" if event.grace else self._trill_signs.get(event.onset, "")
        if Mark.TRILL not in event.marks:
            if line.startswith("!trill(!"):
                self.report.warn("lost-trill-line", "a wavy line becomes a trill in ABC", event.onset, self._row.part)
            return line
        if line.startswith("!trill(!"):
            return line
        if len(event.notes) < 2:
            return line + "!trill!" if len(event.marks) > 1 + (Mark.TRILL_LINE in event.marks) else line + "T"
        message = "a trilled chord gets a wavy line in ABC"
        self.report.note("added-trill-line", message, event.onset, self._row.part)
        return "!trill(!!trill)!"

    def _heads(self, event: Event, length: str) -> str:
        notes = event.notes
        if len(notes) > 1 and any(note.tie_stop for note in notes):
            notes = sorted(notes, key=lambda note: (note.pitch, not note.tie_stop))  # a tie takes the first of a unison
        names = self._speller.names(notes, event.grace is not None)
        if not notes:
            return "z" + length
        if len(notes) == 1:
            return f"{names[0]}{length}{'-' * (notes[0].tie_start or notes[0].tie_to_jump)}"
        is_tied = all(note.tie_start or note.tie_to_jump for note in notes)
        heads = (
            self._own_signs(note, event) + name + "-" * ((note.tie_start or note.tie_to_jump) and not is_tied)
            for note, name in zip(notes, names, strict=True)
        )
        return f"[{''.join(heads)}]{length}{'-' * is_tied}"

    def _own_signs(self, note: Note, event: Event) -> str:
        text = "!invisible!" if note.hidden else ""
        if note.glide:
            sign = _GLIDE_SIGNS[note.glide]
            text += f"!{sign}(!"
            self._waiting += "" if f"!{sign})!" in self._waiting else f"!{sign})!"
        for finger in note.fingering.split():
            if finger in ("0", "1", "2", "3", "4", "5"):
                text += f"!{finger}!"
            else:
                self.report.warn(
                    "lost-fingering", "fingerings other than 0 to 5 are not kept in ABC", event.onset, self._row.part
                )
        return text


def _trill_signs(events: list[Event]) -> dict[int, str]:
    """By onset, where each wavy line starts and ends."""
    signs: dict[int, str] = {}
    wavy = [event if event.marks and event.notes and Mark.TRILL_LINE in event.marks else None for event in events]
    for before, event in pairwise([None, *wavy, None]):
        goes_on = before and event and event.onset == before.end and Mark.TRILL not in event.marks
        if before and not goes_on:
            signs[before.onset] = signs.get(before.onset, "") + "!trill)!"
        if event and not goes_on:
            signs[event.onset] = "!trill(!"
    return signs
