"""Finds the one D.C. or D.S. that saves most."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from cnconvert.transforms.fold.matching import Matcher
from cnconvert.transforms.fold.repeats import SHORTEST_REPEAT, Block, RepeatPlan

_SEGNI_TRIED = 8  # the earliest places that open alike
# In printed bars, as for repeats. Each further sign is one more for the player to find.
_JUMP_COST = 6.5
_SEGNO_COST = 3.0
_CODA_COST = 5.0
_REPEATS_AGAIN_COST = 1.0


class Return(NamedTuple):
    """After `blocks[:before]`, play goes through `blocks[first:last]` again, and then on from the played bar `coda`."""

    before: int
    first: int
    last: int
    coda: int
    takes_repeats: bool


def best_return(bars: Sequence[int], bound: Sequence[bool], plan: RepeatPlan, blocks: Sequence[Block]) -> Return | None:
    best, best_saving = None, 0.0
    for found in _returns(bars, blocks):
        start = blocks[found.before].start
        has_coda = found.coda < len(bars)
        if bound[start] or (has_coda and (bound[found.coda] or found.last == found.before)):
            continue
        cost = _JUMP_COST + _SEGNO_COST * (found.first > 0) + _CODA_COST * has_coda
        saving = plan.costs[start] - plan.costs[found.coda] - cost - _REPEATS_AGAIN_COST * found.takes_repeats
        if saving > best_saving:
            best, best_saving = found, saving
    return best


def _returns(bars: Sequence[int], blocks: Sequence[Block]) -> Iterator[Return]:
    """A return plays whole blocks, either as at first or once through with their last endings."""
    last_times = [block.last_time() for block in blocks]
    matcher = Matcher([*bars, *(bars[index] for indexes in last_times for index in indexes)])
    # Where each block starts in what the matcher has: as first played, and once through.
    with_repeats = [*(block.start for block in blocks), len(bars)]
    once_through = list(accumulate(map(len, last_times), initial=len(bars)))
    openings: dict[tuple[int, ...], list[int]] = {}
    for before, block in enumerate(blocks):
        earlier = openings.setdefault(tuple(bars[block.start : block.start + SHORTEST_REPEAT]), [])
        for first in earlier[:_SEGNI_TRIED]:
            for starts in (once_through, with_repeats):
                alike = matcher.length(starts[first], block.start, len(bars) - block.start)
                last = min(before, bisect_right(starts, starts[first] + alike) - 1)
                yield Return(before, first, last, block.start + starts[last] - starts[first], starts is with_repeats)
        earlier.append(before)
