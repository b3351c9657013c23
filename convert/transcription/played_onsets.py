"""Puts the onsets of a person's playing on plain places, by a metrical hidden Markov model.

Notes that are struck together are one *attack*, which may stand on any nearby point of its beat. Viterbi's algorithm
finds the points with the least sum of two costs, both negative log probabilities:

- rhythm, from one point to the next: finer divisions, skipped points and syncopation are dear;
- timing: the distance from the point, and above all how that distance changes, since a player who is late stays late.

A second pass makes the piece's own rhythms cheaper, and expects its own looseness.
Times are in the units of `Beats`, and errors in seconds.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from math import exp, hypot, log, log2
from operator import attrgetter
from statistics import median
from typing import NamedTuple

from cnconvert.transcription.beats import Beats
from cnconvert.transcription.grids import Grid
from cnconvert.transcription.recording import Clock, Strike

_WHOLE = 144  # a beat, in the steps that phases count
# The cost of each division of a beat. All numbers were tuned on the performances of `benchmarks.midi_played` that are
# not held out.
_SIMPLE = {1: 0.0, 2: 0.6, 4: 1.5, 3: 2.4, 8: 3.4, 6: 3.8, 12: 6.0, 16: 6.5}
_COMPOUND = {1: 0.0, 3: 0.6, 6: 1.6, 2: 3.6, 12: 3.6, 9: 5.0, 4: 5.5, 18: 7.0, 24: 6.5}
_ALWAYS_TRIED = 4  # divisions up to this; a finer one only near notes that are as quick
_QUICK_STEPS = 2.6
_FASTEST_STEP = 0.035  # seconds
_SKIP = 0.6  # each doubling of the points passed over
_SYNCOPE = 1.8  # a step from a weak point past a stronger one
_HURRY = 1.5  # each halving of `_USUAL_STEP`, for a division whose points are not all used
_USUAL_STEP = 0.14  # seconds
_UNEVEN = 1.5  # two steps that were played alike and are written otherwise
_CHANGE, _CHANGE_WITHIN_BEAT = 0.6, 2.5  # from plain values to a tuplet, or back
_ALIKE = 1.25  # the ratio within which they are
_HABIT_WEIGHT = 12.0  # the costs above count as much as so many of the piece's own steps

_CHORD_SECONDS, _WIDEST_CHORD_SECONDS = 0.04, 0.07  # from note to note, and in all
_EARLIEST_BASS_SECONDS, _BASS_SEMITONES = 0.1, 5  # before its chord, and below it
_BASS_LEADS = 2.5  # times its lead, for which an early bass is held and nothing comes before it
_JOIN_HELD, _JOIN_RELEASED, _JOIN_SAME_KEY = 0.8, 3.5, 9.0  # two attacks on one point
_JITTER, _STRETCH = 0.026, 0.15  # a step's standard deviation: seconds, and a share of the step
_OFF_POINT = 0.03  # that of the distance from a point: seconds,
_OFF_BEAT, _OFF_INNER = 0.02, 0.09  # and a share of the beat, on the beat itself and within it
_MEMORY = 0.6  # beats, in which lateness falls to a third
_SPREAD_PER_MEDIAN, _LEAST_LOOSENESS = 3.0, 0.35
_TAIL = 5.0  # degrees of freedom of the errors' t distribution
_DEAREST_COMMON_GRID = 4.0  # on the scale of `grids`: 32nds and sextuplets
_BEAM = 9.0  # the most that a path may cost above the best

_Step = tuple[bool, int, int]  # whether the beat is compound, a phase, and the next counted from the same beat


@dataclass(slots=True)
class _Attack:
    strikes: list[Strike]
    time: float
    second: float  # the units in one, here


class _Point(NamedTuple):
    time: int
    beat: int  # its start
    length: int
    phase: int
    is_compound: bool
    in_tuplet: bool | None  # None on a point that tuplets and plain values share
    error: float
    deviation: float  # the error, in its usual standard deviations


class _Path(NamedTuple):
    cost: float
    point: _Point
    step: int  # the time from the point before
    before: "_Path | None"
    in_tuplet: bool | None = None  # whether its latest point that shows either was in a tuplet, or plain


def place_onsets(strikes: list[Strike], beats: Beats, clock: Clock, least_step: int) -> None:
    """Sets each onset. The strikes are in order of their starts, and stay so."""
    attacks = _attacks(strikes, beats.scale, clock)
    gaps = [beats.end, *(later.time - one.time for one, later in pairwise(attacks)), beats.end]
    choices = [_points(attack, min(gaps[index : index + 2]), beats, least_step) for index, attack in enumerate(attacks)]
    points = _likeliest(attacks, choices, _Habits([], []))
    points = _likeliest(attacks, choices, _Habits(attacks, points))
    for attack, point in zip(attacks, points, strict=True):
        for strike in attack.strikes:
            strike.onset = point.time


def place_strays(strikes: list[Strike], grids: dict[int, Grid], beats: Beats, clock: Clock, least_step: int) -> None:
    """For playing that a sequencer quantised, but not all of it: places again the beats that got an odd grid."""
    odd = {start for start, grid in grids.items() if grid.cost > _DEAREST_COMMON_GRID}
    if not odd:
        return
    in_beat: dict[int, list[Strike]] = {}
    for strike in strikes:
        in_beat.setdefault(beats.at(strike.start * beats.scale)[0], []).append(strike)
    kept = [
        (strike, strike.onset)
        for start, own in in_beat.items()
        if start not in odd or len({strike.onset for strike in own}) >= len(grids[start].points) - 1
        for strike in own
    ]
    strikes.sort(key=attrgetter("start"))
    place_onsets(strikes, beats, clock, least_step)
    for strike, onset in kept:
        strike.onset = onset
    strikes.sort(key=attrgetter("onset"))


def _attacks(strikes: list[Strike], scale: int, clock: Clock) -> list[_Attack]:
    groups: list[list[Strike]] = []
    for strike in strikes:
        second = clock.second(strike.start)
        if (
            groups
            and strike.start - groups[-1][-1].start <= _CHORD_SECONDS * second
            and strike.start - groups[-1][0].start <= _WIDEST_CHORD_SECONDS * second
        ):
            groups[-1].append(strike)
        else:
            groups.append([strike])
    attacks = [
        _Attack(group, scale * sum(strike.start for strike in group) / len(group), scale * clock.second(group[0].start))
        for group in groups
    ]
    joined = attacks[:1]
    for attack in attacks[1:]:
        if _is_early_bass(joined[-1], attack, joined[-2].time if len(joined) > 1 else float("-inf"), scale):
            attack.strikes = joined.pop().strikes + attack.strikes
        joined.append(attack)
    return joined


def _is_early_bass(bass: _Attack, chord: _Attack, earlier: float, scale: int) -> bool:
    """Whether a left hand came just before the right, out of no quick passage, and sounds on with it."""
    lead = chord.time - bass.time
    if lead > _EARLIEST_BASS_SECONDS * chord.second or bass.time - earlier < _BASS_LEADS * lead:
        return False
    lowest = min(strike.pitch for strike in chord.strikes)
    return all(
        strike.pitch <= lowest - _BASS_SEMITONES and strike.stop * scale - bass.time > _BASS_LEADS * lead
        for strike in bass.strikes
    )


def _points(attack: _Attack, gap: float, beats: Beats, least_step: int) -> list[_Point]:
    """The points on either side of the attack, in each division that is worth trying."""
    start, length = beats.at(round(attack.time))
    times: set[int] = set()
    for parts in _COMPOUND if beats.is_compound(length) else _SIMPLE:
        step = length // parts
        is_needed = parts <= _ALWAYS_TRIED or gap < _QUICK_STEPS * step or step > _USUAL_STEP * attack.second
        if parts == 1 or (is_needed and step >= max(least_step, _FASTEST_STEP * attack.second)):
            early = start + min(parts - 1, int((attack.time - start) // step)) * step
            times.update((early, early + step))
    return [_point(time, attack, beats) for time in sorted(times) if time < beats.end]


def _point(time: int, attack: _Attack, beats: Beats) -> _Point:
    start, length = beats.at(time)
    error = (attack.time - time) / attack.second
    spread = hypot(_OFF_POINT, (_OFF_INNER if time > start else _OFF_BEAT) * length / attack.second)
    phase = (time - start) * _WHOLE // length
    offset, quarter = time - start, beats.quarter
    in_tuplet = None if offset % (quarter // 2) == 0 else offset % (quarter // 32) != 0
    return _Point(time, start, length, phase, beats.is_compound(length), in_tuplet, error, error / spread)


def _surprise(deviations: float) -> float:
    return (_TAIL + 1) / 2 * log(1 + deviations * deviations / _TAIL)


def _step_between(one: _Point, later: _Point) -> _Step:
    return one.is_compound, one.phase, later.phase + _WHOLE * (later.beat != one.beat)


@cache
def _rhythm(step: _Step) -> tuple[float, int]:
    """The step's cost, and the finest division of which it passes over points, or 1."""
    is_compound, phase, later = step
    if later > _WHOLE:
        (leaving, fine), (coming, finer) = (
            _rhythm((is_compound, phase, _WHOLE)),
            _rhythm((is_compound, 0, later - _WHOLE)),
        )
        return leaving + coming + _SYNCOPE * (1 + bool(phase)) / 2, max(fine, finer)
    (own_cost, own), (cost, parts) = _division(is_compound, phase, 0), _division(is_compound, phase, later)
    steps = max(1, (later - phase) * parts // _WHOLE)
    is_syncope = (later - phase) * own > _WHOLE
    return max(0.0, cost - own_cost) + _SKIP * log2(steps) + _SYNCOPE * is_syncope, parts if steps > 1 else 1


def _division(is_compound: bool, one: int, other: int) -> tuple[float, int]:
    """The cheapest that has both phases, after its cost."""
    costs = _COMPOUND if is_compound else _SIMPLE
    fitting = [(cost, parts) for parts, cost in costs.items() if not one * parts % _WHOLE + other * parts % _WHOLE]
    return min(fitting, default=(2 * max(costs.values()), _WHOLE // 3))


class _Habits:
    """The cost of each step, given how often the piece was found to take it, and how loosely the piece is played."""

    def __init__(self, attacks: list[_Attack], points: list[_Point]) -> None:
        self.looseness = _looseness(attacks, points)
        self._counts = Counter(_step_between(one, later) for one, later in pairwise(points) if later.time > one.time)
        self._totals = Counter(step[:2] for step in self._counts.elements())
        self._costs: dict[_Step, tuple[float, int]] = {}

    def cost(self, step: _Step, beat_seconds: float) -> float:
        if step not in self._costs:
            cost, parts = _rhythm(step)
            elsewhere = max(0, self._counts[step] - 1)
            chance = (elsewhere + _HABIT_WEIGHT * exp(-cost)) / (self._totals[step[:2]] + _HABIT_WEIGHT)
            self._costs[step] = -log(chance), parts
        cost, parts = self._costs[step]
        hurry = _USUAL_STEP * parts / beat_seconds
        return cost + _HURRY * log2(hurry) if hurry > 1 and parts > 1 else cost


def _looseness(attacks: list[_Attack], points: list[_Point]) -> float:
    """The share of the usual spread that the steps show. A player who keeps to a click shows much less than all."""
    deviations = []
    for (before, earlier), (attack, point) in pairwise(zip(attacks, points, strict=True)):
        memory, spread = _drift((attack.time - before.time) / attack.second, point.length / attack.second)
        deviations.append(abs(point.error - memory * earlier.error) / spread)
    return max(_LEAST_LOOSENESS, min(1.0, _SPREAD_PER_MEDIAN * median(deviations))) if deviations else 1.0


def _drift(gap: float, beat_seconds: float) -> tuple[float, float]:
    """After `gap` seconds: the share of a lateness that is left, and the standard deviation of what is new."""
    return exp(-gap / beat_seconds / _MEMORY), hypot(_JITTER, _STRETCH * min(gap, beat_seconds))


def _likeliest(attacks: list[_Attack], choices: list[list[_Point]], habits: _Habits) -> list[_Point]:
    paths = [
        _Path(_surprise(point.deviation) + _division(point.is_compound, point.phase, 0)[0], point, 0, None)
        for point in choices[0]
    ]
    earlier_gap = 0.0
    for (before, attack), points in zip(pairwise(attacks), choices[1:], strict=True):
        gap = (attack.time - before.time) / attack.second
        is_even = earlier_gap < _ALIKE * gap < _ALIKE * _ALIKE * earlier_gap
        paths = _extended(paths, points, attack, gap, _join_cost(before, attack), is_even, habits)
        earlier_gap = gap
    found = []
    path: _Path | None = min(paths, key=attrgetter("cost"))
    while path:
        found.append(path.point)
        path = path.before
    return found[::-1]


def _extended(
    paths: Sequence[_Path],
    points: list[_Point],
    attack: _Attack,
    gap: float,
    join: float,
    is_even: bool,
    habits: _Habits,
) -> list[_Path]:
    """The best way to each point, of those worth going on with. `gap` is the seconds since the last attack."""
    beat_seconds = points[0].length / attack.second
    memory, spread = _drift(gap, beat_seconds)
    spread *= habits.looseness
    extended = []
    for point in points:
        least, best = float("inf"), None
        own = _surprise(point.deviation / habits.looseness)
        for path in paths:
            step, cost = point.time - path.point.time, path.cost + own
            if step < 0 or cost > least:
                continue
            cost += habits.cost(_step_between(path.point, point), beat_seconds) if step else join
            cost += _surprise((point.error - memory * path.point.error) / spread)
            cost += _UNEVEN if is_even and step != path.step else 0.0
            if point.in_tuplet is not None and path.in_tuplet is (not point.in_tuplet):
                cost += _CHANGE_WITHIN_BEAT if point.beat == path.point.beat and path.point.phase else _CHANGE
            if cost < least:
                least, best = cost, path
        if best:
            in_tuplet = best.in_tuplet if point.in_tuplet is None else point.in_tuplet
            extended.append(_Path(least, point, point.time - best.point.time, best, in_tuplet))
    limit = min(path.cost for path in extended) + _BEAM
    return [path for path in extended if path.cost <= limit]


def _join_cost(before: _Attack, attack: _Attack) -> float:
    """The notes of a spread chord sound on together, and those of a run do not."""
    if not {strike.pitch for strike in before.strikes}.isdisjoint([strike.pitch for strike in attack.strikes]):
        return _JOIN_SAME_KEY
    later = attack.strikes[0]
    nearest = min(before.strikes, key=lambda strike: abs(strike.pitch - later.pitch))
    return _JOIN_HELD if nearest.stop - later.start > later.start - nearest.start else _JOIN_RELEASED
