"""The order of parts that a header's P: field gives, such as `A(BC)2`."""

import re
from dataclasses import replace

from cnconvert.analysis.play_order import play_order, with_routes
from cnconvert.diagnostics import Log
from cnconvert.model import Bar, Jump, Movement
from cnconvert.readers.abc.context import Context
from cnconvert.readers.abc.draft import TuneDraft
from cnconvert.readers.abc.fields import number
from cnconvert.readers.typed_bars import quoted
from cnconvert.transforms.unfold import unfold_in_order


def in_part_order(tune: TuneDraft, movement: Movement) -> Movement:
    """Uses repeat signs or a D.C. if they can give the order, and routes if not."""
    if not tune.order or not tune.order[0]:
        return movement
    context, bars = tune.context, movement.bars
    text, (context.line, context.offset) = tune.order
    spans = _spans(bars)
    names = _names(text, context)
    if not names or not spans.keys() >= set(names):
        context.note("abc-parts", f"{quoted('P:' + text)} is no order of this tune's parts; it is kept as a note")
        movement.metadata.other += (("notes", text),)
        return movement
    opening = range(min(span.start for span in spans.values()))
    played = {name: _played(bars, spans[name], context) for name in dict.fromkeys(names)}
    order = _played(bars, opening, context)
    context.check("unfolded_bars", len(order) + sum(len(played[name]) for name in names))
    context.spend("expansion", sum(len(played[name]) for name in names))
    order += [index for name in names for index in played[name]]
    for candidate in (bars, _with_signs(bars, [spans[name] for name in names])):
        if play_order(candidate, context.limits, Log()) == order:
            return replace(movement, bars=candidate)
    if order[0]:
        context.warn("unfolded", "the order of parts does not start with the first, so it is written out in full")
        return unfold_in_order(movement, order, context.limits, context.log)
    return replace(movement, bars=with_routes(bars, order))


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
    own = [replace(bar, jump=None) for bar in bars[span.start : span.stop]]
    return [span.start + index for index in play_order(own, context.limits, context.log)]


def _with_signs(bars: list[Bar], spans: list[range]) -> list[Bar]:
    """A guess: a part that follows itself is repeated, and a return to the start is a D.C."""
    signed = [replace(bar) for bar in bars]
    times = 1
    for index, (span, following) in enumerate(zip(spans, [*spans[1:], None], strict=True)):
        last = signed[span[-1]]
        if following == span:
            times += 1
            continue
        if times > 1:
            signed[span.start].repeat_start = True
            last.repeat_times = times * (bars[span[-1]].repeat_times or 1)
        if following and following.start < span.start and index:
            last.jump = Jump.DA_CAPO
            signed[spans[-1][-1]].fine = True
        times = 1
    return signed
