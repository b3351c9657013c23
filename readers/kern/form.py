"""Turns section labels and the expansion list into endings and a play order."""

import re
from itertools import pairwise

from cnconvert.model import Bar, Barline
from cnconvert.model.walk import bar_index
from cnconvert.notations.kern import unescaped
from cnconvert.readers.builder import MovementBuilder
from cnconvert.readers.kern.context import Context
from cnconvert.readers.kern.draft import Draft
from cnconvert.readers.typed_bars import quoted

_ORDINAL = re.compile(r"^([1-9])(?:st|nd|rd|th)\b.*")  # "1st ending"
_ENDING = re.compile(r"(.*[^0-9])([1-9][0-9]?)")


def read_form(builder: MovementBuilder, draft: Draft) -> None:
    bars, context = builder.bars, draft.context
    starts = sorted({bar_index(bars, time): name for time, name in draft.labels.items()}.items())
    spans = [(name, range(start, end)) for (start, name), (end, _) in pairwise([*starts, (len(bars), "")])]
    sections = dict(reversed(spans))
    names, spot = draft.expansion or ([], None)
    if draft.is_written_out and not names:
        _drop_repeat_signs(bars, context)
    else:
        _add_endings(bars, spans, names)
    for name, span in spans:
        if not names and not bars[span.start].ending:
            bars[span.start].section = bars[span.start].section or unescaped(name)
    if missing := [name for name in names if name not in sections]:
        context.warn("kern-order", f"no section is called {quoted(missing[0])}; the expansion list is not read", spot)
    elif names:
        context.check("unfolded_bars", sum(len(sections[name]) for name in names), spot)
        builder.set_play_order([*range(starts[0][0]), *(index for name in names for index in sections[name])], spot)


def _drop_repeat_signs(bars: list[Bar], context: Context) -> None:
    for bar in bars:
        if bar.repeat_times:
            context.note("kern-order", "`*thru` has written the repeats out, so their signs are read as double bars")
            bar.barline = Barline.DOUBLE
        bar.repeat_start, bar.repeat_times = False, 0


def _add_endings(bars: list[Bar], spans: list[tuple[str, range]], names: list[str]) -> None:
    """Sections A1 and A2 are the endings of a repeat, if they follow one another and something goes back."""
    groups: list[dict[str, range]] = []
    before = None
    for name, span in spans:
        found = _ENDING.fullmatch(_ORDINAL.sub(r"ending\1", name))
        if found and before and found[1] == before[1]:
            groups[-1][name] = span
        elif found:
            groups.append({name: span})
        before = found
    labels = {name for name, _ in spans}
    group_numbers = {name: number for number, group in enumerate(groups) for name in group}
    all_visits: list[list[str]] = [[] for _ in groups]
    for name in names:
        if name in group_numbers:
            all_visits[group_numbers[name]].append(name)
    for group, listed in zip(groups, all_visits, strict=True):
        (first, span), last = next(iter(group.items())), next(reversed(group))
        if not span.start or not (bars[span[-1]].repeat_times or (names and first.rstrip("0123456789") in labels)):
            continue
        visits = listed or list(group)
        visits = visits[: visits.index(last) + 1] if last in visits else visits
        for name, span in group.items():
            passes = tuple(number for number, visit in enumerate(visits, 1) if visit == name)
            for index in span:
                bars[index].ending = passes
