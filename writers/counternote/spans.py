"""Parts a bar's rhythm into plain notes and cuts, along its beats where that is simplest."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import pairwise
from math import inf
from typing import NamedTuple

from cnconvert.writers.counternote.cuts import Cut, likely_cost, simplest_cut

_LOOK_BACK = 24
_CUT_COST = 0.3
_OFF_BEAT_COST = 0.4


class Stretch(NamedTuple):
    start: int
    stop: int
    cut: Cut | None  # None for one plain note


def spans(bounds: list[int], beats: list[int], unit: int) -> Iterator[Stretch]:
    """`bounds` are where sounds start and the last one ends, and `beats` cover them. `unit` is a thirty-second."""
    on_beat = set(beats)
    first = 0
    for index, bound in enumerate(bounds[1:], 1):
        if bound in on_beat or index == len(bounds) - 1:
            run = bounds[first : index + 1]
            if any(point % unit for point in run):
                yield from _cheapest(run, beats, unit)
            else:
                yield from (Stretch(start, stop, None) for start, stop in pairwise(run))
            first = index


def _cheapest(bounds: list[int], beats: list[int], unit: int) -> list[Stretch]:
    if len(bounds) == 4 and bounds[1] - bounds[0] == bounds[2] - bounds[1] == bounds[3] - bounds[2]:
        # An even triplet, by far the commonest case
        return [Stretch(bounds[0], bounds[-1], simplest_cut((1, 1, 1)))]
    penalties = _places_to_part(bounds, beats, unit)
    places = sorted(penalties)
    # For each place: the least cost of getting there, the place before, and the lengths of the cut between them
    best: list[tuple[float, int, tuple[int, ...]]] = [(0, 0, ())]
    for end, stop in enumerate(places[1:], 1):
        starts = {*range(max(0, end - _LOOK_BACK), end), *([0] if stop == bounds[-1] else [])}
        cheapest: tuple[float, int, tuple[int, ...]] = (inf, 0, ())
        last = bisect_left(bounds, stop)
        for begin in sorted(starts, reverse=True):
            inside = bounds[bisect_right(bounds, places[begin]) : last]
            so_far = best[begin][0] + penalties[stop]
            if not inside:
                cheapest = min(cheapest, (so_far + 1, begin, ()))
            elif so_far + len(inside) + 1 < cheapest[0] and any(point % unit for point in inside):
                lengths = tuple(after - before for before, after in pairwise([places[begin], *inside, stop]))
                cheapest = min(cheapest, (so_far + likely_cost(lengths) + _CUT_COST, begin, lengths))
        best.append(cheapest)
    found, end = [], len(places) - 1
    while end:
        _, begin, lengths = best[end]
        found.append(Stretch(places[begin], places[end], simplest_cut(lengths) if lengths else None))
        end = begin
    return found[::-1]


def _places_to_part(bounds: list[int], beats: list[int], unit: int) -> dict[int, float]:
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
