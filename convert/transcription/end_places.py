"""The places where a staff's notes may end: at later onsets, or on the grids of its beats.

Times are in the units of `Beats`. An `index` counts the staff's onsets.
"""

from bisect import bisect_left

from cnconvert.transcription.beats import Beats
from cnconvert.transcription.grids import Grid
from cnconvert.transcription.recording import Fidelity

# How fine a grid is, which makes an end on it less likely.
_BEAT, _DIVIDED, _TWICE_DIVIDED, _THRICE_DIVIDED, _FINER_STILL, _ANY_TUPLET = 0, 1, 2, 4, 5, 6
_ROUNDING_TICKS = 1.3  # how far an end may be from its place
_SLACK_PARTS = 200  # or one such part of a quarter, if that is more
_COARSE_RESOLUTION = 90  # ticks in a quarter; with no more, only half a tick is allowed


class EndPlaces:
    """`grids` has the grid that each beat's onsets were put on. `is_steady` says that a program timed the releases."""

    def __init__(
        self,
        onsets: list[int],
        beats: Beats,
        grids: dict[int, Grid],
        least_step: int,
        fidelity: Fidelity,
        is_steady: bool,
    ) -> None:
        self._onsets = onsets
        self._beats = beats
        self._grids = grids
        self._least_step = least_step
        self._fidelity = fidelity
        self._is_steady = is_steady

    def near(self, index: int, time: int, ticks: float = 1.0) -> int | None:
        """A later onset at `time`, or else a point of the beat's grid or a plain one, allowing for rounded ticks."""
        tick, quarter = self._beats.scale, self._beats.quarter
        is_fine = tick < quarter / _COARSE_RESOLUTION
        slack = max(ticks * _ROUNDING_TICKS * tick, quarter / _SLACK_PARTS) if is_fine else tick / 2
        if (later := self.onset_near(index, time, slack)) is not None:
            return later
        places = self.on_grids(time, self._onsets[index])
        return next((place for _, place in places if abs(place - time) <= slack), None)

    def onset_near(self, index: int, time: int, slack: float) -> int | None:
        later = bisect_left(self._onsets, time - int(slack), index + 1)
        return self._onsets[later] if later < len(self._onsets) and self._onsets[later] - time <= slack else None

    def on_grids(self, time: int, onset: int) -> list[tuple[int, int]]:
        """How fine each grid is that an end may lie on, and its point after `onset` that is nearest to `time`."""
        start, length = self._beats.at(time)
        places = []
        for fineness, division in self._divisions(self._grids.get(start), length):
            step = length // division
            if step >= self._least_step or division == 1:
                place = start + (2 * (time - start) + step) // (2 * step) * step
                places.append((fineness, place if place > onset else start + ((onset - start) // step + 1) * step))
        return places

    def _divisions(self, grid: Grid | None, length: int) -> list[tuple[int, int]]:
        """The fineness and number of parts of each division of a beat whose onsets lie on `grid`."""
        first = 3 if self._beats.is_compound(length) else 2
        divisions = [(_BEAT, 1)]
        if grid and not grid.plain:
            divisions += [(_DIVIDED, parts) for parts in grid.divisions]
        if self._is_steady or not grid or grid.plain:
            divisions += [(_DIVIDED, first), (_TWICE_DIVIDED, 2 * first), (_THRICE_DIVIDED, 4 * first)]
        if grid and grid.divisions[0] > 4 * first:
            divisions.append((_FINER_STILL, grid.divisions[0]))
        if self._fidelity is not Fidelity.UNKNOWN:
            divisions += [(_ANY_TUPLET, parts) for parts in (3, 6, 8 * first, 5, 12, 7) if length % parts == 0]
        return divisions
