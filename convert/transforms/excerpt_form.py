"""The repeats, endings and jumps of an excerpt: those that it holds whole stay, and those that it cuts go."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from cnconvert.analysis.play_order import play_order
from cnconvert.diagnostics import Log
from cnconvert.limits import Limits
from cnconvert.model import Bar, Jump
from cnconvert.model.copies import without_navigation


def with_whole_repeats(bars: Sequence[Bar], run: range, limits: Limits) -> tuple[list[Bar], bool]:
    """Copies of the bars `run`, and whether that changed any sign."""
    if len(run) == len(bars):
        return list(bars), False
    kept = {index: without_navigation(bars[index]) for index in run}
    _keep_repeats(bars, kept, run, limits)
    _keep_jumps(bars, kept, run)
    for index, bar in kept.items():
        bar.details = tuple(detail for detail in bars[index].details if bar.has(detail.sign))
    is_cut = any(replace(bar, routes=bars[index].routes) != bars[index] for index, bar in kept.items())
    routes = {index: bar.routes for index, bar in enumerate(bars) if bar.routes}
    if all(index in run and run.start <= min(own) <= max(own) <= run.stop for index, own in routes.items()):
        for index, own in routes.items():
            kept[index].routes = tuple(target - run.start for target in own)
    else:
        is_cut = is_cut or any(index in run for index in routes)
    return list(kept.values()), is_cut


def _keep_repeats(bars: Sequence[Bar], kept: dict[int, Bar], run: range, limits: Limits) -> None:
    starts: dict[int, int] = {}  # by the bar with the closing sign
    for index, following in pairwise(play_order(bars, limits, Log())):
        if bars[index].repeat_times and following <= index:
            starts.setdefault(index, following)
    sets = _sets_of_endings(bars)
    for closing, start in starts.items():
        endings = next((found for found in sets if closing in found), None)
        if endings:
            # Without its repeat, one ending would run into the next, so the repeat starts with the excerpt if it must.
            last_ending = next(index for index in endings if bars[index].ending == bars[endings[-1]].ending)
            is_kept = endings.start - 1 in run and max(last_ending, closing) in run
        else:
            is_kept = start in run and closing in run
        if not is_kept:
            continue
        kept[closing].repeat_times = bars[closing].repeat_times
        kept[closing].repeat_after_jump = bars[closing].repeat_after_jump
        kept[max(start, run.start)].repeat_start = start > 0 or run.start > 0 or bars[0].repeat_start
        for index in set(endings or ()).intersection(run):
            kept[index].ending = bars[index].ending


def _sets_of_endings(bars: Sequence[Bar]) -> list[range]:
    """Each from the start of a first ending to the end of the last. A long one may be bracketed only at its start."""
    sets: list[range] = []
    for index, bar in enumerate(bars):
        if bar.ending and (not sets or (1 in bar.ending and 1 not in bars[index - 1].ending)):
            sets.append(range(index, index + 1))
        elif bar.ending:
            sets[-1] = range(sets[-1].start, index + 1)
    return sets


def _keep_jumps(bars: Sequence[Bar], kept: dict[int, Bar], run: range) -> None:
    """All or none, since each sign needs the others."""
    signed = [index for index, bar in enumerate(bars) if bar.jump or bar.segno or bar.coda or bar.to_coda or bar.fine]
    if any(index not in run or (bars[index].jump is Jump.DA_CAPO and run.start) for index in signed):
        return
    for index in signed:
        for name in ("jump", "segno", "coda", "to_coda", "fine"):
            setattr(kept[index], name, getattr(bars[index], name))
