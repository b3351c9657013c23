"""Play order, for formats that list it by sections, or that have only the usual signs."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from cnconvert.analysis.play_order import play_order
from cnconvert.diagnostics import Log
from cnconvert.limits import Limits
from cnconvert.model import Bar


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
