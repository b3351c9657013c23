"""The <note> elements of one part."""

from collections.abc import Sequence
from typing import NamedTuple

from cnconvert.analysis.rhythm.beams import grace_values
from cnconvert.analysis.rhythm.values import Beam, Piece
from cnconvert.model import Event, Mark, Note, Part
from cnconvert.writers.measures.layout import BarVoice, Stem
from cnconvert.writers.measures.movement import Measure
from cnconvert.writers.measures.pitches import BarHeads, position_of
from cnconvert.writers.measures.settings import BarSetting
from cnconvert.writers.musicxml import heads, signs
from cnconvert.writers.musicxml.instruments import PartEntry
from cnconvert.writers.musicxml.markup import unprinted, wrap
from cnconvert.writers.musicxml.signs import EventSigns
from cnconvert.writers.musicxml.tablature import stops
from cnconvert.writers.musicxml.values import (
    beam_elements,
    time_modification,
    tuplet_elements,
    type_element,
    value_elements,
)

_TIES = ("", '<tie type="start"/>', '<tie type="stop"/>', '<tie type="stop"/><tie type="start"/>')
_TIEDS = tuple(ties.replace("<tie ", "<tied ") for ties in _TIES)
_DASHED_TIEDS = tuple(tieds.replace('"start"', f'"start"{signs.DASHED}') for tieds in _TIEDS)
_AFTER_GRACE_SHARE = 25  # per cent of its host
_ON_A_SINGLE_LINE = 30  # E4, since a staff's lines count from the lowest
_STEMS = {None: "", Stem.UP: "<stem>up</stem>", Stem.DOWN: "<stem>down</stem>"}
_NO_STEM = "<stem>none</stem>"
_NO_SIGNS = ("", "", "")

# The <grace>, duration, type, time modification, stem and beams that the notes of a chord share
_Timing = tuple[str, str, str, str, str, str]


class NoteTime(NamedTuple):
    """Of a printed note or rest. A grace note has the times of the note that it leads to."""

    onset: int
    length: int
    event: Event | None  # for a rest, any event that its voice has in the bar
    is_rest: bool = False
    grace: int = 0  # counts an event's grace notes from 1


NoteTimes = dict[str, NoteTime]  # under the element's `id`


class PartSetup(NamedTuple):
    part: Part
    entry: PartEntry
    resolution: int
    ticks: int  # in a division


class NoteWriter:
    """Call `open_bar`, and then `piece` for each piece in the order of the file."""

    def __init__(self, setup: PartSetup, first_setting: BarSetting, times: NoteTimes | None) -> None:
        part = self._part = setup.part
        self.signs = signs.Signs(part, setup.resolution)
        self._entry, self._ticks = setup.entry, setup.ticks
        self._times = times
        self._staves = [f"<staff>{staff + 1}</staff>" * (part.staves > 1) for staff in range(part.staves)]
        self._twin = part.staves - 1 if part.tab_twin else None
        self._bar_start = 0
        self._setting = first_setting
        self._heads = BarHeads((), first_setting, {})
        self._tab: list[bool] = []  # for each staff

    def open_bar(self, measure: Measure) -> None:
        self.signs.next_bar()
        self._bar_start, self._setting, self._heads = measure.frame.bar.start, measure.setting, measure.heads()
        self._tab = [staff.is_tab for staff in measure.setting.staves]

    def piece(self, voice: BarVoice, index: int, lines: list[str]) -> None:
        """Appends the elements of a voice's piece, with its event's grace notes."""
        piece = voice.pieces[index]
        event = voice.held[piece.span]
        duration, value, scale, beams = value_elements(piece, self._ticks)
        if event is None:
            lines.append(self._rest(voice, index, duration, _NO_SIGNS, False))
            self._label_rest(voice, piece, lines)
            return
        first, last = piece.first, piece.last
        if first and event.graces:
            self._graces(event.graces, voice, "", lines)
            self._label_graces(voice, piece, event, lines)
        own = self._event_signs(event, voice, piece.span, first, last)
        if event.notes:
            if piece.opens or piece.closes:
                techniques, others, after = own
                own = (techniques, self._tuplets(voice, index) + others, after)
            stem = _STEMS[voice.stems[index]] if voice.stems else ""
            timing = ("", duration, value, scale, stem, beams)
            self._chord(event, voice, piece, timing, first, last, own, lines)
            if self._times is not None and voice.home != self._twin:
                _label(
                    lines, len(event.notes), NoteTime(self._bar_start + piece.offset, piece.length, event), self._times
                )
        else:
            lines.append(self._rest(voice, index, duration, own, event.cue))
            self._label_rest(voice, piece, lines)
        if last and event.after_graces:
            self._graces(event.after_graces, voice, f' steal-time-previous="{_AFTER_GRACE_SHARE}"', lines)

    def _label_rest(self, voice: BarVoice, piece: Piece, lines: list[str]) -> None:
        if self._times is not None and voice.home != self._twin and lines[-1].startswith("<note"):
            time = NoteTime(self._bar_start + piece.offset, piece.length, next(iter(voice.events), None), is_rest=True)
            _label(lines, 1, time, self._times)

    def _label_graces(self, voice: BarVoice, piece: Piece, event: Event, lines: list[str]) -> None:
        if self._times is None or voice.home == self._twin:
            return
        later = 0  # lines, of the grace notes after this one
        for number, grace in reversed(list(enumerate(event.graces, 1))):
            time = NoteTime(self._bar_start + piece.offset, piece.length, event, grace=number)
            _label(lines, len(grace.notes), time, self._times, later)
            later += len(grace.notes)

    def _event_signs(self, event: Event, voice: BarVoice, span: int, first: bool, last: bool) -> EventSigns:
        lyrics = "".join(map(signs.lyric_element, event.lyrics)) if event.lyrics and first else ""
        tremolo = self._tremolo(event, voice, span, first, last) if event.tremolo or voice.alternations else ""
        slurs = self.signs.slurs(event, voice.number) if first and (event.slurs_opened or event.slurs_closed) else ""
        if not (event.marks or tremolo or event.glyphs or id(event) in self.signs.linked):
            return "", slurs, lyrics
        ornament = self._heads.ornaments.get(id(event))
        accidentals = heads.accidental_marks(ornament) if ornament else ""
        techniques, others, hidden = self.signs.for_event(
            event, first, last, voice.number, accidentals, tremolo, self._tab[voice.staff]
        )
        return techniques, slurs + others, hidden + lyrics

    def _tremolo(self, event: Event, voice: BarVoice, span: int, first: bool, last: bool) -> str:
        if span in voice.alternations:
            return signs.tremolo_element("start", event.tremolo) if last else ""
        if span - 1 in voice.alternations and (before := voice.held[span - 1]):
            return signs.tremolo_element("stop", before.tremolo) if first else ""
        return signs.tremolo_element("single", event.tremolo) if event.tremolo and event.notes else ""

    def _tuplets(self, voice: BarVoice, index: int) -> str:
        """A tuplet needs no bracket if one beam holds just its notes."""
        piece = voice.pieces[index]
        if not piece.opens:
            return tuplet_elements(piece, False, False)
        level = len(piece.tuplets) - piece.opens
        end = index
        while len(voice.pieces[end].tuplets) - voice.pieces[end].closes > level:
            end += 1
        members = voice.pieces[index : end + 1]
        beams = [member.beams[0] if member.beams else None for member in members]
        beamed = piece.opens == 1 and beams == [Beam.BEGIN, *[Beam.CONTINUE] * (end - index - 1), Beam.END]
        return tuplet_elements(piece, not beamed, all(map(voice.is_unseen, members)))

    def _rest(self, voice: BarVoice, index: int, duration: str, own: EventSigns, small: bool) -> str:
        piece = voice.pieces[index]
        hidden = piece.offset in voice.hidden
        voice_tag, staff = f"<voice>{voice.number}</voice>", self._staves[voice.staff]
        if hidden and not piece.tuplets and not voice.bar_rest:
            return f"<forward>{duration}{voice_tag}{staff}</forward>"
        if voice.bar_rest:
            body = f'<rest measure="yes"/>{duration}{voice_tag}'
        else:
            value = type_element(piece.value, piece.dots)
            body = f"<rest/>{duration}{voice_tag}{heads.sized(value, 'cue') if small else value}"
        techniques, others, after = own
        notations = wrap("technical", techniques) + others
        if piece.tuplets:
            body += time_modification(piece)
            notations = self._tuplets(voice, index) + notations
        return f"<note{unprinted(hidden)}>{body}{staff}{wrap('notations', notations)}{after}</note>"

    def _graces(self, graces: Sequence[Event], voice: BarVoice, stolen: str, lines: list[str]) -> None:
        for grace, (value, beams) in zip(graces, grace_values(graces), strict=True):
            slash = ' slash="yes"' if grace.grace and grace.grace.slashed else ""
            timing = (
                f"<grace{slash}{stolen}/>",
                "",
                type_element(value, 0),
                "",
                _STEMS[voice.grace_stem],
                beam_elements(beams),
            )
            self._chord(grace, voice, None, timing, True, True, self._event_signs(grace, voice, -1, True, True), lines)

    def _chord(
        self,
        event: Event,
        voice: BarVoice,
        piece: Piece | None,
        timing: _Timing,
        first: bool,
        last: bool,
        event_signs: EventSigns,
        lines: list[str],
    ) -> None:
        """Grace notes have no `piece`."""
        grace, duration, usual_value, scale, stem, beams = timing
        techniques, others, after = event_signs
        voice_tag, linked, bent = f"<voice>{voice.number}</voice>", self.signs.linked, self.signs.bends.legs
        frets = stops(event.notes, self._part.instrument) if self._tab[voice.staff] else None
        ids = self._entry.ids_at(event.onset) if self._entry.names_instruments else None
        marks = event.marks and signs.shown_marks(event.marks, event.glyphs)
        tieds = _DASHED_TIEDS if marks and last and Mark.DASHED_TIE in marks else _TIEDS
        for index, note in enumerate(event.notes):
            attributes = accidental = cue = instrument = shape = ""
            value = usual_value
            if note.unpitched:
                pitch, shape = heads.unpitched(self._position(note, event, voice)), heads.notehead(note)
            else:
                head, signed = self._heads.notes[id(note)]
                pitch = heads.pitch(head)
                if signed and first:
                    accidental = heads.accidental(head.accidental, note.accidental)
                if note.head or note.bracketed or note.filled is not None:
                    shape = heads.notehead(note)
            if ids and (own := ids.get((note.pitch, note.name) if note.unpitched else None)):
                instrument = f'<instrument id="{own}"/>'
            if event.cue or note.small or note.silent or note.hidden or note.passes or note.velocity is not None:
                attributes, cue, value = heads.size_and_sound(note, event.cue or note.small, bool(grace), value)
            ties = (note.tie_start or note.tie_to_jump or not last) + 2 * (
                note.tie_stop or note.tie_from_jump or not first
            )
            notations = tieds[ties] + others
            if marks:
                notations += signs.chord_signs(marks, self.signs.bracket_end(event, index), first, last)
            if linked and id(note) in linked:
                notations += self.signs.for_note(note, first, last, voice.number)
            if frets or note.fingering or note.bend or note.partial or note.string or note.fret is not None:
                techniques += signs.note_techniques(note, first, *(frets[index] if frets else self._stop(note)))
            if bent and id(note) in bent:
                start, length = (self._bar_start + piece.offset, piece.length) if piece else (event.onset, 0)
                techniques += self.signs.bends.elements(note, start, length, last)
            if techniques:
                notations += f"<technical>{techniques}</technical>"
            if notations:
                notations = f"<notations>{notations}</notations>"
            lines.append(
                f"<note{attributes}>{grace}{cue}{'<chord/>' if index else ''}{pitch}{duration}"
                f"{'' if cue else _TIES[ties]}{instrument}{voice_tag}{value}{accidental}{scale}"
                f"{_NO_STEM if event.stemless else stem}{shape}"
                f"{self._staves[voice.home if note.staff is None else note.staff]}{beams}{notations}{after}</note>"
            )
            techniques = others = after = beams = ""

    def _position(self, note: Note, event: Event, voice: BarVoice) -> int:
        """A lone drum on a staff of one line stands on that line."""
        if note.position is None and self._setting.staves[voice.staff].lines == 1:
            drums = [sound for sound in self._entry.ids_at(event.onset) if sound]
            if len(drums) < 2:
                return _ON_A_SINGLE_LINE
        return position_of(note)

    def _stop(self, note: Note) -> tuple[int | None, int | None]:
        """The string and fret on a plain staff, which leaves them to its tablature if it has one."""
        return (note.string, note.fret) if self._twin is None else (None, None)


def _label(lines: list[str], count: int, time: NoteTime, times: NoteTimes, later: int = 0) -> None:
    """Gives an id to each of `count` lines, which are notes, and have `later` lines after them."""
    for index in range(-count - later, -later):
        name = f"note-{len(times)}"
        times[name] = time
        lines[index] = f'<note id="{name}"' + lines[index].removeprefix("<note")
