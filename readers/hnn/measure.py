"""One measure's text: its time signature, and its events with their octave spans applied."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from cnconvert.diagnostics import Log, Place
from cnconvert.limits import Limits
from cnconvert.notations.hnn import STEPS, Signature
from cnconvert.readers.hnn.items import BadItem, Item, octaves, parse_items

_BRACKET = re.compile(r"[\s|]*+\[([^][]*+)\]")
_SIGNATURE = re.compile(r"\s*([0-9]{1,20})\s*/\s*([0-9]{1,20})\s*(?::\s*([0-9]{1,20})\s*)?")
_BETWEEN_COMMAS = re.compile(r"(?:[^,(]++|\([^()]*+\)?|(?!))++")
_MOST_SLOTS_IN_A_QUARTER = 64


class Placed(NamedTuple):
    item: Item
    offset: int  # in the measure's text
    octaves: int  # to add to the item's pitches


class Measure(NamedTuple):
    signature: Signature | None
    items: list[Placed]


def parse_signature(text: str) -> Signature | None:
    """`3/4` or `4/4:12`."""
    match = _SIGNATURE.fullmatch(text)
    signature = Signature(int(match[1]), int(match[2]), int(match[3] or match[1])) if match else None
    return signature if signature and min(signature) > 0 else None


def parse_measure(text: str, locate: Callable[[int], Place], limits: Limits, log: Log) -> Measure:
    signature, start = None, 0
    if bracket := _BRACKET.match(text):
        signature, start = parse_signature(bracket[1]), bracket.end()
        if not signature:
            message = "a time signature is written `[3/4]` or `[4/4:12]`, with numbers above 0"
            log.error("time-signature", message, locate(bracket.start(1) - 1))
    # Slots have no length yet, but this many overfill any bar that is allowed.
    spare = text.count(",") - (signature.slots if signature else 0)
    if spare > _MOST_SLOTS_IN_A_QUARTER * limits.bar_length:
        limits.check("bar_length", limits.bar_length + 1, log, locate(start))
    items = _items(text, start, locate, limits, log)
    return Measure(signature, list(_with_spans(items, locate, limits, log)))


def _items(
    text: str, start: int, locate: Callable[[int], Place], limits: Limits, log: Log
) -> Iterator[tuple[Item, int]]:
    """Each event and its offset."""
    steps = 0
    for chunk in _BETWEEN_COMMAS.finditer(text, start):
        try:
            for item in parse_items(chunk[0]):
                steps += item.steps
                if steps // STEPS > limits.bar_length:
                    limits.check("bar_length", steps // STEPS, log, locate(chunk.start() + item.offset))
                yield item, chunk.start() + item.offset
        except BadItem as bad:
            log.error("syntax", bad.message, locate(chunk.start() + bad.offset))


def _with_spans(
    items: Iterable[tuple[Item, int]], locate: Callable[[int], Place], limits: Limits, log: Log
) -> Iterator[Placed]:
    spans: list[tuple[str, int]] = []  # the marks of each open one, and its offset
    shift = 0
    for item, offset in items:
        if item.opening:
            spans.append((item.opening, offset))
            shift += octaves(item.opening)
            if len(spans) > limits.nesting:
                limits.check("nesting", len(spans), log, locate(offset))
        own, outside = item.closing, shift
        while spans and own.endswith(spans[-1][0]):
            marks = spans.pop()[0]
            own = own.removesuffix(marks)
            outside -= octaves(marks)
        yield Placed(item, offset, shift + octaves(own) if own else shift)
        shift = outside
    if spans:
        log.warn("open-span", "this octave span is not closed; it ends with its measure", locate(spans[0][1]))
