"""The simplest cut that gives a run of lengths exactly."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate
from math import gcd

MOST_SLOTS = 20_000
_FINEST_SEARCHED, _LONGEST_SEARCHED = 96, 24  # equal slots that would hold the lengths, and sounds
_FINEST_WEIGHED = 24  # when many possible cuts are compared
_NESTING_COST = 1.5
_CROWDING_COST = 0.03  # by the square of the slots, so that two triplets beat a sextuplet


class TooFine(Exception):
    """The lengths need a cut with a prime number of slots above MOST_SLOTS."""


@dataclass(frozen=True, slots=True)
class Cut:
    """Equal slots. An item is one slot with a sound in it (None), or a nested cut and the slots that it fills."""

    items: tuple["tuple[Cut, int] | None", ...]
    slots: int
    cost: float


def simplest_cut(lengths: tuple[int, ...]) -> Cut:
    """For two or more lengths."""
    unit = gcd(*lengths)
    return _simplest(tuple([length // unit for length in lengths]) if unit > 1 else lengths)


@lru_cache(maxsize=16_384)
def likely_cost(lengths: tuple[int, ...]) -> float:
    """The cost of the simplest cut, or a guess at it where the search would be long."""
    total = sum(lengths) // gcd(*lengths)
    if total <= _FINEST_WEIGHED:
        return simplest_cut(lengths).cost
    return min(total * (1 + 8 * _CROWDING_COST), len(lengths) * total.bit_length())


@lru_cache(maxsize=16_384)
def _simplest(lengths: tuple[int, ...]) -> Cut:
    total = sum(lengths)
    if total == len(lengths) and (total < 8 or total % 2):
        return _cut([None] * total, total)
    counts = {count for count in range(2, 2 * len(lengths) + 5) if total % count == 0} | _prime_factors(total)
    if total > _FINEST_SEARCHED or len(lengths) > _LONGEST_SEARCHED:
        # Trying every count would take too long, so take the one whose slots most often end with a sound.
        bounds = list(accumulate(lengths))
        counts = {max(counts, key=lambda count: (sum(bound * count % total == 0 for bound in bounds) / count, count))}
    return min((_in_slots(lengths, count) for count in sorted(counts, reverse=True)), key=lambda cut: cut.cost)


def _cut(items: list[tuple[Cut, int] | None], slots: int) -> Cut:
    return Cut(tuple(items), slots, _cost(items) + _CROWDING_COST * min(slots, 8) * slots)


def _cost(items: Iterable[tuple[Cut, int] | None]) -> float:
    return sum([item[0].cost + _NESTING_COST + 1.5 * (item[1] - 1) if item else 1 for item in items])


def _in_slots(lengths: tuple[int, ...], slots: int) -> Cut:
    width = sum(lengths) // slots
    items: list[tuple[Cut, int] | None] = []
    for run in _runs(lengths, width):
        items += _run_items(run, width, may_nest=sum(run) < width * slots)
    return _cut(items, slots)


@lru_cache(maxsize=16_384)
def _run_items(run: tuple[int, ...], width: int, may_nest: bool) -> tuple[tuple[Cut, int] | None, ...]:
    """A slot at a time, or as one nested cut if that is simpler."""
    filled = sum(run) // width
    by_slot = tuple([(simplest_cut(inside), 1) if len(inside) > 1 else None for inside in _slots(run, width)])
    if may_nest and len(run) > 1 and filled > 1:
        nested = ((simplest_cut(run), filled),)
        return nested if _cost(nested) < _cost(by_slot) else by_slot
    return by_slot


def _runs(lengths: tuple[int, ...], width: int) -> Iterator[tuple[int, ...]]:
    """The lengths, parted wherever one ends with a slot."""
    first = total = 0
    for index, length in enumerate(lengths, 1):
        total += length
        if total % width == 0:
            yield lengths[first:index]
            first = index


def _slots(run: tuple[int, ...], width: int) -> Iterator[tuple[int, ...]]:
    """What falls in each slot, with lengths cut where they cross into the next."""
    inside: list[int] = []
    room = width
    for length in run:
        while length:
            taken = min(length, room)
            inside.append(taken)
            length, room = length - taken, room - taken
            if not room:
                yield tuple(inside)
                inside, room = [], width


def _prime_factors(number: int) -> set[int]:
    factors, trial = set(), 2
    while trial * trial <= number and trial <= MOST_SLOTS:
        if number % trial:
            trial += 1
        else:
            factors.add(trial)
            number //= trial
    if number > MOST_SLOTS:
        raise TooFine
    return factors | {number} - {1}
