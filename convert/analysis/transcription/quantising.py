"""Puts onsets on the grid that best explains each beat, by fit and simplicity."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import log
from statistics import median

from cnconvert.analysis.transcription.beats import Beats
from cnconvert.analysis.transcription.grids import Grid, grids_of
from cnconvert.analysis.transcription.recording import Clock, Strike
from cnconvert.analysis.transcription.timing import Manner, Timing

# Costs, on the scale of the grids' own.
_ROUNDED = 2.5  # an onset in exact input that is a few ticks out, as when a tuplet's rounding adds up
_STRAY = 12.0  # one that is on no grid
_COLLISION = 4.0  # successive notes made into a chord
_CHANGE = 1.6  # from a straight beat to a tuplet, or back
_KEPT_FITS = 4


@dataclass(slots=True)
class _Beat:
    start: int
    length: int
    strikes: list[Strike]


@dataclass(slots=True)
class _Fit:
    cost: float
    grid: Grid
    points: list[int]  # one for each strike


_Path = tuple[_Fit, "_Path"] | None


class Quantiser:
    """`finest` is the shortest value allowed: 16 for a sixteenth. `literal` keeps a time that fits no grid."""

    def __init__(self, beats: Beats, clock: Clock, finest: int | None, literal: bool) -> None:
        self._beats = beats
        self._clock = clock
        self.least_step = -(-4 * beats.quarter // finest) if finest else 0
        self._literal = literal and not finest
        self._exact_fits: dict[tuple[int, ...], _Fit] = {}

    def quantise(self, strikes: list[Strike], timing: Timing) -> dict[int, Grid]:
        """Sets each onset. Returns the grid of each beat that has notes, under its start."""
        beats = list(self._by_beat(strikes))
        if timing.manner is Manner.EXACT:
            fits = [self._exact_fit(beat) for beat in beats]
        elif timing.manner is Manner.FREE:
            fits = [self._free_fit(beat, timing.spread) for beat in beats]
        else:
            fits = self._loose_fits(beats, timing.spread)
        for beat, fit in zip(beats, fits, strict=True):
            start = beat.start
            for strike, point in zip(beat.strikes, fit.points, strict=True):
                strike.onset = start + point
        return {beat.start: fit.grid for beat, fit in zip(beats, fits, strict=True)}

    def _by_beat(self, strikes: list[Strike]) -> Iterator[_Beat]:
        scale = self._beats.scale
        starts = [strike.start for strike in strikes]
        first = 0
        while first < len(starts):
            start, length = self._beats.at(starts[first] * scale)
            if self.least_step > length:
                start, length = self._beats.span_at(starts[first] * scale, self.least_step)
            last = bisect_left(starts, -(-(start + length) // scale), first + 1)
            yield _Beat(start, length, strikes[first:last])
            first = last

    def _grids(self, length: int, fine: bool) -> tuple[Grid, ...]:
        return grids_of(length, self._beats.is_compound(length), fine=fine, least_step=self.least_step)

    def _exact_fit(self, beat: _Beat) -> _Fit:
        scale, start = self._beats.scale, beat.start
        rhythm = (beat.length, *[strike.start * scale - start for strike in beat.strikes])
        fit = self._exact_fits.get(rhythm)
        if fit is None:
            offsets = set(rhythm[1:])
            grid = self._exact_grid(offsets, beat.length)
            places = {offset: grid.nearest(offset) for offset in offsets}
            if self._literal:
                places = {offset: at if abs(at - offset) < scale else offset for offset, at in places.items()}
            fit = self._exact_fits[rhythm] = _Fit(0.0, grid, [places[offset] for offset in rhythm[1:]])
        return fit

    def _exact_grid(self, offsets: set[int], length: int) -> Grid:
        quarter, tick = self._beats.quarter, self._beats.scale
        rounding = min(tick * 1.01 if tick * 400 <= quarter else tick * 0.99, quarter / 90)
        drift, wander = quarter / 200, quarter / 30
        grids = self._grids(length, fine=True)
        best, least = grids[0], float("inf")
        for grid in grids:
            if grid.cost >= least:
                break
            used = set()
            cost = 0.0
            for offset in offsets:
                point = grid.nearest(offset)
                error = abs(offset - point)
                if error > rounding:
                    cost += min(_ROUNDED + (error / drift) ** 2 / 2, _STRAY + (error / wander) ** 2 / 2)
                    cost += 0 if grid.plain or not self.least_step else _STRAY
                elif error:
                    cost += _STRAY if self._literal and error > 0.51 * tick else 0.2
                used.add(point)
            cost += grid.cost_of(used)
            if cost < least:
                best, least = grid, cost
        return best

    def _free_fit(self, beat: _Beat, spread: float) -> _Fit:
        """No tuplet means anything here; the grid only has to keep the notes apart and near their times."""
        grids = [grid for grid in self._grids(beat.length, fine=False) if grid.plain]
        return min(self._fits(beat, grids, spread), key=lambda fit: fit.cost)

    def _loose_fits(self, beats: list[_Beat], spread: float) -> list[_Fit]:
        """Two passes: the first learns how loosely the player plays, and which rhythms the piece is made of."""
        scale, second = self._beats.scale, self._clock.second
        fits = _likeliest([self._fits(beat, self._grids(beat.length, fine=False), spread) for beat in beats])
        errors = [
            abs(strike.start - (beat.start + point) / scale) / second(strike.start)
            for beat, fit in zip(beats, fits, strict=True)
            for strike, point in zip(beat.strikes, fit.points, strict=True)
        ]
        seconds = max(0.003, 1.6 * median(errors))
        habits = Counter(_rhythm(fit) for fit in fits)
        choices = []
        for beat, earlier in zip(beats, fits, strict=True):
            spread = max(0.5, seconds * second(beat.strikes[0].start))
            choice = self._fits(beat, self._grids(beat.length, fine=False), spread)
            for fit in choice:
                rhythm = _rhythm(fit)
                elsewhere = habits[rhythm] - (rhythm == _rhythm(earlier))
                fit.cost -= 0.8 * log(1 + min(elsewhere, 200 * elsewhere / len(fits)))
            choices.append(choice)
        return _likeliest(choices)

    def _fits(self, beat: _Beat, grids: Sequence[Grid], spread: float) -> list[_Fit]:
        scale = self._beats.scale
        strikes = beat.strikes
        offsets = [strike.start * scale - beat.start for strike in strikes]
        spread *= scale
        successive = [
            index
            for index, (one, other) in enumerate(pairwise(strikes))
            if one.start + 1 < one.stop and other.start - one.start > 0.6 * (one.stop - one.start)
        ]
        fits = []
        least = float("inf")
        for grid in grids:
            if grid.cost > least + 6:
                break
            points = [grid.nearest(offset) for offset in offsets]
            cost = grid.cost_of(set(points))
            for offset, point in zip(offsets, points, strict=True):
                error = abs(offset - point) / spread
                # Beyond two and a half deviations the cost grows slowly, since players do slip.
                cost += error * error / 2 if error < 2.5 else 2.5 * error - 3.125
            cost += _COLLISION * sum(points[index] == points[index + 1] for index in successive)
            if self.least_step and not grid.plain:
                cost += _COLLISION
            least = min(least, cost)
            fits.append(_Fit(cost, grid, points))
        return fits


def _rhythm(fit: _Fit) -> frozenset[int]:
    return frozenset(fit.points).union((0, fit.grid.points[-1]))


def _likeliest(choices: list[list[_Fit]]) -> list[_Fit]:
    """A fit for each beat, by Viterbi's algorithm: a kind of division tends to go on."""
    paths: list[tuple[float, int, _Path]] = [(0.0, 0, None)]
    for choice in choices:
        extended = []
        for fit in sorted(choice, key=lambda fit: fit.cost)[:_KEPT_FITS]:
            kind = _kind(fit.grid)
            cost, before, path = min(paths, key=lambda old: old[0] + _CHANGE * (0 != kind != old[1] != 0))
            extended.append((cost + _CHANGE * (0 != kind != before != 0) + fit.cost, kind or before, (fit, path)))
        paths = extended
    fits = []
    path = min(paths, key=lambda old: old[0])[2]
    while path:
        fit, path = path
        fits.append(fit)
    return fits[::-1]


def _kind(grid: Grid) -> int:
    """0 for an undivided beat, 1 for a straight one, and otherwise the odd factor of its tuplet."""
    if grid.divisions == (1,):
        return 0
    odd = max(parts // (parts & -parts) for parts in grid.divisions)
    return 1 if grid.plain else odd + (odd == 1)
