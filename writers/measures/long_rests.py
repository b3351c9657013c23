"""Rests of several bars, for formats in which all parts share their bars."""

from bisect import bisect_left
from dataclasses import replace

from cnconvert.model import Bar, Line, Movement, MultiRest
from cnconvert.model.events import is_plain_rest
from cnconvert.model.walk import bar_index
from cnconvert.writers.measures.report import Reporter


def joined_rests(movement: Movement, report: Reporter) -> dict[int, range]:
    """By its first bar, the bars of each long rest that every part has and that hides nothing. Reports the others."""
    bars = movement.bars
    by_part = [
        [(rest.onset, rest.end) for rest in part.directions if isinstance(rest, MultiRest)] for part in movement.parts
    ]
    if not any(by_part):
        return {}
    busy = _busy_bars(movement)
    joined: dict[tuple[int, int], range] = {}
    tick = 0
    for onset, end in sorted(set(by_part[0]).intersection(*by_part)):
        span = range(bar_index(bars, onset), bar_index(bars, end - 1) + 1)
        is_silent = bisect_left(busy, 2 * span.start + 1) == bisect_left(busy, 2 * span.stop)
        if span and onset >= tick and is_silent and _are_plain(bars[span.start : span.stop], movement.resolution):
            joined[onset, end], tick = span, end
    for part, rests in zip(movement.parts, by_part, strict=True):
        for onset, _ in (rest for rest in rests if rest not in joined):
            message = "a rest of several bars is written bar by bar, unless all parts have it and nothing stands in it"
            report.warn("lost-multi-rest", message, onset, part)
    return {span.start: span for span in joined.values()}


def _busy_bars(movement: Movement) -> list[int]:
    """In order: twice the index of each bar with a direction at its start, and one more if anything lies within it."""
    bars = movement.bars
    busy: set[int] = set()
    for part in movement.parts:
        events = (event for voice in part.voices for event in voice.events if not is_plain_rest(event))
        busy.update(2 * bar_index(bars, event.onset) + 1 for event in events)
        for direction in part.directions:
            index = bar_index(bars, direction.onset)
            if isinstance(direction, MultiRest):
                continue
            if isinstance(direction, Line) and direction.end > direction.onset:
                busy.update(range(2 * index + 1, 2 * bar_index(bars, direction.end - 1) + 2))
            busy.add(2 * index + (direction.onset > bars[index].start))
    return sorted(busy)


def _are_plain(bars: list[Bar], resolution: int) -> bool:
    """Whether they are full and alike, with signs only at the start of the first and on the last bar line."""
    first = bars[0]
    if not first.meter or any(tempo.offset for tempo in first.tempos):
        return False
    length = first.meter.ticks(resolution)
    for position, bar in enumerate(bars):
        plain = Bar(bar.start, length, first.number + position, first.meter, first.key, first.centre)
        plain.swing, plain.ending, plain.spelled_as = first.swing, first.ending, first.spelled_as
        if bar is first:
            opening = ("tempos", "section", "remarks", "repeat_start", "segno", "coda", "details", "meter_hidden")
            plain = replace(plain, **{name: getattr(first, name) for name in opening})
        if bar is bars[-1]:
            plain.barline, plain.repeat_times = bar.barline, bar.repeat_times
        if bar != plain:
            return False
    return True
