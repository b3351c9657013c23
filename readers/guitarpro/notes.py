"""One voice's beats as events. Ties, hammer-ons and slides lead to the next note on the same string."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from math import log2

from cnconvert.model import BendPoint, Event, Glide, GraceStyle, Mark, Note, Notehead
from cnconvert.model.checks import HIGHEST_PITCH
from cnconvert.model.pitch import pitch_class_of
from cnconvert.readers.builder import PartBuilder, add_articulation, add_mark
from cnconvert.readers.guitarpro.song import Beat, BendCurve, Slide, TabNote, Track

_SLIDE_MARKS = {
    Slide.OUT_DOWN: Mark.FALL,
    Slide.OUT_UP: Mark.DOIT,
    Slide.FROM_BELOW: Mark.SCOOP,
    Slide.FROM_ABOVE: Mark.PLOP,
    Slide.PICK_DOWN: Mark.FALL,
    Slide.PICK_UP: Mark.DOIT,
}
# The fret at each node of each harmonic. The lower harmonic comes first where two share one.
_NODES = [(12 * log2(partial / (partial - part)), partial) for partial in range(2, 9) for part in range(1, partial)]
_NEAR_A_NODE = 0.5  # frets
_DEEPEST_BEND = 48  # semitones


@dataclass(slots=True)
class _Sounded:
    source: TabNote
    note: Note
    event: Event
    struck: Note  # the first of the notes that are tied to it
    struck_at: int


class VoiceNotes:
    def __init__(self, builder: PartBuilder, track: Track, staff: int, resolution: int) -> None:
        self._builder, self._track, self._resolution = builder, track, resolution
        self._tuning = track.tunings[staff]
        self._last: dict[tuple[int | None, int], _Sounded] = {}  # by string, or else by key
        self._slur: list[Event] = []
        self._previous: Event | None = None

    def event(self, beat: Beat, onset: int, length: int) -> Event:
        event = Event(onset, length, tremolo=beat.tremolo if beat.notes else 0, glyphs=tuple(beat.glyphs))
        if beat.is_grace:
            value = 2 ** math.ceil(math.log2(4 / beat.written))  # without its dots
            event.grace = GraceStyle(max(8, int(value)), slashed=not beat.is_on_beat)
        if beat.notes:
            add_mark(event, *beat.marks)
        for source in beat.notes:
            self._add(source, beat, event)
        event.notes.sort(key=lambda note: note.pitch)
        for source in (source for source in beat.notes if source.trill_key is not None and event.notes):
            add_mark(event, Mark.TRILL)
            event.neighbour = (source.trill_key or 0) + self._track.instrument.capo - event.notes[-1].pitch or None
        self._follow_slur(event, beat.slurs_to_next or any(Slide.LEGATO in note.slide for note in beat.notes))
        self._previous = event
        return event

    def finish(self) -> None:
        self._follow_slur(None, False)

    def _follow_slur(self, event: Event | None, goes_on: bool) -> None:
        if event and event.notes and (self._slur or goes_on):
            self._slur.append(event)
        if not (goes_on and event and event.notes):
            if len(self._slur) > 1:
                self._builder.add_slur(self._slur[0], self._slur[-1])
            self._slur = []

    def _add(self, source: TabNote, beat: Beat, event: Event) -> None:
        place = (source.string, 0 if source.string else source.key)
        before = self._last.get(place)
        if source.is_tied and before:
            held = before.note
            note = Note(held.pitch, held.spelling, tie_stop=True, unpitched=held.unpitched, head=held.head)
            note.string, note.fret, note.partial, note.bracketed = held.string, held.fret, held.partial, held.bracketed
            held.tie_start = True
            self._builder.far_ties.add(id(held))
            sounded = _Sounded(source, note, event, before.struck, before.struck_at)
            if before.event.grace:
                # A grace note has no length, so the note after it is struck, at the height that it was bent to.
                sounded.struck, sounded.struck_at, held.bend_path = note, event.onset, ()
                self._bend(sounded, ((0, held.bend),))
        else:
            note = self._struck(source, event)
            if not 0 <= note.pitch <= HIGHEST_PITCH:
                self._builder.reporter.warn(
                    "out-of-range", "a note is out of range, and is left out", self._builder.place(event.onset)
                )
                return
            sounded = _Sounded(source, note, event, note, event.onset)
            if before:
                self._link(before, sounded)
        note.fingering = source.fingering
        for mark in source.marks:
            add_articulation(event, mark)
        if source.slide:
            add_mark(event, *(mark for slide, mark in _SLIDE_MARKS.items() if slide in source.slide))
        if curve := source.bend or beat.whammy:
            self._bend(sounded, curve)
        event.notes.append(note)
        self._last[place] = sounded

    def _struck(self, source: TabNote, event: Event) -> Note:
        track = self._track
        note = Note(source.key, unpitched=track.is_drums)
        if source.string:
            open_string = self._tuning[-source.string] + track.instrument.capo
            note.pitch = open_string + source.fret
            if track.has_tablature and source.fret >= 0:
                note.string, note.fret = source.string, source.fret
            if source.harmonic_fret is not None:
                add_mark(event, Mark.HARMONIC)
                if partial := harmonic_at(source.harmonic_fret):
                    base = open_string if source.is_natural_harmonic else note.pitch
                    note.pitch, note.partial = base + round(12 * log2(partial)), partial
                else:
                    self._builder.note(
                        "guitarpro-harmonic", "a harmonic at no node keeps its fret's pitch", event.onset
                    )
        if source.spelling is not None and pitch_class_of(source.spelling) == note.pitch % 12:
            note.spelling = source.spelling
        if source.is_dead or source.slide & (Slide.PICK_DOWN | Slide.PICK_UP):
            note.head, note.bracketed = Notehead.CROSS, source.is_ghost
        elif source.is_ghost:
            note.head = Notehead.GHOST
        return note

    def _link(self, before: _Sounded, sounded: _Sounded) -> None:
        if before.event is not self._previous:
            return
        if before.source.slide & (Slide.SHIFT | Slide.LEGATO):
            before.note.glide = Glide.STEPPED
        if before.source.hammers_to_next:
            add_mark(before.event, Mark.PULL_OFF if sounded.note.pitch < before.note.pitch else Mark.HAMMER_ON)

    def _bend(self, sounded: _Sounded, curve: BendCurve) -> None:
        """The whole course belongs to the note that is struck, through all its ties."""
        note, event = sounded.struck, sounded.event
        start, length = (
            float(Fraction(ticks, self._resolution)) for ticks in (event.onset - sounded.struck_at, event.length)
        )
        points = sorted(
            (
                BendPoint(
                    round(start + min(1, max(0, share)) * length, 4), min(_DEEPEST_BEND, max(-_DEEPEST_BEND, height))
                )
                for share, height in curve
            ),
            key=lambda point: point.time,
        )
        if note.bend_path:
            points = [replace(point, time=max(point.time, note.bend_path[-1].time)) for point in points]
        if note.bend_path or any(point.semitones for point in points):
            note.bend_path += tuple(dict.fromkeys(points))
            note.bend = note.bend_path[-1].semitones


def harmonic_at(fret: float) -> int | None:
    """The harmonic that sounds when a string is touched there."""
    node, partial = min(_NODES, key=lambda entry: round(abs(entry[0] - fret), 6))
    return partial if abs(node - fret) <= _NEAR_A_NODE else None
