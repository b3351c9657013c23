"""Gradual changes of tempo, which MusicXML can print but can play only in steps."""

from collections.abc import Iterator
from dataclasses import replace
from operator import attrgetter

from cnconvert.analysis.tempo_map import DEFAULT_TEMPO, along
from cnconvert.diagnostics import Log, Place
from cnconvert.model import Bar, Tempo, TempoRamp


def with_ramp_steps(bars: list[Bar], log: Log) -> list[Bar]:
    """Unprinted tempos follow each ramp: one at every bar line, and its target where it ends."""
    stepped = list(bars)
    speed = DEFAULT_TEMPO
    for index, bar in enumerate(bars):
        for tempo in bar.tempos:
            speed = tempo.quarters_per_minute or speed
            if not tempo.ramp:
                continue
            message = "gradual tempo changes are printed in words, and played in steps of a bar"
            steps = list(_steps(bars, index, bar.start + tempo.offset, speed, tempo.ramp))
            log.note("tempo-steps", message, Place(bar=bar.number), 1 + len(steps))
            for place, step in steps:
                tempos = sorted((*stepped[place].tempos, step), key=attrgetter("offset"))
                stepped[place] = replace(stepped[place], tempos=tuple(tempos))
            speed = tempo.ramp.target
    return stepped


def _steps(bars: list[Bar], first: int, start: int, speed: float, ramp: TempoRamp) -> Iterator[tuple[int, Tempo]]:
    """Each with the index of its bar. Another tempo ends the ramp."""
    end = start + ramp.length
    for index in range(first, len(bars)):
        bar = bars[index]
        if any(start < bar.start + tempo.offset <= end for tempo in bar.tempos):
            return
        if start < bar.start < end:
            yield index, Tempo(0, round(along(ramp.curve, speed, ramp.target, (bar.start - start) / ramp.length), 2))
        if end < bar.end:
            yield index, Tempo(max(0, end - bar.start), ramp.target)
            return
