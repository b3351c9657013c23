"""From the fine working resolution to the coarsest that keeps every note exact."""

from dataclasses import replace
from math import gcd

from cnconvert.model import Line, Movement

_MODEST_RESOLUTION = 96
_DIRECTION_GRID = 4  # to a quarter


def coarsen_resolution(movement: Movement) -> None:
    """Directions placed by eye, at any number of divisions from a note, go to the nearest tick."""
    events = [event for part in movement.parts for voice in part.voices for event in voice.events]
    times = {event.length for event in events} | {event.onset for event in events}
    times.update(bar.length for bar in movement.bars)
    times.update(bar.meter.ticks(movement.resolution) for bar in movement.bars if bar.meter)
    unit = gcd(movement.resolution, *times)
    unit = _unit_with_directions(movement, unit)
    movement.resolution //= unit
    for event in events:
        event.onset //= unit
        event.length //= unit
        if event.graces or event.after_graces:
            for grace in event.graces + event.after_graces:
                grace.onset = event.onset
    half = unit // 2
    for bar in movement.bars:
        bar.start //= unit
        bar.length //= unit
        if bar.tempos:
            bar.tempos = tuple(replace(each, offset=each.offset // unit) for each in bar.tempos)
    for part in movement.parts:
        for direction in part.directions:
            direction.onset = (direction.onset + half) // unit
            if isinstance(direction, Line):
                direction.end = (direction.end + half) // unit


def _unit_with_directions(movement: Movement, unit: int) -> int:
    times = {tempo.offset for bar in movement.bars for tempo in bar.tempos}
    for part in movement.parts:
        times.update(direction.onset for direction in part.directions)
        times.update(direction.end for direction in part.directions if isinstance(direction, Line))
    exact = gcd(unit, *times)
    if exact == unit or movement.resolution // exact <= _MODEST_RESOLUTION:
        return exact
    return gcd(unit, movement.resolution // _DIRECTION_GRID)
