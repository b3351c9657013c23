"""From a reader's fine ticks to the coarsest that keep every note exact."""

from dataclasses import replace
from math import gcd

from cnconvert.model import Bar, Line, Movement, Tempo
from cnconvert.readers.builder.part import PartBuilder

_MODEST_RESOLUTION = 96


def coarsen(movement: Movement, parts: list[PartBuilder], direction_grid: int | None) -> None:
    """Directions stay exact too, unless that takes many ticks and there is a grid to round them to."""
    quarter = movement.resolution
    surveys = [(voice, builder.survey(voice)) for builder in parts for voice in builder.part.voices]
    times = {bar.length for bar in movement.bars}.union(*(survey.times for _, survey in surveys))
    meters = {id(bar.meter): bar.meter for bar in movement.bars}
    times.update(meter.ticks(quarter) for meter in meters.values() if meter)
    unit = gcd(quarter, *times)
    exact_unit = gcd(unit, *_direction_times(movement))
    if direction_grid is None or exact_unit == unit or quarter // exact_unit <= _MODEST_RESOLUTION:
        unit = exact_unit
    else:
        unit = gcd(unit, quarter // gcd(quarter, direction_grid))
    if unit == 1:
        return
    movement.resolution //= unit
    for voice, survey in surveys:
        for event in voice.events:
            event.onset //= unit
            event.length //= unit
        for event in survey.ornate:
            for grace in event.graces + event.after_graces:
                grace.onset = event.onset
    for bar in movement.bars:
        bar.start //= unit
        bar.length //= unit
        if bar.tempos:
            bar.tempos = tuple(_coarse_tempo(tempo, bar, unit) for tempo in bar.tempos)
    half = unit // 2
    for part in movement.parts:
        for direction in part.directions:
            direction.onset = (direction.onset + half) // unit
            if isinstance(direction, Line):
                direction.end = (direction.end + half) // unit


def _direction_times(movement: Movement) -> set[int]:
    tempos = [tempo for bar in movement.bars for tempo in bar.tempos]
    times = {tempo.offset for tempo in tempos} | {tempo.ramp.length for tempo in tempos if tempo.ramp}
    for part in movement.parts:
        times.update(direction.onset for direction in part.directions)
        times.update(direction.end for direction in part.directions if isinstance(direction, Line))
    return times


def _coarse_tempo(tempo: Tempo, bar: Bar, unit: int) -> Tempo:
    ramp = tempo.ramp and replace(tempo.ramp, length=max(1, (tempo.ramp.length + unit // 2) // unit))
    return replace(tempo, offset=min((tempo.offset + unit // 2) // unit, bar.length - 1), ramp=ramp)
