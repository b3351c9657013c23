"""Rests of several bars, as `Z4`."""

import re

from cnconvert.model import Movement, MultiRest
from cnconvert.model.walk import bar_index
from cnconvert.writers.abc.form import Signs
from cnconvert.writers.measures.report import Reporter

_REST = re.compile(r"([zx])[0-9/]*")
_ENDS_IN_A_REST = re.compile(rf"((?:.*[]!\"])?){_REST.pattern}")


def join_rests(movement: Movement, texts: list[list[str]], signs: list[Signs], report: Reporter) -> list[int]:
    """Puts each long rest in the first of its bars, and returns the bars that are left. `texts` are by row and bar.

    All rows share their lines, so it has to be one that every part has.
    """
    bars = movement.bars
    by_part = [
        [(rest.onset, rest.end) for rest in part.directions if isinstance(rest, MultiRest)] for part in movement.parts
    ]
    joined: set[int] = set()
    for onset, end in sorted(set(by_part[0]).intersection(*by_part)):
        span = range(bar_index(bars, onset), bar_index(bars, end - 1) + 1)
        is_full = all(
            (bar := bars[index]).meter and bar.meter.ticks(movement.resolution) == bar.length for index in span
        )
        if span and is_full and joined.isdisjoint(span) and _is_bare(span, texts, signs):
            for row in texts:
                row[span[0]] = _ENDS_IN_A_REST.sub(lambda rest: rest[1] + rest[2].upper(), row[span[0]]) + str(
                    len(span)
                )
            signs[span[0]].closing = signs[span[-1]].closing
            joined.update(span[1:])
    for part, rests in zip(movement.parts, by_part, strict=True):
        for onset, _ in rests:
            if not texts[0][bar_index(bars, onset)].rstrip("0123456789").endswith(("Z", "X")):
                message = "a rest of several bars is written bar by bar in ABC, unless all parts have it and it is bare"
                report.warn("lost-multi-rest", message, onset, part)
    return [index for index in range(len(bars)) if index not in joined]


def _is_bare(span: range, texts: list[list[str]], signs: list[Signs]) -> bool:
    if any(signs[index - 1].closing != "|" or signs[index].repeat or signs[index].ending for index in span[1:]):
        return False
    return all(
        _ENDS_IN_A_REST.fullmatch(row[span[0]]) and all(_REST.fullmatch(row[index]) for index in span[1:])
        for row in texts
    )
