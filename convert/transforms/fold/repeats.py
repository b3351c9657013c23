"""Divides played bars into repeats and plain bars, so that they print short and as a musician expects."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cnconvert.transforms.fold.matching import Matcher

SHORTEST_REPEAT = 3  # bars
_LONGEST_ENDING = 8
_SHORTEST_STROPHE = 8  # a shorter phrase that comes four times is printed twice, and repeated
_RETURNS_TRIED = 24  # for each bar, which keeps the time n log n
# Costs are in printed bars.
_REPEAT_COST = 2.5
_ENDINGS_COST = 1.0
_ENDING_BAR_COST = 0.25
_OFF_PHRASE_COST = 0.2


class Block(NamedTuple):
    """Played bars from `start`: a body that comes `times` times, each but the last followed by an ending.

    With an ending, the bar after the last body is the last ending. A plain bar is a body of one, played once.
    """

    start: int
    body: int = 1
    ending: int = 0
    times: int = 1

    @property
    def end(self) -> int:
        return self.start + self.times * (self.body + self.ending) - self.ending + bool(self.ending)

    def printed(self) -> list[int]:
        """The played bars that are written down."""
        return [*range(self.start, self.start + self.body + self.ending), *self._last_ending()]

    def last_time(self) -> list[int]:
        """Those of them that are played after a D.C."""
        return [*range(self.start, self.start + self.body), *self._last_ending()]

    def played(self) -> list[int]:
        """The written bar that stands for each of its bars."""
        return list(range(self.start, self.start + self.body + self.ending)) * (self.times - 1) + self.last_time()

    def _last_ending(self) -> list[int]:
        return [self.end - 1] if self.ending else []


class RepeatPlan:
    """The cheapest blocks from each bar to the end, by dynamic programming."""

    def __init__(self, bars: Sequence[int], bound: Sequence[bool], opens_phrase: Sequence[bool]) -> None:
        """Equal `bars` are the same music. Play may not jump to a `bound` one."""
        self._bars, self._bound, self._matcher = bars, bound, Matcher(bars)
        self.costs = [0.0] * (len(bars) + 1)
        self._first_blocks = [Block(start) for start in range(len(bars))]
        returns: dict[tuple[int, ...], list[int]] = {}
        for start in reversed(range(len(bars))):
            self.costs[start] = 1 + self.costs[start + 1]
            later = returns.setdefault(tuple(bars[start : start + SHORTEST_REPEAT]), [])
            for block in self._repeats(start, later[-_RETURNS_TRIED:]):
                cost = _cost(block) + self.costs[block.end] + (0 if opens_phrase[start] else _OFF_PHRASE_COST)
                if cost <= self.costs[start]:
                    self.costs[start], self._first_blocks[start] = cost, block
            later.append(start)

    def blocks_from(self, start: int) -> list[Block]:
        blocks = []
        while start < len(self._bars):
            blocks.append(self._first_blocks[start])
            start = blocks[-1].end
        return blocks

    def _repeats(self, start: int, returns: list[int]) -> Iterator[Block]:
        if self._bound[start] or not returns:
            return
        for again in returns:
            period = again - start
            alike = self._matcher.length(start, again, len(self._bars))
            if min(alike, period) < SHORTEST_REPEAT or self._is_vamp(start, min(alike, period)):
                continue
            most_times = 1 + alike // period
            for times in {2, most_times} if period >= _SHORTEST_STROPHE else {2}:
                if 2 <= times <= most_times:
                    yield Block(start, period, 0, times)
            if most_times == 1 or period >= _SHORTEST_STROPHE:
                yield from self._with_endings(start, period, alike % period, most_times + 1)

    def _with_endings(self, start: int, period: int, body: int, times: int) -> Iterator[Block]:
        while body and self._bound[start + body]:
            body -= 1
        block = Block(start, body, period - body, times)
        is_in_proportion = body >= SHORTEST_REPEAT and block.ending <= min(_LONGEST_ENDING, body / 2)
        if is_in_proportion and block.end <= len(self._bars) and not self._bound[block.end - 1]:
            yield block

    def _is_vamp(self, start: int, length: int) -> bool:
        """Whether it is only a bar or two, again and again."""
        return any(
            length >= 2 * period and self._matcher.same(start, start + period, length - period) for period in (1, 2)
        )


def _cost(block: Block) -> float:
    if not block.ending:
        return block.body + _REPEAT_COST
    return block.body + block.ending + 1 + _REPEAT_COST + _ENDINGS_COST + _ENDING_BAR_COST * block.ending
