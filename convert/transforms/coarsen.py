"""For a reader that counts in very fine ticks: the coarsest in which every note's time is whole."""

from dataclasses import replace
from math import gcd

from cnconvert.model import Bar, Line, Movement, Tempo
from cnconvert.model.walk import part_events

FINEST_FOR_A_DIRECTION = 48  # parts of a quarter; one placed more finely goes to the nearest tick


def coarsen(movement: Movement) -> None:
    quarter = movement.resolution
    directions = [direction for part in movement.parts for direction in part.directions]
    events = [event for part in movement.parts for event in part_events(part)]
    loose = {direction.onset for direction in directions} | {own.end for own in directions if isinstance(own, Line)}
    loose |= {tempo.offset for bar in movement.bars for tempo in bar.tempos}
    unit = gcd(
        quarter,
        *{bar.end for bar in movement.bars},
        *{bar.meter.ticks(quarter) for bar in movement.bars if bar.meter},
        *{tick for event in events for tick in (event.onset, event.length)},
        *(tick for tick in loose if tick * FINEST_FOR_A_DIRECTION % quarter == 0),
    )
    movement.resolution //= unit
    for event in events:
        event.onset, event.length = event.onset // unit, event.length // unit
    for direction in directions:
        direction.onset = _nearest(direction.onset, unit)
        if isinstance(direction, Line):
            direction.end = _nearest(direction.end, unit)
    for bar in movement.bars:
        bar.start, bar.length = bar.start // unit, bar.length // unit
        bar.tempos = tuple(_coarse_tempo(tempo, bar, unit) for tempo in bar.tempos)


def _nearest(tick: int, unit: int) -> int:
    return (2 * tick + unit) // (2 * unit)


def _coarse_tempo(tempo: Tempo, bar: Bar, unit: int) -> Tempo:
    ramp = tempo.ramp and replace(tempo.ramp, length=max(1, _nearest(tempo.ramp.length, unit)))
    return replace(tempo, offset=min(_nearest(tempo.offset, unit), bar.length - 1), ramp=ramp)
