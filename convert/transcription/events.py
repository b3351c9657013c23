"""Turns the chords of a voice into events.

A `Ruler` converts their times to the movement's ticks. Chords that overlap in one voice are cut and tied.
"""

from bisect import bisect_left
from dataclasses import dataclass
from itertools import groupby, pairwise

from cnconvert.model import BendPoint, Event, GraceStyle, Note, Notehead
from cnconvert.transcription.recording import Strike
from cnconvert.transcription.voices import Chord
from cnconvert.transforms.split_at_bars import continuation

_ONE_GRACE, _SEVERAL_GRACES = GraceStyle(8, slashed=True), GraceStyle(16)


@dataclass(frozen=True, slots=True)
class Ruler:
    """From the units of `Beats` to the ticks of the movement."""

    origin: int
    unit: int
    scale: int  # units in a tick of the recording
    quarter: int  # and in a quarter note

    def __call__(self, time: int) -> int:
        return (time - self.origin) // self.unit

    def near(self, tick: int) -> int:
        """The nearest sixteenth, for a tick of the recording that no note has settled."""
        step = self.quarter // 4
        return max(0, self((tick * self.scale + step // 2) // step * step))

    def exactly(self, tick: int) -> float:
        return (tick * self.scale - self.origin) / self.unit

    def recorded(self, tick: int) -> int:
        """The tick of the recording for one of the movement."""
        return (tick * self.unit + self.origin) // self.scale


def nearest(ticks: list[int], tick: float) -> int:
    index = bisect_left(ticks, tick)
    return min(ticks[max(0, index - 1) : index + 1], key=lambda other: abs(other - tick))


def overlaps(chords: list[Chord]) -> bool:
    return any(later.onset < chord.end for chord, later in pairwise(chords))


def count_pieces(chords: list[Chord]) -> int:
    """How many tied notes overlapping chords become."""
    cuts = _cuts(chords)
    return sum(len(chord.strikes) * (bisect_left(cuts, chord.end) - bisect_left(cuts, chord.onset)) for chord in chords)


def make_events(chords: list[Chord], ruler: Ruler, drums: bool, velocities: bool) -> list[Event]:
    """The events may cross bar lines. Chords that overlap are cut wherever one starts or ends, and tied."""
    origin, unit = ruler.origin, ruler.unit
    events = []
    for chord in chords:
        notes: list[Note] = []
        event = Event((chord.onset - origin) // unit, (chord.end - chord.onset) // unit, notes)
        for strike in chord.strikes:
            note = Note(strike.pitch)
            if drums or velocities or strike.cents or strike.bend or strike.bend_path:
                note = _note(strike, drums, velocities)
                note.bend_path = _bend_path(strike, (chord.end - chord.onset) / ruler.quarter)
            notes.append(note)
            if strike.marks or strike.graces:
                _decorate(event, strike, drums, velocities)
        events.append(event)
    return _merged(events) if overlaps(chords) else events


def _note(strike: Strike, drums: bool, velocities: bool) -> Note:
    velocity = strike.velocity if velocities else None
    head = Notehead.GHOST if strike.ghost else None
    return Note(strike.pitch, cents=strike.cents, unpitched=drums, velocity=velocity, bend=strike.bend, head=head)


def _bend_path(strike: Strike, quarters: float) -> tuple[BendPoint, ...]:
    return tuple(BendPoint(round(share * quarters, 3), semitones) for share, semitones in strike.bend_path)


def _decorate(event: Event, strike: Strike, drums: bool, velocities: bool) -> None:
    event.marks = tuple(dict.fromkeys((*event.marks, *strike.marks)))
    event.neighbour = strike.neighbour or event.neighbour
    if strike.graces:
        earlier = [grace.notes for grace in event.graces]
        steps = [
            sorted([_note(grace, drums, velocities) for grace in together], key=_pitch)
            for _, together in groupby(strike.graces, key=lambda grace: grace.start)
        ]
        if len(earlier) == len(steps):  # each note of the chord has its own, so they are chords too
            steps = [sorted(one + other, key=_pitch) for one, other in zip(earlier, steps, strict=True)]
        else:
            steps = earlier + steps
        style = _ONE_GRACE if len(steps) == 1 else _SEVERAL_GRACES
        event.graces = tuple(Event(event.onset, 0, notes, grace=style) for notes in steps)


def _pitch(note: Note) -> int:
    return note.pitch


def _cuts(spans: list[Chord] | list[Event]) -> list[int]:
    return sorted({time for span in spans for time in (span.onset, span.end)})


def _merged(events: list[Event]) -> list[Event]:
    cuts = _cuts(events)
    slices = [Event(start, end - start) for start, end in pairwise(cuts)]
    for event in events:
        covered = slices[bisect_left(cuts, event.onset) : bisect_left(cuts, event.end)]
        first = covered[0]
        first.marks = tuple(dict.fromkeys((*first.marks, *event.marks)))
        first.graces += event.graces
        first.neighbour = first.neighbour or event.neighbour
        for note in event.notes:
            note.tie_start = len(covered) > 1
            first.notes.append(note)
            for piece in covered[1:]:
                held = continuation(note)
                held.tie_start = piece is not covered[-1]
                piece.notes.append(held)
    for piece in slices:
        piece.notes.sort(key=_pitch)
    return [piece for piece in slices if piece.notes]
