"""Turns section labels and the expansion list into endings, repeats and jumps."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from cnconvert.analysis.play_order import play_order, with_routes
from cnconvert.diagnostics import ConversionError, Log
from cnconvert.model import Bar, Jump
from cnconvert.model.walk import bar_index
from cnconvert.notations.kern import unescaped
from cnconvert.readers.kern.context import Context
from cnconvert.readers.kern.draft import Draft
from cnconvert.readers.typed_bars import quoted

_ENDING = re.compile(r"(.*[^0-9])([1-9][0-9]?)")
_MOST_ADDED_SIGNS = 24

Sections = dict[str, range]  # of bars, by label


def with_form(bars: list[Bar], draft: Draft) -> list[Bar]:
    starts = sorted({bar_index(bars, time): name for time, name in draft.labels.items()}.items())
    spans = [(name, range(start, end)) for (start, name), (end, _) in pairwise([*starts, (len(bars), "")])]
    sections = dict(reversed(spans))
    names, spot = draft.expansion or ([], None)
    ended = _with_endings(bars, spans, names)
    for name, span in spans:
        if not names and not ended[span.start].ending:
            ended[span.start].section = ended[span.start].section or unescaped(name)
    if not spot:
        return ended
    context = draft.context
    if missing := [name for name in names if name not in sections]:
        context.warn("kern-order", f"no section is called {quoted(missing[0])}; the expansion list is not read", *spot)
        return ended
    context.check("unfolded_bars", sum(len(sections[name]) for name in names), *spot)
    order = [*range(starts[0][0]), *(index for name in names for index in sections[name])]
    for printed in (ended, bars):
        if signed := _signed(printed, order, context):
            return _with_opening_segno(signed) if draft.opens_with_segno else signed
    if order[0] or any(bar.repeat_times for bar in bars):
        context.warn("kern-order", "the expansion list disagrees with the repeat signs, which are followed", *spot)
        return ended
    return with_routes(bars, order)


def _with_opening_segno(bars: list[Bar]) -> list[Bar]:
    if any(bar.segno for bar in bars) or not any(bar.jump for bar in bars):
        return bars
    bars = [replace(bar, jump=Jump.DAL_SEGNO) if bar.jump else bar for bar in bars]
    return [replace(bars[0], segno=True), *bars[1:]]


def _with_endings(bars: list[Bar], spans: list[tuple[str, range]], names: list[str]) -> list[Bar]:
    """Sections A1 and A2 are the endings of a repeat, if they follow one another and something goes back."""
    bars = list(bars)
    groups: list[dict[str, range]] = []
    before = None
    for name, span in spans:
        found = _ENDING.fullmatch(name)
        if found and before and found[1] == before[1]:
            groups[-1][name] = span
        elif found:
            groups.append({name: span})
        before = found
    labels = {name for name, _ in spans}
    for group in groups:
        (first, span), last = next(iter(group.items())), next(reversed(group))
        if not span.start or not (bars[span[-1]].repeat_times or (names and first.rstrip("0123456789") in labels)):
            continue
        visits = [name for name in names if name in group] or list(group)
        visits = visits[: visits.index(last) + 1] if last in visits else visits
        for name, span in group.items():
            passes = tuple(number for number, visit in enumerate(visits, 1) if visit == name)
            for index in span:
                bars[index] = replace(bars[index], ending=passes)
    return bars


def _signed(bars: list[Bar], order: list[int], context: Context) -> list[Bar] | None:
    """Adds a sign wherever play first strays from `order`, for as long as that helps."""
    wanted = [*order, len(bars)]
    agreed = _agreement(bars, wanted, context)
    for _ in range(_MOST_ADDED_SIGNS):
        if not 0 < agreed < len(wanted):
            break
        tried = [(_agreement(each, wanted, context), each) for each in _repairs(bars, wanted, agreed)]
        reached, best = max(tried, key=lambda pair: pair[0], default=(0, bars))
        if reached <= agreed:
            break
        agreed, bars = reached, best
    return bars if agreed == len(wanted) else None


def _agreement(bars: list[Bar], wanted: list[int], context: Context) -> int:
    """For how many bars the signs give the wanted order."""
    most = min(context.limits.unfolded_bars, 4 * (len(wanted) + len(bars)))
    try:
        played = [*play_order(bars, replace(context.limits, unfolded_bars=most), Log()), len(bars)]
    except ConversionError:
        return 0
    return next(
        (place for place, pair in enumerate(zip(played, wanted, strict=False)) if pair[0] != pair[1]), len(wanted)
    )


def _repairs(bars: list[Bar], wanted: list[int], place: int) -> Iterator[list[Bar]]:
    """The ways to get to the bar wanted at `place`, the likeliest first."""
    source, target = wanted[place - 1], wanted[place]
    bar = bars[source]

    def changed(leaving: Bar, sign: str = "") -> list[Bar]:
        copy = list(bars)
        copy[source] = leaving
        if sign:
            copy[target] = replace(copy[target])
            setattr(copy[target], sign, True)
        return copy

    if target == len(bars):
        yield changed(replace(bar, fine=True))
    elif target > source + 1:
        yield changed(replace(bar, to_coda=True), "coda")
    elif target <= source:
        if bar.repeat_times:
            yield changed(replace(bar, repeat_after_jump=True))
            yield changed(replace(bar, repeat_times=bar.repeat_times + 1))
        if bar.ending or wanted[place : place + source + 1 - target] == list(range(target, source + 1)):
            yield changed(replace(bar, repeat_times=bar.repeat_times or 2), "repeat_start" if target else "")
        yield (
            changed(replace(bar, jump=Jump.DAL_SEGNO), "segno") if target else changed(replace(bar, jump=Jump.DA_CAPO))
        )
