"""Fits the beats of loose playing to grids. Costs are negative log probabilities, as the grids' own are."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Sequence
from math import gcd, log, log2, sqrt
from statistics import median
from typing import NamedTuple

from cnconvert.analysis.transcription.clues import Clue, ClueReader, clue_reader
from cnconvert.analysis.transcription.grids import Beat, Fit, Grid
from cnconvert.analysis.transcription.recording import Clock
from cnconvert.analysis.transcription.timing import tempered

_COLLISION = 4.0  # successive notes made into a chord
_SLIVER = 2.0  # a gap or an overlap where one note led straight into the next
_OFFBEAT = 2.0  # a syncopation among the finest values, which is more often an error of timing
_CHANGE = 1.6  # from a straight beat to a tuplet, or back
_EVEN = 2.0  # taken off for a tuplet with a note on every point
_AGAINST_CLUE = 2.0
_USUAL_ERROR = 0.018  # seconds
_KEPT_FITS, _WORTH_KEEPING = 4, 6.0
_SYNCOPE = 1.5  # a longer note on one of the finest points
_FASTEST_USUAL, _HURRY = 0.1, 1.5  # seconds between a grid's points, and the cost of each halving of that

_Path = tuple[Fit, "_Path"] | None


class _Note(NamedTuple):
    """The shortest of the notes that start at one time."""

    offset: int
    held: int
    clue: Clue | None
    weight: float  # a chord starts nearer to its place than each of its notes


class LooseFitter:
    """`grids` gives those allowed in a beat of some length. `scale` is the units of `Beats` in a tick."""

    def __init__(self, grids: Callable[[int], Sequence[Grid]], clock: Clock, scale: int) -> None:
        self._grids = grids
        self._clock = clock
        self._scale = scale
        self._clue: ClueReader | None = None

    def fit_freely(self, beats: list[Beat], spread: float) -> list[Fit]:
        """No tuplet means anything in a free performance; a grid only has to keep notes apart and near their times."""
        choices = (self._fits(beat, [one for one in self._grids(beat.length) if one.plain], spread) for beat in beats)
        return [max(choice, key=lambda fit: len(set(fit.points))) for choice in choices]

    def fit(self, beats: list[Beat], spread: float) -> list[Fit]:
        """Two passes: the first learns how loosely the player plays, and which rhythms the piece is made of."""
        strikes = [strike for beat in beats for strike in beat.strikes]
        self._clue = clue_reader(strikes, self._clock.quarter, self._scale)
        second = self._clock.second
        choices = [self._fits(beat, self._grids(beat.length), spread) for beat in beats]
        fits = _likeliest(choices)
        errors = [
            abs(strike.start - (beat.start + point) / self._scale) / second(strike.start)
            for beat, fit in zip(beats, fits, strict=True)
            for strike, point in zip(beat.strikes, fit.points, strict=True)
        ]
        seconds = max(0.003, tempered(1.8 * median(errors), len(errors), _USUAL_ERROR))
        habits = Counter(_rhythm(fit) for fit in fits)
        for beat, earlier, choice in zip(beats, fits, choices, strict=True):
            grids = sorted((fit.grid for fit in choice), key=lambda grid: grid.cost)
            choice[:] = self._fits(beat, grids, max(0.5, seconds * second(beat.strikes[0].start)))
            for fit in choice:
                rhythm = _rhythm(fit)
                elsewhere = habits[rhythm] - (rhythm == _rhythm(earlier))
                fit.cost -= 0.8 * log(1 + min(elsewhere, 200 * elsewhere / len(fits)))
        return _likeliest(choices)

    def _notes(self, beat: Beat) -> list[_Note]:
        notes: dict[int, _Note] = {}
        sizes = Counter(strike.start for strike in beat.strikes)
        for strike in beat.strikes:
            offset = strike.start * self._scale - beat.start
            held = min((strike.stop - strike.start) * self._scale or 2 * beat.length, 2 * beat.length)
            if offset not in notes or held < notes[offset].held:
                clue = self._clue(strike, beat.start) if self._clue else None
                notes[offset] = _Note(offset, held, clue, sqrt(min(sizes[strike.start], 4)))
        return [notes[offset] for offset in sorted(notes)]

    def _fits(self, beat: Beat, grids: Sequence[Grid], spread: float) -> list[Fit]:
        """The few best, in order."""
        scale = self._scale
        notes = self._notes(beat)
        clues = [note.clue.time for note in notes if note.clue and note.clue.time < beat.length]
        is_over_by_the_beat = notes[-1].offset + notes[-1].held / 2 < beat.length
        fastest = _FASTEST_USUAL * self._clock.second(beat.strikes[0].start) * scale
        fits = []
        least = float("inf")
        for grid in grids:
            # A grid with many more points than there are notes is sure to pay for its gaps.
            cost = _AGAINST_CLUE * sum(not grid.explains(clue, 2 * scale) for clue in clues)
            if grid.divisions != (1,):
                cost += _HURRY * max(0.0, log2(fastest * max(grid.divisions) / beat.length))
            if cost + grid.cost_with_gaps(len(grid.points) - 2 - len(notes)) < least + _WORTH_KEEPING:
                error, points = _place(notes, grid, spread * scale)
                used = set(points)
                cost += error + grid.cost_of(used) + _OFFBEAT * grid.offbeats(used)
                cost -= _EVEN * (not grid.plain and used.issuperset(grid.points[:-1]))
                cost += _COLLISION * (points[-1] == beat.length and is_over_by_the_beat)
                least = min(least, cost)
                fits.append((cost, grid, points))
        fits.sort(key=lambda fit: fit[0])
        order = {note.offset: index for index, note in enumerate(notes)}
        indexes = [order[strike.start * scale - beat.start] for strike in beat.strikes]
        kept = (fit for fit in fits[:_KEPT_FITS] if fit[0] < least + _WORTH_KEEPING)
        return [Fit(cost, grid, [points[index] for index in indexes]) for cost, grid, points in kept]


def _place(notes: list[_Note], grid: Grid, spread: float) -> tuple[float, tuple[int, ...]]:
    """For each start and length, the cheaper of the two points around it, so that a line keeps its order."""
    points, last = grid.points, len(grid.points) - 1
    paths: list[tuple[float, tuple[int, ...]]] = []
    before = held = 0
    for offset, length, clue, weight in notes:
        index = bisect_left(points, offset, 1, last)
        early, late = points[index - 1], points[index]
        lead = (2 * offset - early - late) / spread
        leads_in = abs(offset - before - held) < min(4 * spread, 0.8 * held)
        extended = []
        for point in (late,) if lead > 4 else (early,) if lead < -4 else (early, late):
            error = weight * abs(offset - point) / spread
            links = [(cost + _link(point - path[-1], held, leads_in), path) for cost, path in paths]
            cost, path = min(links) if links else (0.0, ())
            cost += clue.cost(point, points[-1]) if clue else _syncope(point, length, points[-1])
            # Beyond two and a half deviations the cost grows slowly, since players do slip.
            extended.append((cost + (error * error / 2 if error < 2.5 else 2.5 * error - 3.125), (*path, point)))
        paths, before, held = extended, offset, length
    return min(paths)


def _syncope(point: int, held: int, beat: int) -> float:
    room = gcd(point, beat)
    return _SYNCOPE if 4 * room <= beat and held > 1.6 * room else 0.0


def _link(step: int, held: int, leads_in: bool) -> float:
    if step <= 0:
        return (_COLLISION if leads_in else 1.0) if step == 0 else 4 * _COLLISION
    return _SLIVER if leads_in and not 0.7 * held < step < 1.45 * held else 0.0


def _rhythm(fit: Fit) -> frozenset[int]:
    return frozenset(fit.points).union((0, fit.grid.points[-1]))


def _likeliest(choices: list[list[Fit]]) -> list[Fit]:
    """A fit for each beat, by Viterbi's algorithm: a kind of division tends to go on."""
    paths: list[tuple[float, int, _Path]] = [(0.0, 0, None)]
    for choice in choices:
        extended: list[tuple[float, int, _Path]] = []
        for fit in choice:
            kind = _kind(fit.grid)
            totals = [cost + _CHANGE * bool(kind and before and kind != before) for cost, before, _ in paths]
            _, before, path = paths[totals.index(min(totals))]
            extended.append((min(totals) + fit.cost, kind or before, (fit, path)))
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
