"""Parts a bar's rhythm into plain notes and cuts, along its beats where that is simplest."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, pairwise
from math import gcd, inf

from cnconvert.writers.counternote.cuts import Cut, likely_cost, simplest_cut

_LOOK_BACK = 24
_CUT_COST = 0.3
_OFF_BEAT_COST = 0.4


@dataclass(slots=True)
class Stretch:
    start: int
    stop: int
    cut: Cut | None  # None for one plain note


def spans(bounds: list[int], beats: list[int], unit: int) -> list[Stretch]:
    """`bounds` are where sounds start and the last one ends, and `beats` cover them. `unit` is a thirty-second."""
    ends = {*beats, bounds[-1]}
    found: list[Stretch] = []
    run = bounds[:1]
    for bound in bounds[1:]:
        run.append(bound)
        if bound in ends:
            if gcd(unit, *run) < unit:
                found += _cut_run(run, beats, unit)
            else:
                found += [Stretch(start, stop, None) for start, stop in pairwise(run)]
            run = [bound]
    return found


def _cut_run(bounds: list[int], beats: list[int], unit: int) -> list[Stretch]:
    """Runs of one shape recur on other beats and in other scores, so each is moved to 0 and planned once."""
    start = bounds[0]
    under = beats[bisect_right(beats, start) - 1 : bisect_right(beats, bounds[-1]) + 1]
    shape = _cheapest(tuple([bound - start for bound in bounds]), tuple([beat - start for beat in under]), unit)
    return [Stretch(start + own.start, start + own.stop, own.cut) for own in shape]


@lru_cache(maxsize=1024)
def _cheapest(bounds: Sequence[int], beats: Sequence[int], unit: int) -> list[Stretch]:
    if len(bounds) == 4 and bounds[1] - bounds[0] == bounds[2] - bounds[1] == bounds[3] - bounds[2]:
        # An even triplet, by far the commonest case
        return [Stretch(bounds[0], bounds[-1], simplest_cut((1, 1, 1)))]
    penalties = _places_to_part(bounds, beats, unit)
    places = sorted(penalties)
    sounds = tuple([after - before for before, after in pairwise(bounds)])
    next_bounds = [bisect_right(bounds, place) for place in places]
    off_grid = [0, *accumulate([bound % unit > 0 for bound in bounds])]  # how many of the bounds before each
    # For each place: the least cost of getting there, the place before, and the lengths of the cut between them
    best: list[tuple[float, int, tuple[int, ...]]] = [(0, 0, ())]
    for end, stop in enumerate(places[1:], 1):
        starts = [*reversed(range(max(0, end - _LOOK_BACK), end)), *[0] * (stop == bounds[-1] and end > _LOOK_BACK)]
        cheapest: tuple[float, int, tuple[int, ...]] = (inf, 0, ())
        last = bisect_left(bounds, stop)
        for begin in starts:
            first = next_bounds[begin]
            so_far = best[begin][0] + penalties[stop]
            if first >= last:
                cheapest = min(cheapest, (so_far + 1, begin, ()))
            elif so_far + (last - first) + 1 < cheapest[0] and off_grid[last] > off_grid[first]:
                lengths = (bounds[first] - places[begin], *sounds[first : last - 1], stop - bounds[last - 1])
                cheapest = min(cheapest, (so_far + likely_cost(lengths) + _CUT_COST, begin, lengths))
        best.append(cheapest)
    found, end = [], len(places) - 1
    while end:
        _, begin, lengths = best[end]
        found.append(Stretch(places[begin], places[end], simplest_cut(lengths) if lengths else None))
        end = begin
    return found[::-1]


def _places_to_part(bounds: Sequence[int], beats: Sequence[int], unit: int) -> dict[int, float]:
    """Where a span may end, and the cost of ending there: at a bound that holds can reach, or inside a long sound."""
    places: dict[int, float] = {}
    for start, stop in pairwise(bounds):
        for point in (start, stop):
            if point % unit == 0:
                continue
            index = bisect_right(beats, point)
            beat = beats[index - 1]
            near = {beat: 0.0, beats[index]: 0.0}
            for depth, step in enumerate((4 * unit, 2 * unit, unit), 1):
                below = point - (point - beat) % step
                for place in (below, below + step) if stop - start > step else ():
                    near.setdefault(place, depth * _OFF_BEAT_COST)
            places |= {place: cost for place, cost in near.items() if start < place < stop}
    return places | {bound: 0.0 for bound in bounds if bound % unit == 0}
