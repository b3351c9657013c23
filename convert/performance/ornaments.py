"""Ornaments, tremolos and glides played out. Times are quarter notes."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from cnconvert.analysis.ornaments import neighbour
from cnconvert.model import Event, Key, Mark

Strike = tuple[float, float, int]  # start, end, and semitones from the written note
Bend = tuple[tuple[float, float], ...]  # times and cents, joined by straight lines

TRILLS = frozenset({Mark.TRILL, Mark.TRILL_LINE, Mark.SHAKE})
# Quick notes before the main one: 1 is the upper neighbour, -1 the lower.
_FIGURES = {
    Mark.UPPER_MORDENT: (0, 1),
    Mark.LOWER_MORDENT: (0, -1),
    Mark.TURN: (1, 0, -1),
    Mark.INVERTED_TURN: (-1, 0, 1),
    Mark.SCHLEIFER: (-1,),
}
ORNAMENTS = frozenset({*TRILLS, *_FIGURES, Mark.DELAYED_TURN})
# Cents at which a note starts, and at which it ends.
_APPROACHES = {Mark.SCOOP: -200.0, Mark.PLOP: 200.0}
_DEPARTURES = {Mark.DOIT: 200.0, Mark.FALL: -200.0}
INFLECTIONS = frozenset({*_APPROACHES, *_DEPARTURES})
_MOST_TREMOLO_STROKES = 4


def quick_value(tempo: float) -> float:
    """The length of an ornament's notes: a plain value of which about twelve go in a second."""
    return 1 / 16 if tempo < 56 else 1 / 8 if tempo < 132 else 1 / 4


def ornament(event: Event, key: Key | None, start: float, end: float, quick: float) -> Iterator[Strike]:
    """The event's top note with its ornament."""
    steps = {0: 0, 1: neighbour(event, key, True), -1: neighbour(event, key, False)}
    figure = next((_FIGURES[mark] for mark in event.marks if mark in _FIGURES), None)
    if not TRILLS.isdisjoint(event.marks):
        # An odd number, to end on the main note.
        count = max(3, int((end - start) / quick + 0.01) - 1 | 1)
        value = min(quick, (end - start) / count)
        other = event.neighbour or steps[1]
        for index in range(count - 1):
            yield start + index * value, start + (index + 1) * value, other * (index % 2)
        yield start + (count - 1) * value, end, 0
    elif figure:
        value = min(quick, (end - start) / (len(figure) + 1))
        times = [start + index * value for index in range(len(figure) + 1)]
        yield from _run([*times, end], [steps[step] for step in (*figure, 0)])
    else:
        value = min(quick, (end - start) / 8)
        times = [end - index * value for index in range(4, -1, -1)]
        yield from _run([start, *times], [steps[step] for step in (0, 1, 0, -1, 0)])


def _run(times: Sequence[float], steps: Sequence[int]) -> Iterator[Strike]:
    return ((start, end, step) for (start, end), step in zip(pairwise(times), steps, strict=True))


def tremolo(strokes: int, start: float, end: float, turn: int | None = None) -> Iterator[Strike]:
    """Repeated notes. Of two events that alternate from `start` to `end`, the first has turn 0 and the other 1."""
    flagged = min(1.0, 2.0 ** math.floor(math.log2(end - start) + 0.01))
    count = max(2, round((end - start) / flagged * 2 ** min(max(1, strokes), _MOST_TREMOLO_STROKES)))
    value = (end - start) / count
    for index in range(count) if turn is None else range(turn, count, 2):
        yield start + index * value, start + (index + 1) * value, 0


def glissando(start: float, end: float, interval: int) -> Iterator[Strike]:
    """The note for half of its length, then every semitone on the way to the next."""
    middle, between = (start + end) / 2, abs(interval) - 1
    times = [middle + (end - middle) * index / between for index in range(between + 1)]
    return _run([start, *times], range(0, interval, 1 if interval > 0 else -1))


def inflected(bend: Bend, first: Event, last: Event, start: float, end: float) -> Bend:
    """`bend` or, if there is none, the scoop or plop into a note and the doit or fall out of it."""
    if bend:
        return bend
    time = min(0.5, (end - start) / 3)
    for mark in [mark for mark in first.marks if mark in _APPROACHES][:1]:
        bend += ((start, _APPROACHES[mark]), (start + time, 0.0))
    for mark in [mark for mark in last.marks if mark in _DEPARTURES][:1]:
        bend += ((end - time, 0.0), (end, _DEPARTURES[mark]))
    return bend
