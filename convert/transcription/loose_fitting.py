"""Fits the beats of loose playing to grids. Costs are negative log probabilities, as the grids' own are.

Each beat's notes are placed on each likely grid, at a cost for their errors (normal, with a linear tail as in Huber's
loss) and for unlikely rhythms. Viterbi's algorithm then picks one fit for each beat. A second pass does the same with
the spread and the rhythms that the first found. Times are in the units of `Beats`, but `spread` arrives in ticks.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Sequence
from math import gcd, log, log2, sqrt
from statistics import median
from typing import NamedTuple

from cnconvert.transcription.grids import Beat, Fit, Grid
from cnconvert.transcription.length_hints import HintReader, LengthHint, hint_reader
from cnconvert.transcription.recording import Clock
from cnconvert.transcription.timing import tempered

_COLLISION = 4.0  # successive notes made into a chord
_SLIVER = 2.0  # a gap or an overlap where one note led straight into the next
_OFFBEAT = 2.0  # a syncopation among the finest values, which is more often an error of timing
_CHANGE = 1.6  # from a straight beat to a tuplet, or back
_EVEN = 2.0  # taken off for a tuplet with a note on every point
_AGAINST_HINT = 2.0  # each hinted length that the grid cannot make
_USUAL_ERROR = 0.018  # seconds
_SYNCOPE = 1.5  # a longer note on one of the finest points

_Path = tuple[Fit, "_Path"] | None
_HURRY = 1.5  # each halving of `_FASTEST_USUAL`
_CHORD = 1.0  # notes that overlap made into a chord
_OUT_OF_ORDER = 4 * _COLLISION
_HABIT = 0.8  # taken off, times the log of how often the piece has the rhythm elsewhere
_HABIT_BEATS = 200  # in a longer piece, rhythms are counted for each so many beats

_FASTEST_USUAL = 0.1  # seconds between a grid's points
_KEPT_FITS = 4  # for each beat
_WORTH_KEEPING = 6.0  # the most that a kept fit costs above the best
_LEAST_ERROR = 0.003  # seconds
_SPREAD_PER_MEDIAN = 1.8  # from the median error to a standard deviation
_LEAST_SPREAD = 0.5  # ticks
_LARGEST_CHORD = 4  # notes; a larger chord is timed no better
_LEAD_IN_SPREADS = 4  # a note leads into one that starts so near to its release
_LEAD_IN_SHARE = 0.8  # and within this share of its length
_ONE_SIDED_SPREADS = 4  # a note so much nearer to one point is not tried on the other
_SLIP_SPREADS = 2.5  # beyond this the cost of an error grows slowly, since players do slip
_SLIP_OFFSET = _SLIP_SPREADS**2 / 2  # makes the two curves meet
_SYNCOPE_STEPS = 1.6  # a note held for more of its point's steps is syncopated
_LEGATO_LEAST = 0.7  # of a note's length: the steps to the next note that leave no sliver
_LEGATO_MOST = 1.45


class _Note(NamedTuple):
    """The shortest of the notes that start at one time."""

    offset: int
    held: int
    hint: LengthHint | None
    weight: float  # a chord starts nearer to its place than each of its notes


class LooseFitter:
    """`grids` gives those allowed in a beat of some length. `scale` is the units of `Beats` in a tick."""

    def __init__(self, grids: Callable[[int], Sequence[Grid]], clock: Clock, scale: int) -> None:
        self._grids = grids
        self._clock = clock
        self._scale = scale
        self._hint: HintReader | None = None

    def fit_freely(self, beats: list[Beat], spread: float) -> list[Fit]:
        """No tuplet means anything in a free performance; a grid only has to keep notes apart and near their times."""
        choices = (self._fits(beat, [one for one in self._grids(beat.length) if one.plain], spread) for beat in beats)
        return [max(choice, key=lambda fit: len(set(fit.points))) for choice in choices]

    def fit(self, beats: list[Beat], spread: float) -> list[Fit]:
        """Two passes: the first learns how loosely the player plays, and which rhythms the piece is made of."""
        strikes = [strike for beat in beats for strike in beat.strikes]
        self._hint = hint_reader(strikes, self._clock.quarter, self._scale)
        second = self._clock.second
        choices = [self._fits(beat, self._grids(beat.length), spread) for beat in beats]
        fits = _likeliest(choices)
        errors = [
            abs(strike.start - (beat.start + point) / self._scale) / second(strike.start)
            for beat, fit in zip(beats, fits, strict=True)
            for strike, point in zip(beat.strikes, fit.points, strict=True)
        ]
        seconds = max(_LEAST_ERROR, tempered(_SPREAD_PER_MEDIAN * median(errors), len(errors), _USUAL_ERROR))
        habits = Counter(_rhythm(fit) for fit in fits)
        for beat, earlier, choice in zip(beats, fits, choices, strict=True):
            grids = sorted((fit.grid for fit in choice), key=lambda grid: grid.cost)
            choice[:] = self._fits(beat, grids, max(_LEAST_SPREAD, seconds * second(beat.strikes[0].start)))
            for fit in choice:
                rhythm = _rhythm(fit)
                elsewhere = habits[rhythm] - (rhythm == _rhythm(earlier))
                fit.cost -= _HABIT * log(1 + min(elsewhere, _HABIT_BEATS * elsewhere / len(fits)))
        return _likeliest(choices)

    def _notes(self, beat: Beat) -> list[_Note]:
        notes: dict[int, _Note] = {}
        sizes = Counter(strike.start for strike in beat.strikes)
        for strike in beat.strikes:
            offset = strike.start * self._scale - beat.start
            held = min((strike.stop - strike.start) * self._scale or 2 * beat.length, 2 * beat.length)
            if offset not in notes or held < notes[offset].held:
                hint = self._hint(strike, beat.start) if self._hint else None
                notes[offset] = _Note(offset, held, hint, sqrt(min(sizes[strike.start], _LARGEST_CHORD)))
        return [notes[offset] for offset in sorted(notes)]

    def _fits(self, beat: Beat, grids: Sequence[Grid], spread: float) -> list[Fit]:
        """The few best, in order."""
        scale = self._scale
        notes = self._notes(beat)
        hints = [note.hint.time for note in notes if note.hint and note.hint.time < beat.length]
        is_over_by_the_beat = notes[-1].offset + notes[-1].held / 2 < beat.length
        fastest = _FASTEST_USUAL * self._clock.second(beat.strikes[0].start) * scale
        fits = []
        least = float("inf")
        for grid in grids:
            # A grid with many more points than there are notes is sure to pay for its gaps.
            cost = _AGAINST_HINT * sum(not grid.explains(hint, 2 * scale) for hint in hints)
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
    for offset, length, hint, weight in notes:
        index = bisect_left(points, offset, 1, last)
        early, late = points[index - 1], points[index]
        lead = (2 * offset - early - late) / spread
        leads_in = abs(offset - before - held) < min(_LEAD_IN_SPREADS * spread, _LEAD_IN_SHARE * held)
        extended = []
        for point in (
            (late,) if lead > _ONE_SIDED_SPREADS else (early,) if lead < -_ONE_SIDED_SPREADS else (early, late)
        ):
            error = weight * abs(offset - point) / spread
            links = [(cost + _link(point - path[-1], held, leads_in), path) for cost, path in paths]
            cost, path = min(links) if links else (0.0, ())
            cost += hint.cost(point, points[-1]) if hint else _syncope(point, length, points[-1])
            extended.append(
                (
                    cost + (error * error / 2 if error < _SLIP_SPREADS else _SLIP_SPREADS * error - _SLIP_OFFSET),
                    (*path, point),
                )
            )
        paths, before, held = extended, offset, length
    return min(paths)


def _syncope(point: int, held: int, beat: int) -> float:
    room = gcd(point, beat)
    return _SYNCOPE if 4 * room <= beat and held > _SYNCOPE_STEPS * room else 0.0


def _link(step: int, held: int, leads_in: bool) -> float:
    if step <= 0:
        return (_COLLISION if leads_in else _CHORD) if step == 0 else _OUT_OF_ORDER
    return _SLIVER if leads_in and not _LEGATO_LEAST * held < step < _LEGATO_MOST * held else 0.0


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
