"""Writes one sound: its word, and the arts, graces and tweaks round it."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import log2
from operator import attrgetter

from cnconvert.analysis.ornaments import neighbour
from cnconvert.diagnostics import Log, Place
from cnconvert.model import Event, Glide, Key, Mark, Note
from cnconvert.notations.counternote.dialects import BREATH, TIE, Dialect
from cnconvert.notations.counternote.holds import holds_for
from cnconvert.notations.counternote.raps import Rap
from cnconvert.notations.counternote.tweaks import ONWARDS, USUAL_TREMOLO, tweak_text, usual_grace
from cnconvert.notations.counternote.words import WordForm, read_word
from cnconvert.writers.counternote.chants import takes_syllable
from cnconvert.writers.counternote.naming import Namer, can_be_lone, nearest_drifts
from cnconvert.writers.counternote.note_tweaks import (
    any_has_details,
    column,
    detail_tweaks,
    exact_tweaks,
    has_details,
    runnable,
)
from cnconvert.writers.counternote.rhythm import FINER, Piece
from cnconvert.writers.counternote.rows import Row

_ORNAMENTS = {Mark.TRILL: "^^", Mark.UPPER_MORDENT: "^", Mark.LOWER_MORDENT: "^"}
# The commonest marks, which leave a sound's word as it is
_OFF_THE_WORD = (Mark.STACCATO, Mark.ACCENT, Mark.STACCATISSIMO, Mark.TENUTO, Mark.ROLL, Mark.FERMATA, Mark.MARCATO)
_PITCH = attrgetter("pitch")
_MARK_ORDER = {mark: index for index, mark in enumerate(Mark)}


@dataclass(slots=True)
class Written:
    """In order: `tweaks`, `lead`, `word`, `arts`, the holds, `after_holds`, `closers`."""

    word: str
    tweaks: list[str] = field(default_factory=list)
    lead: str = ""
    arts: str = ""
    after_holds: str = ""
    closers: str = ""
    holds: str | None = None  # in place of the piece's own
    is_plain: bool = False  # it must not be in a duplet


@dataclass(slots=True)
class Scene:
    """Where in the score a sound is written."""

    dialect: Dialect
    resolution: int
    raps: dict[Rap, str]
    guesses: dict[int, int] | None  # the spellings that a reader would guess; None unless exact
    log: Log
    namer: Namer
    key: Key | None = None
    bar_number: int = 0


class SoundWriter:
    """Writes the sounds of one voice, in order."""

    def __init__(self, scene: Scene, row: Row, named_slurs: dict[int, int]) -> None:
        self.scene, self.staff, self.named_slurs = scene, row.voice.staff, named_slurs
        self.has_details = any_has_details(row.notes)
        self.dialect = scene.dialect
        self._events = row.voice.events
        self._positions: dict[int, int] = {}
        self.running: set[str] = set()

    def bare_word(self, event: Event) -> str | None:
        """The word of an event that needs nothing else; most do."""
        notes = event.notes
        if (
            event.marks
            or event.slurs_opened
            or event.slurs_closed
            or event.graces
            or event.after_graces
            or event.tremolo
            or event.tremolo_to_next
            or (event.lyrics and not takes_syllable(event))
        ):
            return None
        if not notes:
            return BREATH
        return self._plain_word(event)

    def _plain_word(self, event: Event) -> str | None:
        """The word of notes that have nothing but their pitches."""
        notes = event.notes
        if event.cue or self.running or self.scene.guesses is not None:
            return None
        if self.has_details and any(map(has_details, notes)):
            return None
        if notes[0].tie_stop:
            return TIE
        return self.scene.namer.word((notes[0].pitch,) if len(notes) == 1 else tuple(map(_PITCH, notes)))

    def write(self, event: Event, piece: Piece) -> Written:
        is_simple = event.notes and not event.neighbour and all(mark in _OFF_THE_WORD for mark in event.marks)
        word = self._plain_word(event) if is_simple else None
        written = Written(word or BREATH)
        if event.notes and not word:
            self._write_runs(event, written)
        self._write_sound(event, written, piece, has_word=bool(word))
        if event.graces or event.after_graces:
            own = tweak_text(written.tweaks) + written.lead
            written.tweaks, written.lead = [], self._graces(event, written) + own
        return written

    def _write_runs(self, event: Event, written: Written) -> None:
        own = runnable(event)
        if own != self.running:
            written.tweaks += [f"/{name}" for name in sorted(self.running - own)]
            following = self._beside(event, 1)
            going_on = runnable(following) if following and following.notes else set()
            if following and following.notes and following.notes[0].tie_stop:
                # A bare `aa` would be read as more of the same, so it needs the run's end to say otherwise.
                going_on = own
            written.tweaks += [f"{name} {ONWARDS}" if name in going_on else name for name in sorted(own - self.running)]
            self.running = own & (self.running | going_on)

    def _write_sound(self, event: Event, written: Written, piece: Piece | None, has_word: bool = False) -> None:
        """`piece` is None for a grace note."""
        marks = sorted(set(event.marks), key=_MARK_ORDER.__getitem__) if len(event.marks) > 1 else [*event.marks]
        if event.notes and not has_word:
            if Mark.TRILL_LINE in marks:
                marks.remove(Mark.TRILL_LINE)
            written.tweaks += [] if piece else sorted(runnable(event) - {"cue"})
            self._write_notes(event, written, marks, is_grace=piece is None)
        if event.slurs_opened or event.slurs_closed:
            self._write_slurs(event, written)
        if marks or event.tremolo:
            self._write_marks(event, written, marks, piece)
        if event.tremolo_to_next:
            written.tweaks.append("alternate")
        if event.lyrics and not takes_syllable(event) and any(lyric.text for lyric in event.lyrics):
            written.tweaks.append("sung")
        if not has_word and any(note.glide for note in event.notes):
            self._write_glide(event, written, is_grace=piece is None)

    def _write_notes(self, event: Event, written: Written, marks: list[Mark], is_grace: bool) -> None:
        notes = event.notes
        is_detailed = any(map(has_details, notes))
        raps = [self.scene.raps[Rap(note.pitch, note.name)] for note in notes if note.unpitched]
        if notes[0].tie_stop:
            written.word = TIE
        elif raps:
            pitched = [note for note in notes if not note.unpitched]
            if pitched:
                self._write_pitches(pitched, written)
            written.word = self.dialect.sync.join(raps + [written.word] * bool(pitched))
        elif not (is_detailed or Mark.HARMONIC in marks) or not self._write_node(notes, written, marks):
            self._write_pitches(notes, written)
        has_lick = bool(marks) and not is_grace and not raps and self._write_ornament(event, written, marks)
        if event.neighbour and not has_lick:
            written.tweaks.append(f"neighbour {event.neighbour}")
        if is_detailed:
            if not written.arts.startswith("*") and not notes[0].tie_stop:
                written.tweaks += column("partial", notes, lambda note: note.partial or None)
            if any(note.bend for note in notes) and (has_lick or is_grace or not self._write_bend(notes, written)):
                written.tweaks += column("bend", notes, lambda note: f"{note.bend:g}" if note.bend else None)
            written.tweaks += detail_tweaks(event)
        if self.scene.guesses is not None:
            before = self._beside(event, -1) if notes[0].tie_stop else None
            written.tweaks += exact_tweaks(event, self.scene.guesses, self.staff, before)

    def _write_pitches(self, notes: list[Note], written: Written) -> None:
        namer, note = self.scene.namer, notes[0]
        word = None
        if len(notes) == 1 and note.cents:
            for pitch, drift in nearest_drifts(note.pitch, note.cents):
                if word := namer.drifted(pitch, drift):
                    cents = round(note.cents + 100 * (note.pitch - pitch), 2)
                    written.tweaks += [] if cents == drift else [f"cents {cents:g}"]
                    break
        else:
            word = namer.word(tuple(note.pitch for note in notes))
        written.word = word or self._within_reach(note.pitch)

    def _within_reach(self, pitch: int) -> str:
        message = f"notes beyond the range of Counternote {self.dialect.version} are moved by octaves"
        self.scene.log.tally("out-of-range", message, Place(bar=self.scene.bar_number))
        words = (self.scene.namer.word((near,)) for near in range(pitch, 60, 12 if pitch < 60 else -12))
        return next(filter(None, words))

    def _write_node(self, notes: list[Note], written: Written, marks: list[Mark]) -> bool:
        """A harmonic whose number is not known is written as the octave's."""
        partial = notes[0].partial or (2 if Mark.HARMONIC in marks else 0)
        if len(notes) > 1 or notes[0].cents or not 0 < partial <= 64:
            return False
        played = notes[0].pitch - round(12 * log2(partial))
        word = self.scene.namer.word((played,)) if played >= 0 else None
        if word:
            written.word, written.arts = word, f"*{partial}"
            marks[:] = [mark for mark in marks if mark is not Mark.HARMONIC]
        return bool(word)

    def _write_ornament(self, event: Event, written: Written, marks: list[Mark]) -> bool:
        mark = next((mark for mark in marks if mark in _ORNAMENTS), None)
        if mark is None:
            return False
        step = neighbour(event, self.scene.key, upward=mark is not Mark.LOWER_MORDENT)
        if mark is Mark.TRILL and event.neighbour:
            step = event.neighbour
        if not can_be_lone(step) or event.notes[-1].cents or not 12 < event.notes[-1].pitch < 108:
            return False
        marks.remove(mark)
        written.arts += _ORNAMENTS[mark] + self.scene.namer.letter(event.notes[-1].pitch + step)
        return True

    def _write_bend(self, notes: list[Note], written: Written) -> bool:
        namer, note = self.scene.namer, notes[0]
        reading = read_word(written.word, namer.setting)
        if len(notes) > 1 or note.cents or written.arts or note.tie_stop or note.unpitched or reading is None:
            return False
        semitones, cents = divmod(round(note.bend * 100) + 42, 100)
        pitch, drift = next(nearest_drifts(note.pitch + semitones, cents - 42))
        target = namer.drifted(pitch, drift) if 100 * (pitch - note.pitch) + drift == round(note.bend * 100) else None
        goal = read_word(target, namer.setting) if target and 0 <= pitch < 128 else None
        # After a tone, a span would be read as an interval.
        if goal is None or (reading.form, goal.form) == (WordForm.TONE, WordForm.SPAN):
            return False
        written.arts += ("/" if note.bend > 0 else "\\") + str(target)
        return True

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

    def _write_slurs(self, event: Event, written: Written) -> None:
        named = self.named_slurs
        for name, slurs in (("/slur", event.slurs_closed), ("slur", event.slurs_opened)):
            if slurs:
                numbers = [named[slur] for slur in slurs if slur in named] if named else []
                if name == "slur":
                    written.lead += "(" * (len(slurs) - len(numbers))
                else:
                    written.closers += ")" * (len(slurs) - len(numbers))
                if numbers:
                    written.tweaks += [f"{name} {number}" for number in sorted(numbers)]

    def _write_marks(self, event: Event, written: Written, marks: list[Mark], piece: Piece | None) -> None:
        if event.tremolo:
            written.arts += "!!"
            written.tweaks += [] if event.tremolo == USUAL_TREMOLO else [f"trem {min(8, max(1, event.tremolo))}"]
        for mark in marks:
            if not self._write_sign(mark, event, written, piece):
                extra = Fraction(event.fermata_extra, self.scene.resolution) if mark is Mark.FERMATA else 0
                written.tweaks.append(f"{mark.value} +{extra}" if extra > 0 else mark.value)

    def _write_sign(self, mark: Mark, event: Event, written: Written, piece: Piece | None) -> bool:
        """Writes the version's own sign for a mark, if it has one that can stand here."""
        dialect, can_be_plain = self.dialect, piece is not None and not piece.slots
        is_knit = len(event.notes) > 1 and written.word != TIE and written.word.isalpha()
        if mark is Mark.ACCENT:
            written.lead += dialect.bang
        elif mark is Mark.STACCATO and (can_be_plain or not _bang_is_a_hold(dialect)):
            written.arts += dialect.bang
            written.is_plain |= _bang_is_a_hold(dialect)
        elif mark is Mark.STACCATISSIMO and can_be_plain:
            written.after_holds, written.is_plain = dialect.bang, True
        elif mark is Mark.VIBRATO:
            written.arts += "~"
        elif mark is Mark.FERMATA and piece:
            return self._write_stay(event, written, piece)
        elif mark is Mark.ROLL and is_knit and dialect.has_keys:
            written.lead += "&"
        elif mark is Mark.ROLL_DOWN and is_knit and dialect.has_keys:
            written.arts += "&"
        elif mark is Mark.ROLL and is_knit and piece and "^" not in written.arts:
            written.arts = "^" + written.arts
        else:
            return False
        return True

    def _write_stay(self, event: Event, written: Written, piece: Piece) -> bool:
        if self.dialect.special_holds:
            if piece.slots or piece.loose or piece.after != "." or written.after_holds or event.fermata_extra:
                return False
            written.holds = "?"
        elif piece.slots:
            written.arts += "" if event.fermata_extra else "?"
            return not event.fermata_extra
        else:
            extra = holds_for(min(1024, max(0, event.fermata_extra) * FINER // self.scene.resolution))
            written.after_holds, written.is_plain = f"?{extra}{written.after_holds}", True
        return True

    def _graces(self, event: Event, host: Written) -> str:
        graces = [(single, False) for grace in event.graces for single in self._writable(grace)]
        graces += [(single, True) for grace in event.after_graces for single in self._writable(grace)]
        text, style = "", usual_grace(len(graces))
        for grace, is_after in graces:
            written = Written(BREATH, ["after"] * is_after)
            self._write_sound(grace, written, None)
            # A single grace note's value and slash say how it is played; in a run they are only print.
            if len(graces) == 1 and grace.grace and not grace.grace.slashed and grace.grace != style:
                written.tweaks.append(f"grace {grace.grace.value}")
            word = tweak_text(written.tweaks) + written.lead + written.word
            is_bare = word == written.word and not written.arts + written.closers and len(graces) == 1
            link = "!" if is_bare and _bang_is_a_hold(self.dialect) and not host.lead and not host.tweaks else "^"
            text += word + written.arts + written.closers + link
        return text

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


def _bang_is_a_hold(dialect: Dialect) -> bool:
    """Whether a `!` after a sound, with no hold to follow, makes it a grace note."""
    return dialect.special_holds and dialect.bang == "!"
