"""Finding the tuplets that a rhythm needs, and the most readable way to bracket them.

A time is *plain* if ordinary note values can reach it. Every other time has to lie inside a tuplet. Of the ways
to cover those times, the one chosen costs least in brackets, ties, empty slots and beats crossed.
"""

from bisect import bisect_left, bisect_right
from functools import lru_cache
from itertools import pairwise
from math import gcd, inf
from typing import NamedTuple

FINEST_VALUE = 10  # a 1024th note; a value v lasts 1/2**v of a whole note
DEEPEST_NESTING = 3
_MOST_SLOTS = 32  # unless the notes themselves are more
_REACH = 8  # a bracket passes over at most this many anchors, or one plain time; it keeps the search linear

_BRACKET_COST = 1.0
_TIE_COST = 1.0
_CUT_REST_COST = 0.3
_EMPTY_SLOT_COST = 0.5
_OFF_SLOT_COST = 0.5
_SILENT_PULSE_COST = 0.4
_STRUCK_PULSE_COST = 2.0
_OFF_BEAT_COST = 0.7
_SHORT_COST = 0.1
_CROWDED_COST = 1.3
_UNEVEN_COST = 1.5
_IRREGULAR_COST = 12.0


class Bracket(NamedTuple):
    """A tuplet from `start` to `end`: `actual` notes of `value` in the time of `normal`.

    With no `value` the stretch has no readable division, and each of its notes needs a ratio of its own.
    """

    start: int
    end: int
    actual: int = 1
    normal: int = 1
    value: int | None = None
    inner: tuple["Bracket", ...] = ()  # timed from `start`
    dots: int = 0  # of `value`


class StatedTuplet(NamedTuple):
    """A tuplet that a source states, in ticks."""

    start: int
    end: int
    actual: int
    normal: int


class _Step(NamedTuple):
    """The cheapest way to an anchor."""

    cost: float
    before: int  # the anchor that it comes from
    bracket: Bracket | None  # between the two


def grain_of(whole: int) -> int:
    """The ticks of which every plain length is a multiple, where a whole note has `whole`."""
    return whole // gcd(whole, 1 << FINEST_VALUE)


@lru_cache(maxsize=2048)
def find_brackets(times: tuple[int, ...], rests: tuple[bool, ...], whole: int, pulse: int) -> tuple[Bracket, ...]:
    """The tuplets for notes and rests that meet at `times`, which rise from 0 to a plain time.

    `whole` and `pulse` are the ticks in a whole note and in the count that brackets should keep to.
    """
    return _cover(times, rests, whole, pulse, DEEPEST_NESTING)[1]


def _cover(
    times: tuple[int, ...], rests: tuple[bool, ...], whole: int, pulse: int, depth: int
) -> tuple[float, tuple[Bracket, ...]]:
    """The cheapest brackets and their cost, by dynamic programming over the anchors."""
    grain = grain_of(whole)
    if not any(time % grain for time in times):
        return 0.0, ()
    outermost = depth == DEEPEST_NESTING
    anchors = _anchors(times, grain, pulse, halves=outermost)
    steps = [_Step(0.0, 0, None)]
    struck = [0]  # the anchors so far that are also times
    for last, end in enumerate(anchors[1:], 1):
        stop = bisect_left(times, end)
        is_struck = times[stop] == end
        best = _Step(inf, 0, None)
        reach = range(max(0, last - _REACH), last) if outermost else ()
        starts = {last - 1, *(first for first in reach if _is_aligned(anchors[first], end, pulse))}
        for first in sorted(starts.union(struck[-1 - outermost :] if is_struck else ()), reverse=True):
            start, cost = anchors[first], steps[first].cost
            begin = bisect_right(times, start)
            inside, bracket = times[begin:stop], None
            if any(time % grain for time in inside):
                cost += _placing_cost(start, end, inside, pulse)
                shape = (0, *(time - start for time in inside), end - start)
                own, found = _divide(shape, rests[begin - 1 : stop], whole, depth, best.cost - cost)
                cost, bracket = cost + own, found._replace(start=start, end=end)
            if cost < best.cost:
                best = _Step(cost, first, bracket)
        cut = 0.0 if is_struck else _CUT_REST_COST if rests[stop - 1] else _TIE_COST
        steps.append(best._replace(cost=best.cost + cut))
        if is_struck:
            struck.append(last)
    return steps[-1].cost, _traced(steps)


def _traced(steps: list[_Step]) -> tuple[Bracket, ...]:
    brackets = []
    last = len(steps) - 1
    while last:
        _, last, bracket = steps[last]
        if bracket:
            brackets.append(bracket)
    return tuple(reversed(brackets))


def _anchors(times: tuple[int, ...], grain: int, pulse: int, halves: bool) -> list[int]:
    """Where a bracket may start or end: the plain times, and the pulses and half pulses round the others."""
    found = {time for time in times if time % grain == 0}
    steps = (pulse, pulse // 2) if halves and pulse % (2 * grain) == 0 else (pulse,)
    for before, time, after in zip(times, times[1:], times[2:], strict=False):
        if time % grain:
            for step in steps:
                below = time - time % step
                # A half pulse among quick notes would only cut one of them in two.
                found.update(
                    anchor
                    for anchor, gap in ((below, time - before), (below + step, after - time))
                    if anchor < times[-1] and (step == pulse or 2 * gap > step)
                )
    return sorted(found)


def _is_aligned(start: int, end: int, pulse: int) -> bool:
    return start % (end - start) == 0 or (start % pulse == 0 and end % pulse == 0)


def _placing_cost(start: int, end: int, inside: tuple[int, ...], pulse: int) -> float:
    crossed = (end - 1) // pulse - start // pulse
    struck = sum(time % pulse == 0 for time in inside) if crossed else 0
    cost = _STRUCK_PULSE_COST * struck + _SILENT_PULSE_COST * (crossed - struck)
    return cost + _OFF_BEAT_COST * (not _is_aligned(start, end, pulse)) + _SHORT_COST * (end - start < pulse)


def _divide(
    times: tuple[int, ...], rests: tuple[bool, ...], whole: int, depth: int, budget: float
) -> tuple[float, Bracket]:
    """The best single tuplet over all of `times`. Nesting is not looked into if it cannot cost less than `budget`."""
    flat, (cost, outer) = _divisions(times, whole)
    if depth > 1 and outer.value is not None and cost + _BRACKET_COST < min(budget, flat[0]):
        slot = times[-1] // outer.actual
        nested, inner = _cover(times, rests, slot << outer.value, slot, depth - 1)
        if cost + nested < flat[0] and all(bracket.value is not None for bracket in inner):
            return cost + nested, outer._replace(inner=inner)
    return flat


@lru_cache(maxsize=8192)
def _divisions(times: tuple[int, ...], whole: int) -> tuple[tuple[float, Bracket], tuple[float, Bracket]]:
    """The cheapest tuplet that reaches every time, and the cheapest that leaves some to tuplets within it."""
    length, count = times[-1], len(times) - 1
    grain = grain_of(whole)
    finest = length // gcd(*times)
    best = [(_IRREGULAR_COST * count, Bracket(0, length))] * 2
    for actual in range(3, min(finest, max(_MOST_SLOTS, 4 * count)) + 1):
        if finest % actual or (slot := length // actual) % grain == 0:
            continue
        normal, value = _normal(length, actual, whole)
        if not 0 <= value <= FINEST_VALUE:
            continue
        inner_grain = grain_of(slot << value)
        nests = any(time % inner_grain for time in times)
        # An outer tuplet has to be audible: notes start in at least a third of its later slots.
        if nests and 3 * sum(time % slot == 0 for time in times[1:-1]) < actual - 2:
            continue
        cost = _BRACKET_COST + _slot_cost(times, slot, inner_grain)
        cost += _UNEVEN_COST * (normal % 3 != 0 and normal & (normal - 1) != 0)
        cost += _CROWDED_COST * (actual > 8 and any(time % grain == 0 for time in times[1:-1]))
        if cost < best[nests][0]:
            best[nests] = (cost, Bracket(0, length, actual, normal, value))
    return best[0], best[1]


def _slot_cost(times: tuple[int, ...], slot: int, grain: int) -> float:
    """Slots that no note starts in, notes that start between slots, and lengths that will need a tie."""
    on_slot = sum(time % slot == 0 for time in times)
    between = sum(time % slot != 0 and time % grain == 0 for time in times)
    tied = 0
    for start, end in pairwise(times):
        grains, left = divmod(end - start, grain)
        tied += not left and grains // (grains & -grains) not in (1, 3, 7)
    return _EMPTY_SLOT_COST * (times[-1] // slot + 1 - on_slot) + _OFF_SLOT_COST * between + _TIE_COST * tied


def _normal(length: int, actual: int, whole: int) -> tuple[int, int]:
    """The count and value of the plain notes that fill `length`: as many as can be without passing `actual`."""
    common = gcd(length, whole)
    normal, value = length // common, (whole // common).bit_length() - 1
    while normal % 2 == 0:
        normal, value = normal // 2, value - 1
    while 2 * normal <= actual or value < 0:
        normal, value = 2 * normal, value + 1
    return normal, value
