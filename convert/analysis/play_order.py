"""The order in which bars are played: repeats, endings, D.C., D.S., coda and Fine."""

from bisect import bisect_right
from collections import Counter, deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import accumulate, islice, pairwise

from cnconvert.diagnostics import ConversionError, Log, Place
from cnconvert.limits import Limits
from cnconvert.model import Bar, BarSign, Jump
from cnconvert.model.copies import without_navigation

# Skipping an ending is work that adds no bar, so it counts towards the limit too, at this discount.
_SKIPS_PER_BAR = 8
_SHORTEST_MOVEMENT = 8  # bars
_JUMP_WORDS = {Jump.DA_CAPO: "D.C.", Jump.DAL_SEGNO: "D.S."}
_GOAL_WORDS = {BarSign.FINE: " al Fine", BarSign.TO_CODA: " al Coda", None: ""}


def play_order(bars: Sequence[Bar], limits: Limits, log: Log) -> list[int]:
    """The index of each bar as it is played. Fails past the limit `unfolded_bars`, and warns of bars left out."""
    if any(bar.routes for bar in bars):
        walk = _follow_routes(bars)
    elif any(bar.repeat_times or bar.jump or bar.details for bar in bars):
        walk = _Player(bars, limits, log).play()
    else:
        return list(range(len(bars)))
    order = list(islice(walk, limits.unfolded_bars + 1))
    limits.check("unfolded_bars", len(order), log)
    if missed := set(range(len(bars))).difference(order):
        place = Place(bar=bars[min(missed)].number)
        log.tally("bar-never-played", "the repeats and jumps never lead to this bar", place, len(missed))
    return order


def jump_goals(bars: Sequence[Bar]) -> dict[int, BarSign]:
    """By the index of each jump that has one: the sign, FINE or TO_CODA, at which play leaves off after it."""
    if not any(bar.jump for bar in bars):
        return {}
    player = _Player(bars, Limits(), Log())
    with suppress(ConversionError):
        deque(islice(player.play(), player.limits.unfolded_bars), maxlen=0)
    return player.goals


def usual_jump_words(bars: Sequence[Bar]) -> dict[int, str]:
    """By the index of each jump: "D.C.", "D.S. al Coda" and the like."""
    goals = jump_goals(bars)
    return {
        index: _JUMP_WORDS[bar.jump] + _GOAL_WORDS[goals.get(index) or bar.detail(BarSign.JUMP).until]
        for index, bar in enumerate(bars)
        if bar.jump
    }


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


def _by_name(bars: Sequence[Bar], sign: BarSign) -> dict[str | None, list[int]]:
    """The bars with a segno or a coda, under its name; and all of them under None."""
    found: dict[str | None, list[int]] = {None: [index for index, bar in enumerate(bars) if bar.has(sign)]}
    for index in found[None]:
        found.setdefault(bars[index].detail(sign).name, []).append(index)
    return found


class _Player:
    def __init__(self, bars: Sequence[Bar], limits: Limits, log: Log) -> None:
        self.bars, self.limits, self.log = bars, limits, log
        self.form = _Form(bars)
        self.segnos, self.codas = _by_name(bars, BarSign.SEGNO), _by_name(bars, BarSign.CODA)
        self.played_out: set[_Repeat] = set()
        self.jumps_taken: set[int] = set()
        self.jumped_from: int | None = None  # while a Fine or a coda sign counts
        self.goals: dict[int, BarSign] = {}
        self.visits = Counter[int]()
        self.kept_after_jumps = {repeat for index, repeat in self.form.signs.items() if bars[index].repeat_after_jump}
        self.claims = {way_out: self._claims_on(way_out) for way_out in (BarSign.TO_CODA, BarSign.FINE)}

    def play(self) -> Iterator[int]:
        index = skips = 0
        while index < len(self.bars):
            repeat = self.form.under.get(index)
            if not repeat or (repeat.last_ending if repeat.spent else repeat.current) in self.form.endings[index]:
                yield index
                self.visits[index] += 1
                index = self._after(index)
            else:
                skips += 1
                self.limits.check("unfolded_bars", skips // _SKIPS_PER_BAR, self.log)
                back = self._go_back(self.form.exits.get(index))
                index = index + 1 if back is None else back

    def _after(self, index: int) -> int:
        bar, form = self.bars[index], self.form
        for detail in bar.details:
            if self.visits[index] in detail.passes and detail.sign in (BarSign.JUMP, BarSign.TO_CODA, BarSign.FINE):
                return self._take(detail.sign, index)
        sign, ending = form.signs.get(index), form.exits.get(index)
        back = self._go_back(sign) if sign is not ending else None
        if back is None:
            back = self._go_back(ending)
        if back is not None:
            return back
        if self.jumped_from is not None:
            until = self.bars[self.jumped_from].detail(BarSign.JUMP).until
            for way_out in (BarSign.TO_CODA, BarSign.FINE):
                if not bar.has(way_out) or bar.detail(way_out).passes:
                    continue
                if until is way_out or (until is None and not self._is_for_a_later_jump(way_out, index)):
                    return self._take(way_out, index)
        if bar.jump and index not in self.jumps_taken and not bar.detail(BarSign.JUMP).passes:
            return self._jump(index)
        if index == self.jumped_from:
            self.jumped_from = None
        return index + 1

    def _is_for_a_later_jump(self, way_out: BarSign, index: int) -> bool:
        """A plain D.S. passes the To Coda that a D.S. al Coda further on comes back for."""
        jumps, earliest_targets = self.claims[way_out]
        later = bisect_right(jumps, self.jumped_from or 0)
        return later < len(jumps) and earliest_targets[later] <= index

    def _claims_on(self, way_out: BarSign) -> tuple[list[int], list[int]]:
        """The jumps that play until this sign; and for each, the earliest bar that it or a later one goes to."""
        jumps = [index for index, bar in enumerate(self.bars) if bar.jump and bar.detail(BarSign.JUMP).until is way_out]
        return jumps, list(accumulate(map(self._target, reversed(jumps)), min))[::-1]

    def _take(self, sign: BarSign, index: int) -> int:
        if sign is BarSign.JUMP:
            return self._jump(index)
        if self.jumped_from is None:
            return self._coda(index, index) if sign is BarSign.TO_CODA else len(self.bars)
        self.goals[self.jumped_from] = sign
        return self._coda(index, self.jumped_from) if sign is BarSign.TO_CODA else self._after_fine(self.jumped_from)

    def _after_fine(self, jump: int) -> int:
        """A file may hold several movements: a long stretch after the D.C., if it is no coda, is the next one."""
        self.jumped_from = None
        has_coda = any(coda > jump for coda in self.codas[None][-1:])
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
            repeat = self.played_out.pop()
            repeat.spent = repeat not in self.kept_after_jumps
        if self.bars[index].jump is Jump.DAL_SEGNO and not self.segnos[None]:
            place = Place(bar=self.bars[index].number)
            self.log.tally("no-segno", "a D.S. has no segno to go to; it goes to the beginning", place)
        return self._target(index)

    def _target(self, index: int) -> int:
        if self.bars[index].jump is Jump.DA_CAPO or not self.segnos[None]:
            return 0
        segnos = self.segnos.get(self.bars[index].detail(BarSign.JUMP).name, self.segnos[None])
        return segnos[max(0, bisect_right(segnos, index) - 1)]

    def _coda(self, index: int, jump: int) -> int:
        self.jumped_from = None
        codas = self.codas.get(self.bars[index].detail(BarSign.TO_CODA).name, self.codas[None])
        for after in (max(index, jump), index):
            found = bisect_right(codas, after)
            if found < len(codas):
                return codas[found]
        return max(index, jump) + 1
