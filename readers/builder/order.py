"""A play order that the source lists apart from its signs, as **kern's and MEI's expansions and ABC's parts do."""

from collections.abc import Iterator
from dataclasses import replace

from cnconvert.analysis.play_order import play_order, with_routes
from cnconvert.diagnostics import ConversionError, Log
from cnconvert.limits import Limits
from cnconvert.model import Bar, Jump

_MOST_ADDED_SIGNS = 24
_MOST_PLAYINGS = 64  # of each bar on average; no more is worth following to settle a detail


def order_of_signs(bars: list[Bar], limits: Limits, most: int | None = None) -> list[int]:
    """Returns the bars as they are played, with nothing reported; or none, if that is far too many."""
    most = min(limits.unfolded_bars, most or _MOST_PLAYINGS * len(bars))
    try:
        return play_order(bars, replace(limits, unfolded_bars=most), Log())
    except ConversionError:
        return []


def follow_order(bars: list[Bar], order: list[int], limits: Limits) -> bool:
    """Makes the bars play in `order`: by their own signs, by a few more, or else by routes. Says if it could."""
    if not order or order[0]:
        return False
    bars[:] = _with_added_signs(bars, order, limits) or with_routes(bars, order)
    return True


def _with_added_signs(bars: list[Bar], order: list[int], limits: Limits) -> list[Bar] | None:
    """Adds a sign wherever play first strays from `order`, for as long as that helps."""
    wanted = [*order, len(bars)]
    agreed = _agreement(bars, wanted, limits)
    for _ in range(_MOST_ADDED_SIGNS):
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
        if target:
            yield changed(replace(bar, jump=Jump.DAL_SEGNO), "segno")
        else:
            yield changed(replace(bar, jump=Jump.DA_CAPO))
