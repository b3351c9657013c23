"""What a player's part abbreviates: rests of several bars, and drum bars that repeat the one before."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from operator import attrgetter

from cnconvert.model import (
    Bar,
    Control,
    Direction,
    Event,
    Line,
    Movement,
    MultiRest,
    Part,
    Shorthand,
    ShorthandKind,
)
from cnconvert.model.events import is_plain_rest
from cnconvert.model.walk import bar_index, events_by_bar, notes_of
from cnconvert.transforms.copying import moved_event

_in_force = attrgetter("meter", "key", "swing", "ending")


def with_multi_rests(movement: Movement) -> Movement:
    """Marks the bars in which all the parts are silent, in runs that nothing printed interrupts."""
    bars = movement.bars
    directions = [found for part in movement.parts for found in part.directions if not isinstance(found, MultiRest)]
    starts, busy = _interruptions(movement, directions)
    for part in movement.parts:
        for voice in part.voices:
            busy.update(bar_index(bars, event.onset) for event in voice.events if not is_plain_rest(event))
    runs = list(_runs(len(bars), lambda index: index not in starts and not {index - 1, index} & busy))
    parts = []
    for part in movement.parts:
        rests = [MultiRest(bars[run[0]].start, 0, bars[run[-1]].end) for run in runs]
        parts.append(_with(part, [*(found for found in part.directions if not isinstance(found, MultiRest)), *rests]))
    return replace(movement, parts=parts)


def with_bar_repeats(movement: Movement) -> Movement:
    """Marks each bar of a drum part that is printed just as the one before it."""
    return replace(movement, parts=[_with_bar_repeats(part, movement) for part in movement.parts])


def _with_bar_repeats(part: Part, movement: Movement) -> Part:
    if not all(note.unpitched for voice in part.voices for note in notes_of(voice)):
        return part
    bars = movement.bars
    starts, busy = _interruptions(movement, part.directions)
    patterns: list[list[tuple[int, Event]]] = [[] for _ in bars]
    for number, voice in enumerate(part.voices):
        for index, events in events_by_bar(voice, bars).items():
            patterns[index] += [(number, _printed(event, bars[index])) for event in events if not is_plain_rest(event)]

    def repeats(index: int) -> bool:
        is_tied = any(note.tie_stop for _, event in patterns[index] if not event.onset for note in event.notes)
        if is_tied or index in starts or index in busy or bars[index].length != bars[index - 1].length:
            return False
        return patterns[index] == patterns[index - 1] and any(event.notes for _, event in patterns[index])

    signs = [
        Shorthand(bars[run[1]].start, staff, bars[run[-1]].end, ShorthandKind.BAR_REPEAT)
        for run in _runs(len(bars), repeats)
        for staff in range(part.staves)
    ]
    return _with(part, [*part.directions, *signs])


def _printed(event: Event, bar: Bar) -> Event:
    copy = moved_event(event, -bar.start)
    for sound in (*copy.graces, copy, *copy.after_graces):
        for note in sound.notes:
            note.velocity = note.played = None
    return copy


def _with(part: Part, directions: list[Direction]) -> Part:
    return replace(part, directions=sorted(directions, key=attrgetter("onset")))


def _runs(count: int, goes_on: Callable[[int], bool]) -> Iterator[range]:
    """The runs of two bars or more in which each bar goes on from the one before."""
    edges = [0, *(index for index in range(1, count) if not goes_on(index)), count]
    return (range(first, stop) for first, stop in pairwise(edges) if stop - first > 1)


def _interruptions(movement: Movement, directions: Sequence[Direction]) -> tuple[set[int], set[int]]:
    """The indexes of the bars that have a sign at their start, and of those that must be printed in full."""
    bars = movement.bars
    starts = {index for index, (before, bar) in enumerate(pairwise(bars), 1) if _is_divided(before, bar)}
    busy = {
        index for index, bar in enumerate(bars) if not bar.meter or bar.length != bar.meter.ticks(movement.resolution)
    }
    ticks = [bar.start + tempo.offset for bar in bars for tempo in bar.tempos]
    for direction in directions:
        if isinstance(direction, Shorthand):
            busy.update(range(bar_index(bars, direction.onset), bar_index(bars, direction.end - 1) + 1))
        elif not isinstance(direction, Control):
            ticks += [direction.onset, direction.end] if isinstance(direction, Line) else [direction.onset]
    for tick in ticks:
        if tick < movement.end:
            index = bar_index(bars, tick)
            (starts if tick == bars[index].start else busy).add(index)
    return starts, busy


def _is_divided(before: Bar, bar: Bar) -> bool:
    closes = before.barline or before.repeat_times or before.fermata or before.routes
    jumps = before.jump or before.to_coda or before.fine
    opens = bar.section or bar.repeat_start or bar.segno or bar.coda
    return bool(closes or jumps or opens) or _in_force(before) != _in_force(bar) or bar.number != before.number + 1
