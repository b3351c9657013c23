"""Voices as plain runs of chords in each bar, for notations that have only whole ties and limited values.

A rest is a chord with no pitches.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from cnconvert.diagnostics import Log, Place
from cnconvert.model import Bar, Event, Note, Part
from cnconvert.model.walk import bar_index


@dataclass(slots=True)
class ChordOrRest:
    """A chord or a rest. Its times count from the start of its bar."""

    onset: int
    length: int
    pitches: tuple[int, ...] = ()  # in the notation's own terms
    tied: bool = False  # to the next chord of its lane, which has the same pitches
    event: Event | None = None  # whose signs it carries
    notes: Sequence[Note] = ()  # one for each pitch
    label: str = ""  # a name for the chord, which stands for all but its lowest pitch

    @property
    def end(self) -> int:
        return self.onset + self.length


Lane = dict[int, list[ChordOrRest]]  # under the index of each bar in which it has any


def lane_of(chords: Iterable[ChordOrRest], bars: Sequence[Bar], scale: int) -> Lane:
    """Takes over chords that have the movement's times, and gives them their bar's, in ticks `scale` times as fine."""
    lane: Lane = {}
    start = end = 0
    current: list[ChordOrRest] = []
    for chord in chords:
        if chord.onset >= end:
            index = bar_index(bars, chord.onset)
            start, end = bars[index].start, bars[index].end
            current = lane.setdefault(index, [])
        chord.onset, chord.length = (chord.onset - start) * scale, chord.length * scale
        current.append(chord)
    return lane


def note_split_voices(further: Iterable[Lane], part: Part, bars: Sequence[Bar], log: Log) -> None:
    """Reports each bar in which notes have had to leave their voice for one of the `further` lanes."""
    for index in sorted({index for lane in further for index in lane}):
        message = "notes that cannot be written in one chord or voice get a further voice"
        log.note("voice-split", message, Place(bar=bars[index].number, part=part.name))


def with_rests(chords: Iterable[ChordOrRest], end: int) -> Iterator[ChordOrRest]:
    """The chords of a bar, with a rest in every gap."""
    tick = 0
    for chord in chords:
        if chord.onset > tick:
            yield ChordOrRest(tick, chord.onset - tick)
        yield chord
        tick = chord.onset + chord.length
    if tick < end:
        yield ChordOrRest(tick, end - tick)


@dataclass(frozen=True, slots=True)
class Rounding:
    """Moves the times of one bar to a grid. Each moves on its own, so that no error adds up."""

    step: int
    end: int  # a whole number of steps
    moves: Callable[[int], bool] = lambda tick: True

    def __call__(self, tick: int) -> int:
        return min(self.end, (2 * tick + self.step) // (2 * self.step) * self.step if self.moves(tick) else tick)


def rounded(lane: Lane, roundings: dict[int, Rounding], lengths: Sequence[int]) -> list[Lane]:
    """The lane with some bars rounded, then further lanes for the notes that this leaves no room.

    `lengths` has each bar's length before rounding.
    """
    lanes: list[Lane] = [{}]
    before: ChordOrRest | None = None
    for index, chords in lane.items():
        rounding = roundings.get(index)
        if rounding is None:
            lanes[0][index], before = chords, chords[-1]
            continue
        crowded: dict[int, int] = {}
        for chord in chords:
            onset = rounding(chord.onset)
            end = rounding.end if chord.end == lengths[index] else rounding(chord.end)
            if end > onset:
                before = replace(chord, onset=onset, length=end - onset)
                lanes[0].setdefault(index, []).append(before)
            elif before and before.tied:
                before.tied = chord.tied
            elif chord.pitches and not chord.tied and rounding.end:
                onset = min(onset, rounding.end - rounding.step)
                number = crowded[onset] = crowded.get(onset, 0) + 1
                if number == len(lanes):
                    lanes.append({})
                lanes[number].setdefault(index, []).append(replace(chord, onset=onset, length=rounding.step))
    return lanes
