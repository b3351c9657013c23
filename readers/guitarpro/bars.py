"""Hands a song's bars, tempos and jumps to the builder."""

import re
from dataclasses import replace
from fractions import Fraction
from math import lcm
from typing import Any

from cnconvert.diagnostics import Place
from cnconvert.model import BarSign, TempoRamp
from cnconvert.readers.builder import MovementBuilder, Reporter, Sign, SignKind
from cnconvert.readers.guitarpro.song import Song

_TARGETS = {"Segno": SignKind.SEGNO, "SegnoSegno": SignKind.SEGNO, "Coda": SignKind.CODA, "DoubleCoda": SignKind.CODA}
_JUMP = re.compile("Da(Capo|Segno|SegnoSegno)(?:Al(Coda|DoubleCoda|Fine))?")
_FINEST_OFFSET = 48  # parts of a quarter


def builder_with_bars(song: Song, reporter: Reporter[Any]) -> MovementBuilder:
    """A bar that holds too much grows, and one that holds too little keeps its length, unless it is the pickup."""
    lengths, denominators = [], {_FINEST_OFFSET}
    for index, bar in enumerate(song.bars):
        place = Place(bar=bar.number)
        if not bar.meter or min(bar.meter.beats, bar.meter.unit) < 1:
            reporter.fail("guitarpro-damaged", "the file is damaged: a meter is not positive", place)
        fullest = Fraction(0)
        for beats in (beats for track in song.tracks for staff in track.staves for beats in staff[index].voices):
            beat_lengths = [beat.length for beat in beats]
            denominators.update(length.denominator for length in beat_lengths)
            last_note = max((number for number, beat in enumerate(beats, 1) if beat.notes), default=0)
            is_pickup = song.has_pickup and index == 0
            fullest = max(fullest, sum(beat_lengths if is_pickup else beat_lengths[:last_note], Fraction(0)))
        reporter.check("bar_length", int(fullest), place)
        if fullest > bar.meter.quarters:
            reporter.warn("bar-length", "a bar holds more than its meter, and is made longer", place)
        lengths.append(fullest if song.has_pickup and index == 0 and fullest else max(fullest, bar.meter.quarters))
        denominators.add(bar.meter.unit)
    reporter.check("resolution", resolution := lcm(*denominators))
    builder, start = MovementBuilder(reporter, resolution), 0
    for bar, length in zip(song.bars, lengths, strict=True):
        builder.bars.append(replace(bar, start=start, length=int(length * resolution), key=None))
        start = builder.bars[-1].end
    _add_tempos(song, builder)
    _add_jumps(song, builder)
    return builder


def _add_tempos(song: Song, builder: MovementBuilder) -> None:
    resolution = builder.movement.resolution
    placed = {
        builder.bars[index].start + min(round(offset * resolution), builder.bars[index].length - 1): (tempo, ramps)
        for index, offset, tempo, ramps in song.tempos
        if index < len(builder.bars) and (tempo.quarters_per_minute or 0) > 0
    }
    ticks = sorted(placed)
    for tick, later in zip(ticks, [*ticks[1:], None], strict=False):
        tempo, ramps = placed[tick]
        if ramps and later is not None and (target := placed[later][0].quarters_per_minute):
            tempo = replace(tempo, ramp=TempoRamp(target, later - tick))
        builder.add_tempo(tick, tempo)


def _add_jumps(song: Song, builder: MovementBuilder) -> None:
    """There are two segni and two codas, which a jump tells apart by name."""
    for index, name in song.directions:
        bar = builder.bars[index]
        if name in _TARGETS:
            sign = Sign(_TARGETS[name], bar.start, index, name=name)
        elif name == "Fine":
            sign = Sign(SignKind.FINE, bar.end, index)
        elif name in ("DaCoda", "DaDoubleCoda"):
            sign = Sign(SignKind.TO_CODA, bar.end, index, name=name.removeprefix("Da"))
        elif jump := _JUMP.fullmatch(name):
            kind, target = (SignKind.DA_CAPO, "") if jump[1] == "Capo" else (SignKind.DAL_SEGNO, jump[1])
            until = (BarSign.FINE if jump[2] == "Fine" else BarSign.TO_CODA) if jump[2] else None
            sign = Sign(kind, bar.end, index, name=target, until=until)
        else:
            builder.reporter.skip(f"the directions called {name}", Place(bar=bar.number))
            continue
        sign.is_stated = True
        builder.signs.append(sign)
