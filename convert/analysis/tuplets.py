"""Finding the tuplets that a rhythm needs, and the most readable way to bracket them.

A time is *plain* if ordinary note values can reach it. Every other time has to lie inside a tuplet. Of the ways
to cover those times, the one chosen costs least in brackets, ties, empty slots and beats crossed.
"""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from math import gcd, inf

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


@dataclass(frozen=True, slots=True)
class Bracket:
    """A tuplet from `start` to `end`: `actual` notes of `value` in the time of `normal`.

    With no `value` the stretch has no readable division, and each of its notes needs a ratio of its own.
    """

    start: int
    end: int
    actual: int = 1
    normal: int = 1
    value: int | None = None
    inner: tuple["Bracket", ...] = ()  # timed from `start`


def grain_of(whole: int) -> int:
    """The ticks of which every plain length is a multiple, where a whole note has `whole`."""
    return whole // gcd(whole, 1 << FINEST_VALUE)


def find_brackets(times: tuple[int, ...], rests: tuple[bool, ...], whole: int, pulse: int) -> tuple[Bracket, ...]:
    """The tuplets for notes and rests that meet at `times`, which rise from 0 to a plain time.

    `whole` and `pulse` are the ticks in a whole note and in the count that brackets should keep to.
    """
    return _cover(times, rests, whole, pulse, DEEPEST_NESTING)[1]


def _cover(
    times: tuple[int, ...], rests: tuple[bool, ...], whole: int, pulse: int, depth: int
) -> tuple[float, tuple[Bracket, ...]]:
    grain = grain_of(whole)
    if not any(time % grain for time in times):
        return 0.0, ()
    anchors = _anchors(times, grain, pulse)
    places = [bisect_right(times, anchor) for anchor in anchors]  # of the first time after each
    best: list[tuple[float, int, Bracket | None]] = [(0.0, 0, None)]
    struck = [0]  # the anchors so far that are also times
    for last, end in enumerate(anchors[1:], 1):
        stop = bisect_left(times, end)
        cut = 0.0 if times[stop] == end else _CUT_REST_COST if rests[stop - 1] else _TIE_COST
        choice: tuple[float, int, Bracket | None] = (inf, 0, None)
        for first in sorted({*range(max(0, last - _REACH), last), *struck[-2:]}, reverse=True):
            start, begin = anchors[first], places[first]
            if not any(time % grain for time in times[begin:stop]):
                choice = min(choice, (best[first][0] + cut, first, None), key=lambda option: option[0])
                continue
            cost = best[first][0] + cut + _placing_cost(start, end, times[begin:stop], pulse)
            if cost + _BRACKET_COST < choice[0]:
                inside = (0, *(time - start for time in times[begin:stop]), end - start)
                own, found = _divide(inside, rests[begin - 1 : stop], whole, depth)
                if cost + own < choice[0]:
                    choice = (
                        cost + own,
                        first,
                        Bracket(start, end, found.actual, found.normal, found.value, found.inner),
                    )
        best.append(choice)
        if times[stop] == end:
            struck.append(last)
    brackets = []
    last = len(anchors) - 1
    while last:
        _, last, bracket = best[last]
        if bracket:
            brackets.append(bracket)
    return best[-1][0], tuple(reversed(brackets))


def _anchors(times: tuple[int, ...], grain: int, pulse: int) -> list[int]:
    """Where a bracket may start or end: the plain times, and the pulses and half pulses round the others."""
    found = {time for time in times if time % grain == 0}
    steps = (pulse, pulse // 2) if pulse % (2 * grain) == 0 else (pulse,)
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


def _placing_cost(start: int, end: int, inside: tuple[int, ...], pulse: int) -> float:
    crossed = (end - 1) // pulse - start // pulse
    struck = sum(time % pulse == 0 for time in inside) if crossed else 0
    length = end - start
    aligned = start % length == 0 or (start % pulse == 0 and end % pulse == 0)
    cost = _STRUCK_PULSE_COST * struck + _SILENT_PULSE_COST * (crossed - struck)
    return cost + _OFF_BEAT_COST * (not aligned) + _SHORT_COST * (length < pulse)


@lru_cache(maxsize=8192)
def _divide(times: tuple[int, ...], rests: tuple[bool, ...], whole: int, depth: int) -> tuple[float, Bracket]:
    """The best single tuplet over all of `times`."""
    length, count = times[-1], len(times) - 1
    grain = grain_of(whole)
    finest = length // gcd(*times)
    best = (_IRREGULAR_COST * count, Bracket(0, length))
    for actual in range(3, min(finest, max(_MOST_SLOTS, 4 * count)) + 1):
        if finest % actual or (slot := length // actual) % grain == 0:
            continue
        normal, value = _normal(length, actual, whole)
        if not 0 <= value <= FINEST_VALUE:
            continue
        inner_grain = grain_of(slot << value)
        cost = _BRACKET_COST + _slot_cost(times, slot, inner_grain)
        cost += _UNEVEN_COST * (normal % 3 != 0 and normal & (normal - 1) != 0)
        cost += _CROWDED_COST * (actual > 8 and any(time % grain == 0 for time in times[1:-1]))
        if cost < best[0] and (depth > 1 or not any(time % inner_grain for time in times)):
            nested, inner = _cover(times, rests, slot << value, slot, depth - 1)
            if cost + nested < best[0] and all(bracket.value is not None for bracket in inner):
                best = (cost + nested, Bracket(0, length, actual, normal, value, inner))
    return best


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
