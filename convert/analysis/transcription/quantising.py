"""Puts onsets on the grid that best explains each beat, by fit and simplicity."""

from bisect import bisect_left
from collections.abc import Iterator
from operator import attrgetter

from cnconvert.analysis.transcription.beats import Beats
from cnconvert.analysis.transcription.grids import Beat, Fit, Grid, grids_of
from cnconvert.analysis.transcription.loose import LooseFitter
from cnconvert.analysis.transcription.recording import Clock, Fidelity, Strike
from cnconvert.analysis.transcription.timing import Manner, Timing

# Costs in exact input, on the scale of the grids' own.
_ROUNDED = 2.5  # an onset that is a few ticks out, as when a tuplet's rounding adds up
_STRAY = 12.0  # one that is on no grid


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
        rounding = max(min(tick * 1.01 if tick * 400 <= quarter else tick * 0.99, quarter / 90), 0.45 * tick)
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
            if grid.is_rare and len(used - {0, length}) < 3 and not self._is_own:
                cost += _STRAY  # among so many grids, one or two onsets fit some by chance
            if cost < least:
                best, least = grid, cost
        return best
