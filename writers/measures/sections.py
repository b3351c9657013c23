"""Play order, for formats that list it by sections, or that have only the usual signs."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from cnconvert.analysis.play_order import play_order
from cnconvert.diagnostics import Log
from cnconvert.limits import Limits
from cnconvert.model import Bar, BarSign, Jump
from cnconvert.writers.measures.report import Reporter


class Sections(NamedTuple):
    """Stretches of bars that are always played from end to end."""

    spans: list[range]  # of bars, in written order. Each lies under one ending or under none
    played: list[range]  # empty for music that is played straight through and has no endings


def bar_with_own_rule(bars: Sequence[Bar], limits: Limits) -> Bar | None:
    """The first bar with a route, or with a rule for its signs, if plain signs would give another order."""
    if routed := next((bar for bar in bars if bar.routes), None):
        return routed
    ruled = next((bar for bar in bars if bar.details or bar.repeat_after_jump), None)
    if ruled and play_order(with_usual_signs(bars), limits, Log()) != play_order(bars, limits, Log()):
        return ruled
    return None


def report_unsigned_order(report: Reporter, limits: Limits) -> None:
    """For formats that list their order beside plain signs: says where readers have only the list to go by."""
    bars = report.movement.bars
    has_segno, has_coda = any(bar.segno for bar in bars), any(bar.coda for bar in bars)
    has_way_out, has_jump = any(bar.to_coda for bar in bars), any(bar.jump for bar in bars)
    is_unusual = bar_with_own_rule(bars, limits) is not None
    is_unusual = is_unusual or (has_jump and len(set(play_order(bars, limits, Log()))) < len(bars))
    for before, bar in pairwise([None, *bars]):
        assert bar
        if bar.repeat_times > 2 and not bar.ending:
            report.note("lost-repeat", "the count of a repeat is played, and not printed", bar.start)
            is_unusual = is_unusual or has_jump
        is_alone = (bar.to_coda and not has_coda) or (bar.coda and not has_way_out)
        is_alone = is_alone or (bar.jump is Jump.DAL_SEGNO and not has_segno)
        leaves_ending = bar.ending and (bar.jump or bar.to_coda or (bar.fine and bar.repeat_times))
        has_no_body = 1 in bar.ending and (not before or bar.repeat_start or before.repeat_times)
        is_unusual = is_unusual or bool((has_jump and (is_alone or leaves_ending)) or has_no_body)
        is_unusual = is_unusual or (has_jump and bar.repeat_after_jump)
        skips_a_pass = any(later != earlier + 1 for earlier, later in pairwise(bar.ending))
        is_unusual = is_unusual or skips_a_pass or bool(bar.ending and (bar.segno or bar.coda))
    if not is_unusual:
        return
    # A reader may put a sign of its own wherever the list leaps.
    leaps = {index for index, following in pairwise(play_order(bars, limits, Log())) if following != index + 1}
    for index, bar in enumerate(bars):
        # Words on a bar line belong to the bar after it.
        if _has_signs(bar) or (index and _has_signs(bars[index - 1])) or index in leaps:
            message = "plain signs may not give this order of play, so a reader follows the list of sections"
            report.note("listed-order", message, bar.start)


def _has_signs(bar: Bar) -> bool:
    return any(map(bar.has, BarSign)) or bool(bar.repeat_times or bar.routes)


def with_usual_signs(bars: Sequence[Bar]) -> list[Bar]:
    return [replace(bar, details=(), repeat_after_jump=False) for bar in bars]


def sections_of(bars: Sequence[Bar], limits: Limits, log: Log) -> Sections:
    order = play_order(bars, limits, log)
    if order == list(range(len(bars))) and not any(bar.ending for bar in bars):
        return Sections([range(len(bars))], [])
    starts = {0, len(bars), *(index for index in range(1, len(bars)) if bars[index].ending != bars[index - 1].ending)}
    for index, following in pairwise([-1, *order, len(bars)]):
        if following != index + 1:
            starts.update((index + 1, following))
    spans = {start: range(start, end) for start, end in pairwise(sorted(starts))}
    return Sections(list(spans.values()), [spans[index] for index in order if index in spans])
