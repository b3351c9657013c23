"""Puts onsets on the grid that best explains each beat, by fit and simplicity.

Exact input takes each beat alone: the grid with the least sum of its own cost and the onsets' errors wins. Other input
goes to `loose_fitting`. Times are in the units of `Beats`.
"""

from bisect import bisect_left
from collections.abc import Iterator
from operator import attrgetter

from cnconvert.transcription.beats import Beats
from cnconvert.transcription.grids import Beat, Fit, Grid, grids_of
from cnconvert.transcription.loose_fitting import LooseFitter
from cnconvert.transcription.recording import Clock, Fidelity, Strike
from cnconvert.transcription.timing import Manner, Timing

# Costs in exact input, on the scale of the grids' own.
_ROUNDED = 2.5  # an onset that is a few ticks out, as when a tuplet's rounding adds up
_STRAY = 12.0  # one that is on no grid
_WITHIN_ROUNDING = 0.2  # one that is out by no more than the rounding to ticks

_DRIFT_PARTS = 200  # of a quarter: the standard deviation of rounded onsets
_WANDER_PARTS = 30  # and of stray ones
_FEWEST_ON_RARE_GRID = 3  # onsets within the beat
_HALF_TICK = 0.51  # with room for error
_OVER_A_TICK = 1.01  # the rounding that is allowed at a fine resolution
_FINE_RESOLUTION = 400  # ticks in a quarter
_UNDER_A_TICK = 0.99  # and at a coarser one
_ROUNDING_PARTS = 90  # but no more than one such part of a quarter
_LEAST_ROUNDING_TICKS = 0.45


class Quantiser:
    """`finest` is the shortest value allowed: 16 for a sixteenth."""

    def __init__(self, beats: Beats, clock: Clock, finest: int | None, fidelity: Fidelity) -> None:
        self._beats = beats
        self._clock = clock
        self.least_step = -(-4 * beats.quarter // finest) if finest else 0
        self._literal = fidelity is Fidelity.LITERAL and not finest
        self._is_own = fidelity is not Fidelity.UNKNOWN
        self._exact_fits: dict[tuple[int, ...], Fit] = {}

    def quantise(self, strikes: list[Strike], timing: Timing) -> dict[int, Grid]:
        """Sets each onset and sorts by it. Returns the grid of each beat that has notes, under its start."""
        beats = list(self._by_beat(strikes))
        if timing.manner is Manner.EXACT:
            fits = [self._exact_fit(beat) for beat in beats]
        else:
            fitter = LooseFitter(lambda length: self._grids(length, fine=False), self._clock, self._beats.scale)
            fits = (fitter.fit_freely if timing.manner is Manner.FREE else fitter.fit)(beats, timing.spread)
        for beat, fit in zip(beats, fits, strict=True):
            start = beat.start
            for strike, point in zip(beat.strikes, fit.points, strict=True):
                strike.onset = start + point
        # A coarse grid may move a note back past others.
        strikes.sort(key=attrgetter("onset"))
        return {beat.start: fit.grid for beat, fit in zip(beats, fits, strict=True)}

    def _by_beat(self, strikes: list[Strike]) -> Iterator[Beat]:
        scale = self._beats.scale
        starts = [strike.start for strike in strikes]
        first = 0
        while first < len(starts):
            start, length = self._beats.at(starts[first] * scale)
            if self.least_step > length:
                start, length = self._beats.span_at(starts[first] * scale, self.least_step)
            last = bisect_left(starts, -(-(start + length) // scale), first + 1)
            yield Beat(start, length, strikes[first:last])
            first = last

    def _grids(self, length: int, fine: bool) -> tuple[Grid, ...]:
        return grids_of(length, self._beats.is_compound(length), fine=fine, least_step=self.least_step)

    def _exact_fit(self, beat: Beat) -> Fit:
        scale, start = self._beats.scale, beat.start
        rhythm = (beat.length, *[strike.start * scale - start for strike in beat.strikes])
        fit = self._exact_fits.get(rhythm)
        if fit is None:
            offsets = set(rhythm[1:])
            grid = self._exact_grid(offsets, beat.length)
            places = {offset: grid.nearest(offset) for offset in offsets}
            if self._literal:
                places = {offset: at if abs(at - offset) < scale else offset for offset, at in places.items()}
            fit = self._exact_fits[rhythm] = Fit(0.0, grid, [places[offset] for offset in rhythm[1:]])
        return fit

    def _exact_grid(self, offsets: set[int], length: int) -> Grid:
        quarter, tick = self._beats.quarter, self._beats.scale
        ticks = _OVER_A_TICK if tick * _FINE_RESOLUTION <= quarter else _UNDER_A_TICK
        rounding = max(min(tick * ticks, quarter / _ROUNDING_PARTS), _LEAST_ROUNDING_TICKS * tick)
        drift, wander = quarter / _DRIFT_PARTS, quarter / _WANDER_PARTS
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
                    cost += _STRAY if self._literal and error > _HALF_TICK * tick else _WITHIN_ROUNDING
                used.add(point)
            cost += grid.cost_of(used)
            if grid.is_rare and len(used - {0, length}) < _FEWEST_ON_RARE_GRID and not self._is_own:
                cost += _STRAY  # among so many grids, one or two onsets fit some by chance
            if cost < least:
                best, least = grid, cost
        return best
