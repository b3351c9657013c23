"""The bars that a recording's meters make, and the beats in them.

Each meter is laid out in bars, and each bar in the beats that onsets are later fitted to. Times are in *units*, so fine
that every tuplet's step is a whole number of them.
"""

from bisect import bisect_right
from itertools import accumulate
from math import lcm

from cnconvert.diagnostics import Log
from cnconvert.limits import Limits
from cnconvert.model import Bar, Meter

COMMON_TIME = Meter(4, 4)
# Every grid's step is a whole number of these units. The finished movement is reduced to the coarsest that will do.
_FINE_QUARTER = 2**7 * 3**3 * 5**2 * 7 * 11 * 13 * 17 * 19 * 23
_WEAKNESS_OF_PARTS = (
    (1, 2),
    (2, 4),
    (2, 3),
    (3, 8),
    (3, 6),
    (4, 16),
    (4, 12),
    (4, 5),
)  # weakness, and parts of a quarter
# Values of `Beats.weakness`.
ON_SIXTEENTH = 2  # or on a triplet eighth
OFF_GRID = 5
_METER_SNAP_PARTS = 16  # a change of meter within one such part of a quarter from a bar line is on it


class Beats:
    """Bars from time 0 to past `last_tick`, in units of which `quarter` make a quarter note and `scale` a tick.

    A beat here is what one grid spans: a quarter, a dotted quarter, or less in a meter of short units.
    """

    def __init__(self, resolution: int, meters: list[tuple[int, Meter]], last_tick: int, limits: Limits, log: Log):
        self.quarter = lcm(_FINE_QUARTER, resolution)
        self.scale = self.quarter // resolution
        self.bars: list[Bar] = []
        self._edges: list[list[int]] = []  # of each bar's beats, from its start
        stretches = self._stretches(meters, last_tick * self.scale + self.quarter)
        limits.check("bars", sum(-((start - end) // meter.ticks(self.quarter)) for start, end, meter in stretches), log)
        for start, end, meter in stretches:
            full = meter.ticks(self.quarter)
            limits.check("bar_length", full // self.quarter, log)
            edges = self._beat_edges(meter)
            for at in range(start, end, full):
                length = min(full, end - at)
                self.bars.append(Bar(at, length, len(self.bars) + 1, meter))
                self._edges.append(edges if length == full else self._cut_short(edges, length))
        self._starts = [bar.start for bar in self.bars]
        self.end = self.bars[-1].end

    def at(self, time: int) -> tuple[int, int]:
        """The start and length of the beat that holds `time`."""
        if not 0 <= time < self.end:
            time = 0 if time < 0 else self.end - 1
        index = bisect_right(self._starts, time) - 1
        start, edges = self._starts[index], self._edges[index]
        beat = bisect_right(edges, time - start)
        return start + edges[beat - 1], edges[beat] - edges[beat - 1]

    def span_at(self, time: int, least: int) -> tuple[int, int]:
        """As `at`, for a half or a whole of the bar: the shorter that is `least` long."""
        bar = self.bars[max(0, bisect_right(self._starts, time) - 1)]
        half = bar.length // 2
        if half >= least and self.at(bar.start + half)[0] == bar.start + half:
            return bar.start + half * (time >= bar.start + half), half
        return bar.start, bar.length

    def bar_line_near(self, time: int, after: int) -> int:
        """The bar line nearest to `time`, of those later than `after`."""
        bar = self.bars[max(0, bisect_right(self._starts, time) - 1)]
        return bar.start if bar.start > after and 2 * (time - bar.start) < bar.length else bar.end

    def is_compound(self, length: int) -> bool:
        """Whether a beat of this length is a dotted value."""
        return self.quarter * 8 % length != 0

    def weakness(self, tick: int, slack: float) -> int:
        """0 on a beat, 1 on an eighth, 2 on a sixteenth or triplet, 3 and 4 on finer grids, 5 off them all."""
        start, length = self.at(tick * self.scale)
        offset = tick * self.scale - start
        for weakness, step in ((0, length), *((rank, self.quarter // parts) for rank, parts in _WEAKNESS_OF_PARTS)):
            if min(offset % step, -offset % step) <= slack * self.scale:
                return weakness
        return OFF_GRID

    def _stretches(self, meters: list[tuple[int, Meter]], until: int) -> list[tuple[int, int, Meter]]:
        """The start and end of each meter. A change within a bar cuts that bar short."""
        stretches = []
        start, current = 0, COMMON_TIME
        for tick, meter in meters:
            if tick * self.scale >= until:
                break
            time = self._change_time(tick * self.scale, start, current)
            if time > start:
                stretches.append((start, time, current))
                start = time
            current = meter
        full = current.ticks(self.quarter)
        # One bar is spare, for a note that a coarse grid moves on to the next bar line.
        return [*stretches, (start, start + (max(1, -((start - until) // full)) + 1) * full, current)]

    def _change_time(self, time: int, start: int, meter: Meter) -> int:
        for step in (meter.ticks(self.quarter), self.quarter // 8):
            nearest = start + (2 * (time - start) + step) // (2 * step) * step
            if abs(nearest - time) <= self.quarter // _METER_SNAP_PARTS:
                break
        return nearest

    def _beat_edges(self, meter: Meter) -> list[int]:
        unit = 4 * self.quarter // meter.unit
        if unit >= self.quarter:
            return list(range(0, meter.ticks(self.quarter) + 1, self.quarter))
        return [0, *accumulate(group * unit for group in meter.beat_groups())]

    def _cut_short(self, edges: list[int], length: int) -> list[int]:
        """The whole beats that fit, then what is left as plain values."""
        kept = edges[: bisect_right(edges, length)]
        value = self.quarter
        while kept[-1] < length:
            if kept[-1] + value <= length:
                kept.append(kept[-1] + value)
            else:
                value //= 2
        return kept
