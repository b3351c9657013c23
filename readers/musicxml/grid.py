"""The bar grid: all parts are read a measure at a time, since a bar is as long as its longest part."""

import re
from operator import itemgetter

from cnconvert.diagnostics import Place
from cnconvert.model import Bar, Meter
from cnconvert.model.walk import bar_index
from cnconvert.readers.musicxml.barlines import settle_repeats
from cnconvert.readers.musicxml.drafts import GridDraft, PartDraft
from cnconvert.readers.musicxml.fragments import Fragments
from cnconvert.readers.musicxml.measures import MeasureWalker
from cnconvert.readers.musicxml.meters import settle_meter
from cnconvert.readers.musicxml.values import Element

# A measure of the score: the element with its number, and the content of each part that has it, by the part's index.
Column = tuple[Element, list[tuple[int, Element]]]

_BAR_NUMBER = re.compile(r"\s*(\d{1,40})", re.ASCII)
_ORDINARY_GRID = 48  # to a quarter
_as_written = itemgetter(1)


def read_bars(grid: GridDraft, drafts: list[PartDraft], columns: list[Column], fragments: Fragments) -> None:
    walkers = [MeasureWalker(draft, fragments) for draft in drafts]
    resolution = grid.timebase.resolution
    start, longest_bar = 0, grid.reporter.limits.bar_length * resolution
    for position, (measure, contents) in enumerate(columns, 1):
        if not grid.bars or grid.bars[-1].length:
            grid.bars.append(Bar(start, 0, grid.bars[-1].number if grid.bars else 0))
        bar = grid.bars[-1]
        bar.number = _number(grid, measure, bar.number)
        lengths = [walkers[index].read(content, start) for index, content in contents]
        if not grid.time_read and grid.meter and _all_fill(grid.meter.ticks(resolution), lengths, measure):
            bar.meter, bar.length = grid.meter, lengths[0][0]
            if bar.length <= longest_bar:
                start += bar.length
                continue
        present = [drafts[index] for index, _ in contents]
        longest = max(lengths)[0] if lengths else 0
        settle_meter(grid, present, longest)
        full, implicit = bar.meter.ticks(resolution) if bar.meter else 0, measure.get("implicit") == "yes"
        if bar.meter and (longest > full or implicit):
            lengths = _without_long_rests(bar, lengths, present, measure)
        bar.length = _length(bar.meter, lengths, present, measure) if lengths else 0
        if bar.meter and bar.length > full and not implicit:
            _report_overfull(bar, grid, max(zip(lengths, present, strict=True), key=itemgetter(0))[1])
        if longest > bar.length:
            for draft in present:
                _trim(draft, start, bar.end)
        if not bar.length and position == len(columns):
            bar.length = 4 * resolution
        if bar.length > longest_bar:
            grid.reporter.check("bar_length", -(-bar.length // resolution), Place(bar=bar.number))
        start = bar.end


def _all_fill(full: int, lengths: list[tuple[int, int]], measure: Element) -> bool:
    """Whether every part has just a full bar, as most have."""
    return full > 0 and 0 < len(lengths) == lengths.count((full, full)) and measure.get("implicit") is None


def _number(grid: GridDraft, measure: Element, before: int) -> int:
    text = measure.get("number")
    if text is None:
        return before + 1
    found = _BAR_NUMBER.match(text)
    number = int(found[1]) if found else before
    grid.reporter.check("bars", number)
    return number


def _without_long_rests(
    bar: Bar, lengths: list[tuple[int, int]], drafts: list[PartDraft], measure: Element
) -> list[tuple[int, int]]:
    """A rest for the whole bar may be written as a whole note, or as a full bar in a pickup."""
    assert bar.meter
    resolution = drafts[0].grid.timebase.resolution
    full = bar.meter.ticks(resolution)
    heard = [_without_lone_rests(draft, bar.start, length) for draft, length in zip(drafts, lengths, strict=True)]
    longest, longest_heard = max(lengths)[0], max(heard)[0]
    if measure.get("implicit") == "yes":
        is_cut, cut = 0 < longest_heard < longest and longest in (full, 4 * resolution), heard
    else:
        is_cut = longest_heard < longest and (longest_heard >= full or longest == 4 * resolution)
        cut = [max(length, (full, full)) for length in heard]
    if is_cut:
        drafts[0].grid.reporter.note(
            "musicxml-rest", "a rest for the whole bar is cut to fit it", Place(bar=bar.number)
        )
    return cut if is_cut else lengths


def _without_lone_rests(draft: PartDraft, start: int, length: tuple[int, int]) -> tuple[int, int]:
    """The part's length in this bar, unless that is only the length of a rest that has a voice to itself."""
    lasts = [events[-1] for events in draft.builder.events.values() if events and events[-1].onset >= start]
    others = [event.end - start for event in lasts if event.notes or event.onset > start]
    rests = [event.length for event in lasts if not event.notes and event.onset == start]
    if max(rests, default=0) < length[0] or max(others, default=0) >= length[0]:
        return length
    return max(others, default=0), max(others, default=0)


def _report_overfull(bar: Bar, grid: GridDraft, draft: PartDraft) -> None:
    if all(bar.length > meter.ticks(grid.timebase.resolution) for meter in grid.meters):
        grid.reporter.warn("musicxml-overfull", "a bar holds more than its meter, and is kept that long", draft.place)


def _length(meter: Meter | None, lengths: list[tuple[int, int]], drafts: list[PartDraft], measure: Element) -> int:
    """A measure with no meter and no content has no length, and joins the next."""
    timebase = drafts[0].grid.timebase
    meant, written = max(lengths)[0], max(map(_as_written, lengths))
    if meter:
        full = meter.ticks(timebase.resolution)
        if not meant or meant == full:
            return full
        rounded = any(draft.clock.rounds or draft.clock.fine for draft in drafts) and measure.get("implicit") != "yes"
        if (rounded and abs(meant - full) < timebase.sliver) or written == full:
            return full
    # Where restoring the tuplets moves the bar line far, and to no ordinary place, the bar is damaged, and the file's
    # own sum keeps the later bars where they were.
    damaged = (
        meant * _ORDINARY_GRID % timebase.resolution and abs(meant - written) * _ORDINARY_GRID > timebase.resolution
    )
    return written if damaged and written > 0 else meant


def _trim(draft: PartDraft, start: int, end: int) -> None:
    """Takes off what rounding has pushed past the bar line."""
    for events in draft.builder.events.values():
        for event in reversed(events):
            if event.onset < start:
                break
            if event.onset >= end:
                event.onset = max(start, end - event.length)
            event.length = min(event.length, end - event.onset)


def settle_bars(grid: GridDraft) -> None:
    """Puts on the bars what any of the parts said about them."""
    bars = grid.bars
    settle_repeats(grid)
    further = set()
    for part, mark in grid.sections:
        bar = bars[bar_index(bars, mark.onset)]
        bar.section = bar.section or mark.text
        if mark.text not in ("", bar.section) and (mark.onset, mark.text) not in further:
            further.add((mark.onset, mark.text))
            part.directions.append(mark)  # a bar has room for one
    swing = None
    for index, bar in enumerate(bars if grid.swings else ()):
        swing = bar.swing = grid.swings.get(index, swing)
