"""A part's voices as tnote can have them: pitched, with no unison in a chord, and in values that it can spell."""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import lcm

from cnconvert.diagnostics import Log, Place
from cnconvert.model import Event, Mark, Movement, Note, Part, Voice
from cnconvert.model.checks import HIGHEST_PITCH
from cnconvert.notations.tnote import LARGEST_NUMBER, fillable
from cnconvert.transforms.whole_ties import with_whole_ties
from cnconvert.writers.lanes import ChordOrRest, Lane, lane_of, note_split_voices, rounded
from cnconvert.writers.tnote.values import rounding_for


class Timing:
    """A movement's bars, in ticks fine enough for every value."""

    def __init__(self, movement: Movement) -> None:
        self.beat = lcm(movement.resolution, *range(1, LARGEST_NUMBER + 1))
        self.scale = self.beat // movement.resolution
        self.lengths = [bar.length * self.scale for bar in movement.bars]
        ends = {length: int(fillable(Fraction(length, self.beat)) * self.beat) for length in set(self.lengths)}
        self.ends = [ends[length] for length in self.lengths]


def staff_lanes(part: Part, movement: Movement, timing: Timing, log: Log) -> list[list[Lane]]:
    """The lanes of each staff. Every staff has at least one."""
    staves: list[list[Lane]] = [[] for _ in range(part.staves)]
    further = []
    voices_left = Counter(voice.staff for voice in part.voices)  # on each staff, the part's own come first
    for voice in with_whole_ties(part):
        voices_left[voice.staff] -= 1
        for number, chords in enumerate(_layers(voice)):
            lane = lane_of(chords, movement.bars, timing.scale)
            if number or voices_left[voice.staff] < 0:
                further.append(lane)
            staves[voice.staff] += filter(None, _spellable(lane, part, movement, timing, log))
    note_split_voices(further, part, movement.bars, log)
    return [lanes or [{}] for lanes in staves]


def nearest_pitch(note: Note) -> int:
    return max(0, min(HIGHEST_PITCH, note.pitch + round(note.cents / 100))) if note.cents else note.pitch


def _layers(voice: Voice) -> list[list[ChordOrRest]]:
    """The voice's chords, and then those of the notes that double a pitch of their chord."""
    layers: list[list[ChordOrRest]] = [[]]
    held: list[ChordOrRest] = []
    for event in voice.events:
        sounding = _held_chords(held, event) if held else _chords(event)
        held = []
        for number, (pitches, notes) in enumerate(sounding):
            if number == len(layers):
                layers.append([])
            tied = bool(pitches) and event.notes[0].tie_start
            chord = ChordOrRest(event.onset, event.length, pitches, tied, None if number else event, notes)
            layers[number].append(chord)
            if tied:
                held.append(chord)
    return layers


def _held_chords(held: list[ChordOrRest], event: Event) -> Iterator[tuple[tuple[int, ...], Sequence[Note]]]:
    return ((chord.pitches, event.notes if len(event.notes) == len(chord.pitches) else ()) for chord in held)


def _chords(event: Event) -> Iterator[tuple[tuple[int, ...], Sequence[Note]]]:
    notes = event.notes
    if len(notes) == 1 and not notes[0].unpitched:
        yield (nearest_pitch(notes[0]),), notes
        return
    doublings: dict[int, list[Note]] = {}
    for note in notes:
        if not note.unpitched:
            doublings.setdefault(nearest_pitch(note), []).append(note)
    if not doublings and (event.graces or event.after_graces or Mark.FERMATA in event.marks):
        yield (), ()
    while doublings:
        pitches = tuple(sorted(doublings))
        yield pitches, [doublings[pitch].pop() for pitch in pitches]
        doublings = {pitch: left for pitch, left in doublings.items() if left}


def _spellable(lane: Lane, part: Part, movement: Movement, timing: Timing, log: Log) -> list[Lane]:
    roundings = {}
    for index, chords in lane.items():
        if rounding := rounding_for(chords, timing.lengths[index], timing.ends[index], timing.beat):
            roundings[index] = rounding
            place = Place(bar=movement.bars[index].number, part=part.name)
            if rounding.end:
                log.tally("rounded-rhythm", "a rhythm finer than tnote's values is rounded within its beat", place)
            else:
                log.tally("lost-note", "the notes of a bar shorter than tnote's shortest value are not kept", place)
    return rounded(lane, roundings, timing.lengths) if roundings else [lane]
