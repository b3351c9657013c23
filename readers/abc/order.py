"""The order of parts that a header's P: field gives, such as `A(BC)2`."""

import re
from itertools import cycle, pairwise

from cnconvert.analysis.play_order import play_order
from cnconvert.model import Bar
from cnconvert.readers.abc.context import Context
from cnconvert.readers.abc.draft import TuneDraft
from cnconvert.readers.abc.fields import number
from cnconvert.readers.builder import MovementBuilder
from cnconvert.readers.typed_bars import quoted


def read_part_order(builder: MovementBuilder, tune: TuneDraft) -> None:
    if not tune.order or not tune.order[0]:
        return
    context, bars = tune.context, builder.bars
    text, (context.line, context.offset) = tune.order
    spans = _spans(bars)
    names = _names(text, context)
    if not names or not spans.keys() >= set(names):
        context.note("abc-parts", f"{quoted('P:' + text)} is no order of this tune's parts; it is kept as a note")
        builder.movement.metadata.other += (("notes", text),)
        return
    opening = _played(bars, range(min(span.start for span in spans.values())), context)
    playings = {name: _playings(bars, spans[name], names.count(name), context) for name in dict.fromkeys(names)}
    longest = {name: max(map(len, playings[name])) for name in playings}
    context.check("unfolded_bars", len(opening) + sum(longest[name] for name in names))
    context.spend("expansion", sum(longest[name] for name in names))
    turns = {name: cycle(playings[name]) for name in playings}
    order = opening + [index for name in names for index in next(turns[name])]
    # Parts that are only listed from first to last say nothing against a D.C.
    if list(names) != sorted(spans, key=lambda name: spans[name].start) or not builder.signs:
        builder.set_play_order(order, context.spot)


def _playings(bars: list[Bar], span: range, times: int, context: Context) -> list[list[int]]:
    """Returns the bars of a part for each time that it is played, in rotation. Its endings count through them all."""
    highest = max(max(bars[index].ending, default=0) for index in span)
    if not any(bars[index].repeat_times for index in span):
        passes = range(1, (times if highest else 1) + 1)
        context.spend("expansion", len(passes) * len(span))
        return [[index for index in span if count in (bars[index].ending or [count])] for count in passes]
    played = _played(bars, span, context)
    if times == 1 or bars[span[-1]].repeat_times or not bars[span[-1]].ending:
        return [played]
    ends = [place + 1 for place, index in enumerate(played) if index == span[-1]] or [len(played)]
    return [played[start:end] for start, end in pairwise([0, *ends])]


def _spans(bars: list[Bar]) -> dict[str, range]:
    starts = [(index, bar.section[0]) for index, bar in enumerate(bars) if re.match(r"[A-Z]\b", bar.section)]
    ends = [*(index for index, _ in starts[1:]), len(bars)]
    return {name: range(start, end) for (start, name), end in reversed(list(zip(starts, ends, strict=False)))}


def _names(text: str, context: Context) -> str:
    """With its groups and counts multiplied out; empty if it is other text."""
    if not re.fullmatch(r"[A-Z0-9(). ]+", text):
        return ""
    groups: list[list[str]] = [[]]
    for word in re.findall(r"[A-Z()]|[0-9]+", text):
        if word == "(":
            groups.append([])
            context.check("nesting", len(groups))
        elif word == ")" and len(groups) > 1:
            closed = "".join(groups.pop())
            groups[-1].append(closed)
        elif word.isalpha():
            groups[-1].append(word)
        elif word.isdigit() and groups[-1]:
            context.spend("expansion", len(groups[-1][-1]) * number(word, context))
            groups[-1][-1] *= int(word)
        else:
            return ""
    return "".join(groups[0]) if len(groups) == 1 else ""


def _played(bars: list[Bar], span: range, context: Context) -> list[int]:
    return [span.start + index for index in play_order(bars[span.start : span.stop], context.limits, context.log)]
