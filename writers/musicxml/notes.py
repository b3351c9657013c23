"""The <note> elements of one part."""

from collections.abc import Mapping, Sequence
from itertools import groupby

from cnconvert.analysis.rhythm.tuplets import FINEST_VALUE
from cnconvert.analysis.rhythm.values import Piece
from cnconvert.model import Event, GraceStyle, Note, Notehead, Part
from cnconvert.notations.general_midi import drum
from cnconvert.notations.musicxml import FORTE_VELOCITY, NOTEHEADS
from cnconvert.writers.musicxml import signs
from cnconvert.writers.musicxml.beams import beam_elements
from cnconvert.writers.musicxml.instruments import DrumOrPitched
from cnconvert.writers.musicxml.layout import BarVoice
from cnconvert.writers.musicxml.markup import decimal, wrap
from cnconvert.writers.musicxml.pitches import Written, heads
from cnconvert.writers.musicxml.staves import BarSetting
from cnconvert.writers.musicxml.tablature import stops
from cnconvert.writers.musicxml.values import time_modification, tuplet_elements, type_element

_TIES = ("", '<tie type="start"/>', '<tie type="stop"/>', '<tie type="stop"/><tie type="start"/>')
_TIEDS = tuple(ties.replace("<tie ", "<tied ") for ties in _TIES)
_UNPRINTED = ' print-object="no"'
_AFTER_GRACE_SHARE = 25  # per cent of its host

NoteTimes = dict[str, tuple[int, int]]  # the onset and length of each printed note, under its `id` attribute


class NoteWriter:
    """Call `open_bar`, and then `piece` for each piece in the order of the file."""

    def __init__(
        self,
        part: Part,
        instruments: Mapping[DrumOrPitched, str],
        spellings: Mapping[int, int],
        ticks: int,
        times: NoteTimes | None,
    ) -> None:
        self.signs = signs.Signs(part)
        self._part = part
        self._instruments = instruments
        self._spellings = spellings
        self._ticks = ticks  # in a division
        self._times = times
        self._staves = [f"<staff>{staff + 1}</staff>" * (part.staves > 1) for staff in range(part.staves)]
        self._bar_start = 0
        self._heads: dict[int, tuple[Written, bool]] = {}
        self._tab: frozenset[int] = frozenset()
        self._signatures: Sequence[int] = ()

    def open_bar(self, start: int, voices: Sequence[BarVoice], setting: BarSetting) -> None:
        self.signs.next_bar()
        self._bar_start = start
        self._heads = heads(voices, setting, self._spellings)
        self._tab, self._signatures = setting.tab, setting.signatures

    def piece(self, voice: BarVoice, index: int, lines: list[str]) -> None:
        """Appends the elements of a voice's piece, with its event's grace notes."""
        pieces = voice.pieces
        piece = pieces[index]
        event = voice.held[piece.span]
        duration = f"<duration>{piece.length // self._ticks}</duration>"
        if event is None:
            lines.append(self._rest(voice, index, duration, "", ""))
            return
        first = index == 0 or pieces[index - 1].span != piece.span
        last = index + 1 == len(pieces) or pieces[index + 1].span != piece.span
        if first and event.graces:
            self._graces(event.graces, voice, "", lines)
        techniques, others, lyrics = self._event_signs(event, voice, piece.span, first, last)
        if event.notes:
            others = self._tuplets(voice, index) + others if piece.opens or piece.closes else others
            value = type_element(piece.value, piece.dots)
            scale = time_modification(piece) if piece.tuplets else ""
            timing = (
                "<cue/>" * event.cue,
                duration,
                value,
                scale,
                voice.stems[index] if voice.stems else "",
                voice.beams[index],
            )
            self._chord(event, voice, timing, first, last, (techniques, others, lyrics), lines)
            if self._times is not None:
                _label(lines, len(event.notes), (self._bar_start + piece.offset, piece.length), self._times)
        else:
            lines.append(self._rest(voice, index, duration, wrap("technical", techniques) + others, lyrics))
        if last and event.after_graces:
            self._graces(event.after_graces, voice, f' steal-time-previous="{_AFTER_GRACE_SHARE}"', lines)

    def _event_signs(self, event: Event, voice: BarVoice, span: int, first: bool, last: bool) -> tuple[str, str, str]:
        """Its techniques, its other notations, and its lyrics."""
        lyrics = "".join(map(signs.lyric_element, event.lyrics)) if event.lyrics and first else ""
        tremolo = self._tremolo(event, voice, span, first, last) if event.tremolo or voice.alternations else ""
        slurs = self.signs.slurs(event, voice.number) if first and (event.slurs_opened or event.slurs_closed) else ""
        if not (event.marks or tremolo or id(event) in self.signs.linked):
            return "", slurs, lyrics
        head = self._heads.get(id(event.notes[-1])) if event.neighbour and event.notes else None
        top = (head[0].spelling, self._signatures[voice.staff]) if head else None
        techniques, others = self.signs.for_event(event, first, last, voice.number, tremolo, top)
        return techniques, slurs + others, lyrics

    def _tremolo(self, event: Event, voice: BarVoice, span: int, first: bool, last: bool) -> str:
        end = voice.alternations.get(span)
        if end == "start":
            return signs.tremolo_element(end, event.tremolo) if last else ""
        if end == "stop" and (before := voice.held[span - 1]):
            return signs.tremolo_element(end, before.tremolo) if first else ""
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
        beams = [beam.partition("</")[0].rpartition(">")[2] for beam in voice.beams[index : end + 1]]
        beamed = piece.opens == 1 and beams == ["begin", *["continue"] * (end - index - 1), "end"]
        unseen = all(self._is_unseen(voice, member) for member in voice.pieces[index : end + 1])
        return tuplet_elements(piece, not beamed, unseen)

    @staticmethod
    def _is_unseen(voice: BarVoice, piece: Piece) -> bool:
        event = voice.held[piece.span]
        return all(note.hidden for note in event.notes) if event and event.notes else piece.offset in voice.hidden

    def _rest(self, voice: BarVoice, index: int, duration: str, notations: str, lyrics: str) -> str:
        piece = voice.pieces[index]
        hidden = piece.offset in voice.hidden
        voice_tag, staff = f"<voice>{voice.number}</voice>", self._staves[voice.staff]
        if hidden and not piece.tuplets and not voice.bar_rest:
            return f"<forward>{duration}{voice_tag}{staff}</forward>"
        if voice.bar_rest:
            body = f'<rest measure="yes"/>{duration}{voice_tag}'
        else:
            body = f"<rest/>{duration}{voice_tag}{type_element(piece.value, piece.dots)}"
        if piece.tuplets:
            body += time_modification(piece)
            notations = self._tuplets(voice, index) + notations
        return f"<note{_UNPRINTED * hidden}>{body}{staff}{wrap('notations', notations)}{lyrics}</note>"

    def _graces(self, graces: Sequence[Event], voice: BarVoice, stolen: str, lines: list[str]) -> None:
        styles = [grace.grace or GraceStyle() for grace in graces]
        values = [min(FINEST_VALUE, max(1, style.value).bit_length() - 1) for style in styles]
        beams: list[str] = []
        for flagged, run in groupby(values, key=lambda value: value > 2):
            members = list(run)
            beams += beam_elements(members) if flagged else [""] * len(members)
        for grace, style, value, beam in zip(graces, styles, values, beams, strict=True):
            kind = "<grace" + ' slash="yes"' * style.slashed + f"{stolen}/>" + "<cue/>" * grace.cue
            timing = (kind, "", type_element(value, 0), "", voice.grace_stem, beam)
            self._chord(grace, voice, timing, True, True, self._event_signs(grace, voice, -1, True, True), lines)

    def _chord(
        self,
        event: Event,
        voice: BarVoice,
        timing: tuple[str, str, str, str, str, str],
        first: bool,
        last: bool,
        event_signs: tuple[str, str, str],
        lines: list[str],
    ) -> None:
        """`timing` is the <grace> or <cue>, duration, type, time modification, stem and beams."""
        kind, duration, value, scale, stem, beams = timing
        techniques, others, lyrics = event_signs
        voice_tag, linked = f"<voice>{voice.number}</voice>", self.signs.linked
        frets = stops(event.notes, self._part.instrument) if voice.staff in self._tab else None
        for index, note in enumerate(event.notes):
            attributes = accidental = instrument = ""
            if note.unpitched:
                place = drum(note.pitch)
                where = f"<display-step>{place.step}</display-step><display-octave>{place.octave}</display-octave>"
                pitch, instrument = f"<unpitched>{where}</unpitched>", self._instruments[note.pitch, note.name]
                shape = _notehead(note.head, place.head)
            else:
                head, signed = self._heads[id(note)]
                pitch, shape = head.element, _notehead(note.head, None) if note.head else ""
                if signed and first:
                    accidental = f"<accidental>{head.sign}</accidental>"
                if self._instruments:
                    instrument = self._instruments[None]
            if note.hidden or note.velocity is not None:
                attributes = _note_attributes(note)
            ties = (note.tie_start or not last) + 2 * (note.tie_stop or not first)
            notations = _TIEDS[ties] + others
            if event.marks:
                notations += signs.chord_signs(event, index, first, last)
            if linked and id(note) in linked:
                notations += self.signs.for_note(note, first, last, voice.number)
            if frets or note.fingering or note.bend or note.partial or note.string or note.fret is not None:
                techniques += signs.note_techniques(note, first, *(frets[index] if frets else (note.string, note.fret)))
            if techniques:
                notations += f"<technical>{techniques}</technical>"
            if notations:
                notations = f"<notations>{notations}</notations>"
            lines.append(
                f"<note{attributes}>{kind}{'<chord/>' if index else ''}{pitch}{duration}"
                f"{'' if event.cue else _TIES[ties]}{instrument}{voice_tag}{value}{accidental}{scale}{stem}{shape}"
                f"{self._staves[voice.home if note.staff is None else note.staff]}{beams}{notations}{lyrics}</note>"
            )
            techniques = others = lyrics = beams = ""


def _label(lines: list[str], count: int, time: tuple[int, int], times: NoteTimes) -> None:
    """Gives an id to each of the last `count` lines, which are notes."""
    for index in range(-count, 0):
        name = f"note-{len(times)}"
        times[name] = time
        lines[index] = f'<note id="{name}"' + lines[index].removeprefix("<note")


def _note_attributes(note: Note) -> str:
    if note.velocity is None:
        return _UNPRINTED * note.hidden
    return f'{_UNPRINTED * note.hidden} dynamics="{decimal(round(100 * max(0, note.velocity) / FORTE_VELOCITY, 2))}"'


def _notehead(own: Notehead | None, usual: Notehead | None) -> str:
    if own is Notehead.GHOST:
        return f'<notehead parentheses="yes">{NOTEHEADS[usual] if usual else "normal"}</notehead>'
    shape = own or usual
    return f"<notehead>{NOTEHEADS[shape]}</notehead>" if shape else ""
