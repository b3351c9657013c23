"""A play order that the source lists apart from its signs, as **kern's and MEI's expansions and ABC's parts do."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from cnconvert.analysis.play_order import play_order, with_routes
from cnconvert.diagnostics import ConversionError, Log
from cnconvert.limits import Limits
from cnconvert.model import Bar, Jump
from cnconvert.readers.builder.reporter import Reporter

_MOST_MENDED_SIGNS = 24
_MOST_PLAYINGS = 64  # of each bar on average; no more is worth following to settle a detail


def order_of_signs(bars: list[Bar], limits: Limits, most: int | None = None) -> list[int]:
    """Returns the bars as they are played, with nothing reported; or none, if that is far too many."""
    most = min(limits.unfolded_bars, most or _MOST_PLAYINGS * len(bars))
    try:
        return play_order(bars, replace(limits, unfolded_bars=most), Log())
    except ConversionError:
        return []


def follow_order(bars: list[Bar], order: list[int], reporter: Reporter[Any], spot: object) -> None:
    """Makes the bars play in `order`, which starts at the first: by their signs, with a few changed, or by routes."""
    has_repeats = any(bar.repeat_times > 1 for bar in bars)
    if has_repeats and len(order) == len(set(order)) < len(order_of_signs(bars, reporter.limits)):
        reporter.note("play-order", "a listed order that takes no repeat is left out, and the signs are kept", spot)
        return
    mended = _with_mended_signs(bars, order, reporter.limits)
    if mended and any(old.repeat_times and not new.repeat_times for old, new in zip(bars, mended, strict=True)):
        reporter.warn("play-order", "a repeat sign that the listed order passes by is left out", spot)
    elif not mended and any(bar.repeat_times or bar.jump for bar in bars):
        reporter.warn(
            "play-order", "the repeat signs and jumps do not give the listed order, which replaces them", spot
        )
    bars[:] = mended or with_routes(bars, order)


def _with_mended_signs(bars: list[Bar], order: list[int], limits: Limits) -> list[Bar] | None:
    """Adds or removes a sign wherever play first strays from `order`, for as long as that helps."""
    wanted = [*order, len(bars)]
    agreed = _agreement(bars, wanted, limits)
    for _ in range(_MOST_MENDED_SIGNS):
        if not 0 < agreed < len(wanted):
            break
        tried = [(_agreement(repaired, wanted, limits), repaired) for repaired in _repairs(bars, wanted, agreed)]
        reached, best = max(tried, key=lambda pair: pair[0], default=(0, bars))
        if reached <= agreed:
            break
        agreed, bars = reached, best
    return bars if agreed == len(wanted) else None


def _agreement(bars: list[Bar], wanted: list[int], limits: Limits) -> int:
    """Returns for how many bars the signs give the wanted order."""
    played = [*order_of_signs(bars, limits, 4 * (len(wanted) + len(bars))), len(bars)]
    differences = (place for place, (one, other) in enumerate(zip(played, wanted, strict=False)) if one != other)
    return next(differences, len(wanted))


def _repairs(bars: list[Bar], wanted: list[int], place: int) -> Iterator[list[Bar]]:
    """Yields the ways to get to the bar wanted at `place`, the likeliest first."""
    source, target = wanted[place - 1], wanted[place]
    bar = bars[source]

    def changed(leaving: Bar, sign: str = "") -> list[Bar]:
        copy = list(bars)
        copy[source] = leaving
        if sign:
            copy[target] = replace(copy[target])
            setattr(copy[target], sign, True)
        return copy

    if target > source and bar.repeat_times:
        yield changed(replace(bar, repeat_times=0, repeat_after_jump=False))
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
        yield changed(replace(bar, jump=Jump.DAL_SEGNO if target else Jump.DA_CAPO), "segno" if target else "")
