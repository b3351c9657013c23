"""The order in which bars are played: repeats, endings, D.C., D.S., coda and Fine."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice, pairwise

from cnconvert.diagnostics import Log, Place
from cnconvert.limits import Limits
from cnconvert.model import Bar, Jump
from cnconvert.transforms.copying import without_navigation

# Skipping an ending is work that adds no bar, so it counts towards the limit too, at this discount.
_SKIPS_PER_BAR = 8
_SHORTEST_MOVEMENT = 8  # bars


def play_order(bars: Sequence[Bar], limits: Limits, log: Log) -> list[int]:
    """The index of each bar as it is played. Fails past the limit `unfolded_bars`, and warns of bars left out."""
    if any(bar.routes for bar in bars):
        walk = _follow_routes(bars)
    elif any(bar.repeat_times or bar.jump for bar in bars):
        walk = _Player(bars, limits, log).play()
    else:
        return list(range(len(bars)))
    order = list(islice(walk, limits.unfolded_bars + 1))
    limits.check("unfolded_bars", len(order), log)
    if missed := set(range(len(bars))).difference(order):
        place = Place(bar=bars[min(missed)].number)
        log.tally("bar-never-played", "the repeats and jumps never lead to this bar", place, len(missed))
    return order


def with_routes(bars: Sequence[Bar], order: Sequence[int]) -> list[Bar]:
    """Copies of the bars that play in `order`, which starts at the first, by routes instead of signs."""
    routes: list[list[int]] = [[] for _ in bars]
    for index, following in pairwise([*order, len(bars)]):
        routes[index].append(following)
    for index, targets in enumerate(routes):
        while targets and targets[-1] == index + 1:
            targets.pop()
    return [replace(without_navigation(bar), routes=tuple(own)) for bar, own in zip(bars, routes, strict=True)]


def _follow_routes(bars: Sequence[Bar]) -> Iterator[int]:
    routes = [iter(bar.routes) for bar in bars]
    index = 0
    while index < len(bars):
        yield index
        index = next(routes[index], index + 1)


@dataclass(slots=True, eq=False)
class _Repeat:
    start: int
    passes: int
    last_ending: int = 0  # the pass whose ending is played after a jump
    current: int = 1
    spent: bool = False  # played out before a jump, so not taken again


class _Form:
    """Which repeat each sign and ending belongs to.

    A closing sign goes back to the innermost open one, or else to just after the previous repeat.
    """

    def __init__(self, bars: Sequence[Bar]) -> None:
        self.bars = bars
        self.endings = _endings_up_to_their_signs(bars)
        self.under: dict[int, _Repeat] = {}  # by bar under an ending
        self.signs: dict[int, _Repeat] = {}  # by bar with a closing sign
        self.exits: dict[int, _Repeat] = {}  # by the last bar of a set of endings
        self._opened: list[int] = []
        self._unopened_start = 0
        self._last_jump = max((index for index, bar in enumerate(bars) if bar.jump), default=-1)
        index = 0
        while index < len(bars):
            if bars[index].repeat_start:
                self._opened.append(index)
            if self.endings[index]:
                index = self._add_endings(index)
            else:
                self._add_sign(index)
                index += 1

    def _close(self, end: int) -> int:
        start = self._opened.pop() if self._opened else self._unopened_start
        self._unopened_start = end
        return start

    def _add_sign(self, index: int) -> None:
        if times := self.bars[index].repeat_times:
            self.signs[index] = _Repeat(self._close(index + 1), times)

    def _add_endings(self, first: int) -> int:
        """Adds the set of endings that starts at `first`, and returns the index after it."""
        bars, endings = self.bars, self.endings
        end = first + 1
        while end < len(bars) and endings[end] and not (1 in endings[end] and 1 not in endings[end - 1]):
            end += 1
        # The last ending runs on into what follows, which may open a repeat or close an outer one.
        tail = end
        while tail > first and endings[tail - 1] == endings[end - 1] != endings[first]:
            tail -= 1
        if len(self._opened) < 2 and not any(bar.repeat_start for bar in bars[tail:end]):
            tail = end
        signs = [index for index in range(first, tail) if bars[index].repeat_times]
        if signs or self._last_jump >= first:
            repeat = self._repeat_with_endings(range(first, end), signs)
            self.under.update(dict.fromkeys(range(first, tail), repeat))
            self.signs.update(dict.fromkeys(signs, repeat))
            self.exits[tail - 1] = repeat
        for index in range(tail, end):
            if bars[index].repeat_start:
                self._opened.append(index)
            self._add_sign(index)
        return end

    def _repeat_with_endings(self, span: range, signs: list[int]) -> _Repeat:
        bars, endings = self.bars, self.endings
        highest = max(max(endings[index]) for index in span)
        ways_out = [max(endings[index]) for index in span if bars[index].fine or bars[index].to_coda]
        if not signs:
            return _Repeat(span.start, 1, max(ways_out, default=max(highest, 2)))
        stated = max(bars[index].repeat_times for index in signs)
        goes_back_again = any(highest in endings[index] for index in signs) and not 2 < stated == highest
        passes = highest + goes_back_again
        if highest == 1 and stated > passes:
            passes = stated
            endings[span.start : span.stop] = [range(1, passes)] * len(span)
        return _Repeat(self._close(span.stop), passes, max(ways_out, default=passes))


def _endings_up_to_their_signs(bars: Sequence[Bar]) -> list[Sequence[int]]:
    """Each bar's passes. A long first ending is often bracketed only at its start."""
    endings: list[Sequence[int]] = [bar.ending for bar in bars]
    unfinished = None
    for index, bar in enumerate(bars):
        if bar.ending:
            if unfinished is not None and bars[index - 1].repeat_times and min(bar.ending) > 1:
                endings[unfinished:index] = [endings[unfinished]] * (index - unfinished)
            unfinished = None if bar.repeat_times else index
        elif bar.repeat_start or bars[index - 1].repeat_times:
            unfinished = None
    return endings


class _Player:
    def __init__(self, bars: Sequence[Bar], limits: Limits, log: Log) -> None:
        self.bars, self.limits, self.log = bars, limits, log
        self.form = _Form(bars)
        self.segnos = [index for index, bar in enumerate(bars) if bar.segno]
        self.codas = [index for index, bar in enumerate(bars) if bar.coda]
        self.played_out: set[_Repeat] = set()
        self.jumps_taken: set[int] = set()
        self.jumped_from: int | None = None  # while a Fine or a coda sign counts

    def play(self) -> Iterator[int]:
        index = skips = 0
        while index < len(self.bars):
            repeat = self.form.under.get(index)
            if not repeat or (repeat.last_ending if repeat.spent else repeat.current) in self.form.endings[index]:
                yield index
                index = self._after(index)
            else:
                skips += 1
                self.limits.check("unfolded_bars", skips // _SKIPS_PER_BAR, self.log)
                back = self._go_back(self.form.exits.get(index))
                index = index + 1 if back is None else back

    def _after(self, index: int) -> int:
        bar, form = self.bars[index], self.form
        sign, ending = form.signs.get(index), form.exits.get(index)
        back = self._go_back(sign) if sign is not ending else None
        if back is None:
            back = self._go_back(ending)
        if back is not None:
            return back
        if self.jumped_from is not None:
            if bar.to_coda:
                return self._coda(index, self.jumped_from)
            if bar.fine:
                return self._after_fine(self.jumped_from)
        if bar.jump and index not in self.jumps_taken:
            return self._jump(index)
        if index == self.jumped_from:
            self.jumped_from = None
        return index + 1

    def _after_fine(self, jump: int) -> int:
        """A file may hold several movements: a long stretch after the D.C., if it is no coda, is the next one."""
        self.jumped_from = None
        has_coda = bool(self.codas) and self.codas[-1] > jump
        return jump + 1 if len(self.bars) - jump > _SHORTEST_MOVEMENT and not has_coda else len(self.bars)

    def _go_back(self, repeat: _Repeat | None) -> int | None:
        if repeat is None or repeat.spent:
            return None
        if repeat.current < repeat.passes:
            repeat.current += 1
            return repeat.start
        repeat.current = 1
        self.played_out.add(repeat)
        return None

    def _jump(self, index: int) -> int:
        self.jumps_taken.add(index)
        self.jumped_from = index
        if index in self.form.under:
            self.played_out.add(self.form.under[index])
        while self.played_out:
            self.played_out.pop().spent = True
        if self.bars[index].jump is Jump.DA_CAPO:
            return 0
        if not self.segnos:
            place = Place(bar=self.bars[index].number)
            self.log.tally("no-segno", "a D.S. has no segno to go to; it goes to the beginning", place)
            return 0
        return self.segnos[max(0, bisect_right(self.segnos, index) - 1)]

    def _coda(self, index: int, jump: int) -> int:
        self.jumped_from = None
        for after in (max(index, jump), index):
            found = bisect_right(self.codas, after)
            if found < len(self.codas):
                return self.codas[found]
        return max(index, jump) + 1
