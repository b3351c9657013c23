"""Writes one sound: its word, and the arts, graces and tweaks round it."""

from dataclasses import replace

from cnconvert.diagnostics import Place
from cnconvert.model import Event, Glide, GraceStyle, Mark, Note
from cnconvert.notations.counternote.dialects import BREATH, TIE
from cnconvert.notations.counternote.tweaks import tweak_text, usual_grace
from cnconvert.writers.counternote.chants import is_plainly_sung, takes_syllable
from cnconvert.writers.counternote.details import Details
from cnconvert.writers.counternote.marks import bang_is_a_hold, write_marks
from cnconvert.writers.counternote.note_tweaks import column, event_flags, playing_tweaks, sign_tweaks
from cnconvert.writers.counternote.pitches import write_notes
from cnconvert.writers.counternote.rhythm import Piece
from cnconvert.writers.counternote.rows import Row
from cnconvert.writers.counternote.written import Scene, Written

__all__ = ["Scene", "SoundWriter", "Written"]

# The commonest marks, which leave a sound's word as it is
_OFF_THE_WORD = (Mark.STACCATO, Mark.ACCENT, Mark.STACCATISSIMO, Mark.TENUTO, Mark.ROLL, Mark.FERMATA, Mark.MARCATO)
# Those whose signs depend on nothing but the sound's holds
_ALIKE_ON_ANY_SOUND = frozenset(_OFF_THE_WORD) - {Mark.ROLL, Mark.FERMATA}
_MARK_ORDER = {mark: index for index, mark in enumerate(Mark)}


class SoundWriter:
    """Writes the sounds of one voice, in order."""

    def __init__(self, scene: Scene, row: Row, named_slurs: dict[int, int], details: Details) -> None:
        self.scene, self.named_slurs, self.details = scene, named_slurs, details
        self.dialect = scene.dialect
        self._events = row.voice.events
        # The `id` of each event that may have no simple word. Where a tweak can run on, any may lack one.
        dressed = [
            event
            for event in self._events
            if (event.marks and (event.neighbour or event.second_neighbour or event.silent_marks))
            or (event.marks and not _ALIKE_ON_ANY_SOUND.issuperset(event.marks))
            or (event.graces or event.after_graces or event.tremolo or event.tremolo_to_next or event.glyphs)
            or (event.lyrics and not is_plainly_sung(event))
            or (event.cue or event.stemless)
            or (named_slurs and (event.slurs_opened or event.slurs_closed))
        ]
        self.dressed = set(map(id, dressed))
        if details.special:
            self.dressed.update(
                [id(event) for event in self._events for note in event.notes if id(note) in details.special]
            )
        self.is_usual = not details.may_run and not details.watches_ties and not any(map(event_flags, dressed))
        self._positions: dict[int, int] = {}

    def simple_word(self, event: Event) -> str | None:
        """The word of an event that needs nothing else, or only smooths and the commonest marks; most do."""
        if (
            event.graces
            or event.after_graces
            or event.tremolo
            or event.tremolo_to_next
            or event.glyphs
            or (event.marks and event.silent_marks)
            or (event.lyrics and not is_plainly_sung(event))
            or (event.marks and (event.neighbour or event.second_neighbour))
            or (event.marks and not _ALIKE_ON_ANY_SOUND.issuperset(event.marks))
        ):
            return None
        if event.slurs_opened or event.slurs_closed:
            slurs = event.slurs_opened + event.slurs_closed
            if event.neighbour or event.second_neighbour or not self.named_slurs.keys().isdisjoint(slurs):
                return None
        return self._plain_word(event) if event.notes else BREATH

    def _plain_word(self, event: Event) -> str | None:
        """The word of notes that have nothing but their pitches."""
        notes, details = event.notes, self.details
        if event.cue or event.stemless or details.running:
            return None
        first = notes[0]
        for note in notes:
            if id(note) in details.special:
                return None
        if first.tie_stop:
            return None if details.watches_ties else TIE
        return self.scene.namer.words[(first.pitch,) if len(notes) == 1 else tuple([note.pitch for note in notes])]

    def write(self, event: Event, piece: Piece, tweaks: list[str] | None = None) -> Written:
        """`tweaks` are further ones for the sound."""
        is_simple = event.notes and not event.neighbour and not event.second_neighbour
        for mark in event.marks:
            is_simple = is_simple and mark in _OFF_THE_WORD
        word = self._plain_word(event) if is_simple else None
        written = Written(word or BREATH, [*(tweaks or ())])
        self._write_sound(event, written, piece, has_word=word is not None)
        if event.graces or event.after_graces:
            own = self._inline(written.tweaks) + written.lead
            written.tweaks, written.lead = [], self._graces(event, written) + own
        return written

    def _write_sound(self, event: Event, written: Written, piece: Piece | None, has_word: bool = False) -> None:
        """`piece` is None for a grace note."""
        marks = sorted(set(event.marks), key=_MARK_ORDER.__getitem__) if len(event.marks) > 1 else [*event.marks]
        if event.notes and not has_word:
            self._write_notes(event, written, marks, is_grace=piece is None)
        if event.slurs_closed:
            written.closers += ")" * self._write_named_slurs("/slur", event.slurs_closed, written)
        if event.slurs_opened:
            written.lead += "(" * self._write_named_slurs("slur", event.slurs_opened, written)
        if marks or event.tremolo:
            write_marks(self.scene, event, written, marks, piece)
        if event.tremolo_to_next:
            written.tweaks.append("alternate")
        if event.marks or event.tremolo or event.silent_glide:
            written.tweaks += playing_tweaks(event)
        if event.glyphs or event.lyrics:
            written.tweaks += sign_tweaks(event)
        if event.lyrics and not takes_syllable(event) and any(lyric.text for lyric in event.lyrics):
            written.tweaks.append("sung")
        if not has_word and any(note.glide for note in event.notes):
            self._write_glide(event, written, is_grace=piece is None)

    def _write_notes(self, event: Event, written: Written, marks: list[Mark], is_grace: bool) -> None:
        if marks and Mark.TRILL_LINE in marks:
            marks.remove(Mark.TRILL_LINE)
        write_notes(self.scene, event, written, marks, is_grace)
        if is_grace:
            written.tweaks += self.details.of_grace(event)
        else:
            held = self._beside(event, -1) if event.notes[0].tie_stop else None
            written.tweaks += self.details.of_sound(event, held, self._beside(event, 1))

    def _write_glide(self, event: Event, written: Written, is_grace: bool) -> None:
        notes = event.notes
        if is_grace or len({note.glide for note in notes}) > 1:
            written.tweaks += column("glide", notes, lambda note: note.glide and note.glide.value)
            return
        following = self._beside(event, 1)
        falls = following and following.notes and _height(following.notes[-1]) < _height(notes[-1])
        written.arts += ("\\" if falls else "/") * (1 if notes[0].glide is Glide.SMOOTH else 2)

    def _beside(self, event: Event, step: int) -> Event | None:
        self._positions = self._positions or {id(other): index for index, other in enumerate(self._events)}
        index = self._positions[id(event)] + step
        return self._events[index] if 0 <= index < len(self._events) else None

    def _write_named_slurs(self, tweak: str, slurs: tuple[int, ...], written: Written) -> int:
        """Returns how many of the slurs are left for brackets."""
        named = self.named_slurs
        if not named or named.keys().isdisjoint(slurs):
            return len(slurs)
        numbers = sorted(named[slur] for slur in slurs if slur in named)
        written.tweaks += [f"{tweak} {number}" for number in numbers]
        return len(slurs) - len(numbers)

    def _graces(self, event: Event, host: Written) -> str:
        graces = [(single, False) for grace in event.graces for single in self._writable(grace)]
        graces += [(single, True) for grace in event.after_graces for single in self._writable(grace)]
        text, usual = "", usual_grace(len(graces))
        before = usual
        for grace, is_after in graces:
            style = grace.grace or usual
            # A single grace note's value and slash say how it is played; in a run they are only print.
            is_stated = self.scene.exact or (len(graces) == 1 and not style.slashed)
            tweaks = ["after"] * is_after
            if is_stated and style != (usual if is_after else before):
                tweaks.append(f"grace {style.value}" + " slashed" * style.slashed)
            elif not is_stated and not self.scene.is_plain:
                self._note_lost_style(style, usual, len(grace.notes))
            text, before = text + self._grace(grace, host, tweaks, is_alone=len(graces) == 1), style
        return text

    def _note_lost_style(self, style: GraceStyle, usual: GraceStyle, count: int) -> None:
        log, place = self.scene.log, Place(bar=self.scene.bar_number)
        if style.value != usual.value:
            message = "some grace notes get their usual printed value; --exact keeps theirs"
            log.note("lost-grace-value", message, place, count)
        if style.slashed != usual.slashed:
            log.note("lost-grace-slash", "grace notes in a run lose their slashes; --exact keeps them", place, count)

    def _grace(self, grace: Event, host: Written, tweaks: list[str], is_alone: bool) -> str:
        """One grace note, and the sign that links it to what follows."""
        written = Written(BREATH, tweaks)
        self._write_sound(grace, written, None)
        text = self._inline(written.tweaks) + written.lead + written.word + written.arts + written.closers
        is_bare = is_alone and text == written.word and not host.lead and not host.tweaks
        return text + ("!" if is_bare and bang_is_a_hold(self.dialect) else "^")

    def _inline(self, tweaks: list[str]) -> str:
        return "" if self.scene.is_plain else tweak_text(tweaks)

    def _writable(self, grace: Event) -> list[Event]:
        """A grace chord, or its notes one after another if no one word can say it."""
        notes = grace.notes
        if len(notes) == 1 or (
            not any(note.unpitched or note.cents for note in notes)
            and self.scene.namer.word(tuple(note.pitch for note in notes))
        ):
            return [grace]
        message = "grace chords that have no word are written a note at a time"
        self.scene.log.tally("grace-chord", message, Place(bar=self.scene.bar_number))
        return [
            replace(grace, notes=notes[:1]),
            *(Event(grace.onset, 0, [note], grace=grace.grace) for note in notes[1:]),
        ]


def _height(note: Note) -> float:
    return note.pitch + note.cents / 100
