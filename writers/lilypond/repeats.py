r"""Repeats and endings as the nested `\repeat volta` and `\alternative` that every voice has."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import groupby, islice

from cnconvert.analysis.play_order import play_order
from cnconvert.diagnostics import ConversionError, Log
from cnconvert.limits import Limits
from cnconvert.model import Bar

_DEEPEST = 8


@dataclass(slots=True)
class Repeat:
    body: list["int | Repeat"]  # indexes of bars, and inner repeats
    times: int = 2
    endings: list[tuple[tuple[int, ...], list[int]]] = field(default_factory=list)  # each with its passes


Form = list[int | Repeat]


def nested_form(bars: Sequence[Bar], limits: Limits) -> Form | None:
    """None if the signs do not nest, or would play otherwise than they do in the score."""
    form = _nest(bars)
    repeats_only = [
        replace(bar, jump=None, fine=False, to_coda=False, details=(), repeat_after_jump=False) for bar in bars
    ]
    with suppress(ConversionError):
        order = play_order(repeats_only, limits, Log())
        if form is not None and list(islice(_played(form), len(order) + 1)) == order:
            return form
    return None


def _nest(bars: Sequence[Bar]) -> Form | None:
    levels: list[Form] = [[]]  # the whole, and then each repeat that is open
    index = 0
    while index < len(bars):
        if bars[index].repeat_start:
            levels.append([])
        if len(levels) > _DEEPEST:
            return None
        if bars[index].ending:
            endings = _endings(bars, index)
            signs = [bars[number].repeat_times for _, numbers in endings for number in numbers]
            times = max(*signs, *(max(passes) for passes, _ in endings))
            if not any(signs) or not _close(levels, times, endings):
                return None
            index = endings[-1][1][-1] + 1
        else:
            levels[-1].append(index)
            if bars[index].repeat_times:
                _close(levels, bars[index].repeat_times, [])
            index += 1
    return levels[0] if len(levels) == 1 else None


def _endings(bars: Sequence[Bar], first: int) -> list[tuple[tuple[int, ...], list[int]]]:
    end = first + 1
    while end < len(bars) and bars[end].ending and not bars[end].repeat_start:
        if 1 in bars[end].ending and bars[end].ending != bars[end - 1].ending:
            break
        end += 1
    return [(passes, list(run)) for passes, run in groupby(range(first, end), key=lambda index: bars[index].ending)]


def _close(levels: list[Form], times: int, endings: list[tuple[tuple[int, ...], list[int]]]) -> bool:
    """With no open sign, a repeat goes back to just after the one before. False if it has no bars."""
    body: Form = levels.pop() if len(levels) > 1 else []
    if not body:
        while levels[-1] and isinstance(levels[-1][-1], int):
            body.append(levels[-1].pop())
        body.reverse()
    levels[-1].append(Repeat(body, times, endings))
    return bool(body)


def _played(form: Form) -> Iterator[int]:
    for item in form:
        if isinstance(item, int):
            yield item
            continue
        for time in range(1, item.times + 1):
            yield from _played(item.body)
            yield from (index for passes, indexes in item.endings if time in passes for index in indexes)
