"""The <note>, <chord> and <rest> elements of one part."""

from collections.abc import Sequence

from cnconvert.analysis.rhythm.beams import grace_values
from cnconvert.analysis.rhythm.values import Piece
from cnconvert.losses.kinds import code_of
from cnconvert.model import ELISION, AccidentalStyle, Event, Lyric, Note, Notehead, Syllabic
from cnconvert.model.pitch import alter_of, nearest_spelling, octave_of, step_of
from cnconvert.notations.general_midi import drum
from cnconvert.notations.mei import ACCIDENTALS, BOTTOM_LINE, ENCLOSURES, HEADS, VALUES, names_of
from cnconvert.writers.measures.layout import BarVoice
from cnconvert.writers.measures.pitches import BarHeads, position_of
from cnconvert.writers.mei.markup import inline, tag, text
from cnconvert.writers.mei.sheet import PartPlan, Sheet
from cnconvert.writers.mei.signs import Signs, articulations

_VALUES, _WRITTEN, _HEADS, _ENCLOSURES = names_of(VALUES), names_of(ACCIDENTALS), names_of(HEADS), names_of(ENCLOSURES)
_GESTURAL = _WRITTEN | {4: "ss", 1: "sd", 3: "su", -1: "fu", -3: "fd"}
_PLAIN_HEADS = (None, Notehead.GHOST, Notehead.NONE)
_POSITIONS = {Syllabic.BEGIN: "i", Syllabic.MIDDLE: "m", Syllabic.END: "t", Syllabic.SINGLE: "s"}
_HALF_TIES = {(False, False): None, (False, True): "i", (True, False): "t", (True, True): "m"}
_QUARTER, _FINEST = 2, max(VALUES.values())
_MOST_ALTERATION = 3

Attributes = dict[str, object]


class NoteWriter:
    """Call `open_bar`, and then `piece` for each piece of each voice in order."""

    def __init__(self, sheet: Sheet, plan: PartPlan) -> None:
        self._sheet, self._plan = sheet, plan
        self.signs = Signs(sheet, plan)
        self._index = 0
        self._heads = BarHeads((), plan.measures[0].setting, {})

    def open_bar(self, index: int) -> None:
        self._index = index
        self._heads = self._plan.measures[index].heads()

    def piece(self, voice: BarVoice, index: int, in_beam: bool) -> tuple[list[str], list[str], list[str]]:
        """The grace notes before it, its own lines, and the grace notes after it."""
        piece = voice.pieces[index]
        event = voice.held[piece.span]
        first, last = piece.first, piece.last
        timing: Attributes = {} if voice.bar_rest else {"dur": _VALUES[piece.value], "dots": piece.dots or None}
        if voice.staff != voice.home and not (event and event.notes):
            timing["staff"] = self._plan.first_staff + voice.staff
        names = ("mRest", "mSpace") if voice.bar_rest else ("rest", "space")
        if event is None:
            return [], [inline(names[piece.offset in voice.hidden], **timing)], []
        before = self._graces(event.graces, voice, in_beam) if first and event.graces else []
        tick = self._sheet.movement.bars[self._index].start + piece.offset
        if event.notes:
            own = self._chord(event, voice, timing, range(tick, tick + piece.length), first, last)
        elif piece.offset in voice.hidden:
            own = [inline(names[1], **timing)]
        else:
            own = [inline(names[0], id=(name := self._sheet.new_id()), **timing, cue=event.cue or None)]
            self.signs.add(event, name, (), voice, self._index, first)
            if first and (event.lyrics or event.marks):
                self._lose_signs_of_a_rest(event)
        after = self._graces(event.after_graces, voice, in_beam) if last and event.after_graces else []
        return before, own, after and tag("graceGrp", after, attach="pre")

    def with_tremolo(self, lines: list[str], event: Event, piece: Piece) -> list[str]:
        if event.tremolo_to_next:
            self._lose("tremolo", "alternations between notes of unlike values", event)
        if not event.tremolo:
            return lines
        return tag("bTrem", lines, unitdur=_VALUES[min(_FINEST, max(_QUARTER, piece.value) + event.tremolo)])

    def _verses(self, event: Event) -> str:
        for lyric in event.lyrics:
            if lyric.extend and not lyric.syllabic.ends_word:
                message = "inside a word, a hyphen takes the place of a melisma line in MEI"
                self._sheet.report.note("lost-melisma", message, event.onset, self._plan.part)
        return "".join(map(_verse, event.lyrics))

    def _lose(self, kind: str, what: str, event: Event) -> None:
        self._sheet.lose(kind, what, event.onset, self._plan.part)

    def _lose_signs_of_a_rest(self, event: Event) -> None:
        for _ in event.lyrics:
            self._lose("lyric", "syllables on rests", event)
        for mark in event.marks:
            if articulations(Event(0, 0, marks=(mark,)), True, True):
                self._lose(code_of(mark).removeprefix("lost-"), "articulations on rests", event)

    def _graces(self, graces: Sequence[Event], voice: BarVoice, in_beam: bool) -> list[str]:
        lines, values = [], grace_values(graces)
        for grace, (value, _) in zip(graces, values, strict=True):
            is_slashed = grace.grace and grace.grace.slashed
            timing: Attributes = {"dur": _VALUES[value], "grace": "unacc" if is_slashed else "acc"}
            lines += self._chord(grace, voice, timing, range(grace.onset, grace.onset), True, True)
        return tag("beam", lines) if all(beams for _, beams in values) and not in_beam else lines

    def _chord(
        self, event: Event, voice: BarVoice, timing: Attributes, ticks: range, first: bool, last: bool
    ) -> list[str]:
        names = [self._sheet.new_id() for _ in event.notes]
        is_chord = len(names) > 1
        name = self._sheet.new_id() if is_chord else names[0]
        shared = timing
        if event.marks or event.cue or event.stemless:
            shared = timing | {
                "artic": articulations(event, first, last) or None,
                "cue": event.cue or None,
                "stem_visible": False if event.stemless else None,
            }
        verses = self._verses(event) if first and event.lyrics else ""
        lines = []
        for note, own in zip(event.notes, names, strict=True):
            staff = voice.staff_of(note)
            given, children = self._pitch(note, event, self.signs.octaves(staff, ticks, own, self._index), first)
            if staff != voice.home:
                given["staff"] = self._plan.first_staff + staff
            given |= self._look(note, event)
            if note.tie_to_jump or note.tie_from_jump:
                given["tie"] = _HALF_TIES[note.tie_from_jump and first, note.tie_to_jump and last]
            lines.append(inline("note", children + verses, id=own, **({} if is_chord else shared) | given))
            verses = ""
        self.signs.add(event, name, names, voice, self._index, first, self._heads.ornaments.get(id(event)))
        return tag("chord", lines, id=name, **shared) if is_chord else lines

    def _pitch(self, note: Note, event: Event, octaves: int | None, first: bool) -> tuple[Attributes, str]:
        """Every note states its accidental, as @accid or else as @accid.ges, so no reader has to work one out."""
        if note.unpitched:
            return {"loc": position_of(note) - BOTTOM_LINE, "pnum": note.pitch}, ""
        head, is_signed = self._heads.notes[id(note)]
        pitch, spelling = head.pitch, head.spelling
        if abs(alter_of(spelling)) > _MOST_ALTERATION:
            spelling, is_signed = nearest_spelling(pitch, 2), True
        alter, octave = 2 * alter_of(spelling), octave_of(pitch, spelling)
        if note.cents:
            steps = round(note.cents / 50)
            fits = abs(steps) == 1 and alter + steps in _WRITTEN and abs(alter + steps) <= _MOST_ALTERATION
            alter += steps * fits
            if first and not (fits and note.cents == 50 * steps):
                self._lose("microtone", "microtones other than quarter tones", event)
        if octave < 0:
            message = "MEI has no octave below C0, so a lower note has only its MIDI key"
            self._sheet.report.note("unnamed-pitch", message, event.onset, self._plan.part)
            return {"pnum": note.pitch}, ""
        given: Attributes = {"pname": step_of(spelling).lower(), "oct": octave}
        if octaves is not None:
            given |= {"oct": octave - octaves if 0 <= octave - octaves <= 9 else octave, "oct_ges": octave}
        if not (is_signed and first):
            return given | {"accid_ges": _GESTURAL[alter]}, ""
        if note.accidental is None:
            return given | {"accid": _WRITTEN[alter]}, ""
        function = "edit" if note.accidental is AccidentalStyle.EDITORIAL else "caution"
        return given, inline("accid", accid=_WRITTEN[alter], func=function, enclose=_ENCLOSURES.get(note.accidental))

    def _look(self, note: Note, event: Event) -> Attributes:
        head = note.head or (drum(note.pitch).head if note.unpitched else None)
        if not (head or note.hidden or note.small or note.silent or note.velocity or note.filled is not None):
            return {}
        if head and head not in _PLAIN_HEADS and head not in _HEADS and note.head:
            self._lose("notehead", f"{head.value} noteheads", event)
        return {
            "head_shape": head and _HEADS.get(head),
            "head_mod": "paren" if note.bracketed or head is Notehead.GHOST else None,
            "head_fill": None if note.filled is None else "solid" if note.filled else "void",
            "head_visible": False if head is Notehead.NONE else None,
            "visible": False if note.hidden else None,
            "cue": note.small or event.cue or None,
            "vel": 0 if note.silent else note.velocity,
        }


def _verse(lyric: Lyric) -> str:
    texts = lyric.text.split(ELISION) if all(lyric.text.split(ELISION)) else [lyric.text]
    link = "d" if not lyric.syllabic.ends_word else "u" if lyric.extend else None
    syllables = []
    for index, own in enumerate(texts):
        is_last = index == len(texts) - 1
        starts, ends = bool(index) or lyric.syllabic.starts_word, not is_last or lyric.syllabic.ends_word
        position = _POSITIONS[Syllabic.of(starts_word=starts, ends_word=ends)]
        syllables.append(inline("syl", text(own), wordpos=position, con=link if is_last else "b"))
    label = inline("label", text(lyric.label)) if lyric.label else ""
    return inline("verse", label + "".join(syllables), n=lyric.verse)
