"""Brings a movement's repeats into the forms that ABC has, in which every program plays them alike."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby, pairwise

from cnconvert.analysis.play_order import play_order
from cnconvert.diagnostics import Log
from cnconvert.model import Bar, Movement
from cnconvert.options import Options
from cnconvert.writers.measures.movement import written_out
from cnconvert.writers.measures.report import Reporter
from cnconvert.writers.measures.sections import bar_with_own_rule, with_usual_signs


def with_plain_repeats(movement: Movement, options: Options, log: Log) -> Movement:
    """A form that ABC's signs cannot give is written out. Otherwise just the repeats that are taken have a start."""
    bars = movement.bars
    if ruled := bar_with_own_rule(bars, options.limits):
        return written_out(movement, ruled, options, log)
    if not any(bar.repeat_start or bar.repeat_times or bar.ending for bar in bars):
        return movement
    order = play_order([replace(bar, jump=None) for bar in with_usual_signs(bars)], options.limits, Log())
    returns = {end: start for end, start in pairwise(order) if start <= end}
    if odd := _nested_repeat(bars, returns) or _odd_ending(bars, returns):
        return written_out(movement, odd, options, log)
    starts = set(returns.values())
    plain = []
    for index, bar in enumerate(bars):
        if bar.repeat_start and index not in starts:
            message = "a repeat that never ends loses its start in ABC, where programs would end it themselves"
            Reporter(movement, log).warn("lost-repeat", message, bar.start)
        # The tune's first bar needs no sign, and keeps the one that it has.
        is_start = index in starts and (index > 0 or bar.repeat_start)
        plain.append(bar if is_start == bar.repeat_start else replace(bar, repeat_start=is_start))
    return replace(movement, bars=plain)


def _nested_repeat(bars: Sequence[Bar], returns: dict[int, int]) -> Bar | None:
    """`returns` has the index that play goes back to from each bar that repeats."""
    for (end, start), (later_end, later_start) in pairwise(sorted(returns.items())):
        if later_start <= end and not (later_start == start and bars[end].ending and bars[later_end].ending):
            return bars[later_end]
    return None


def _odd_ending(bars: Sequence[Bar], returns: dict[int, int]) -> Bar | None:
    """In ABC the endings of a repeat serve each pass once, and all but the last end at a repeat sign."""
    served: list[int] = []
    goes_back = False
    for passes, run in groupby(range(len(bars)), key=lambda index: bars[index].ending):
        indexes = list(run)
        if not goes_back or not passes:
            if sorted(served) != list(range(1, len(served) + 1)):
                return bars[indexes[0] - 1]
            served = []
        served += passes
        goes_back = bool(passes) and indexes[-1] in returns
        signs = [index for index in indexes if bars[index].repeat_times]
        is_first = len(served) == len(passes)
        if passes and ((is_first and not goes_back) or signs != indexes[-1:] * goes_back):
            return bars[indexes[0]]
    return None if sorted(served) == list(range(1, len(served) + 1)) else bars[-1]
