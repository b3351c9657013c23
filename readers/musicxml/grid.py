"""The bar grid: all parts are read a measure at a time, since a bar is as long as its longest part."""

import re

from cnconvert.diagnostics import Place
from cnconvert.model import Bar, Meter
from cnconvert.model.walk import bar_index
from cnconvert.readers.musicxml.barlines import settle_repeats
from cnconvert.readers.musicxml.drafts import GridDraft, PartDraft
from cnconvert.readers.musicxml.jumps import settle_jumps
from cnconvert.readers.musicxml.measures import MeasureWalker
from cnconvert.readers.musicxml.notes import Fragments
from cnconvert.readers.musicxml.tempos import settle_tempos
from cnconvert.readers.musicxml.values import Element

# A measure of the score: the element with its number, and the content of each part that has it, by the part's index.
Column = tuple[Element, list[tuple[int, Element]]]

_BAR_NUMBER = re.compile(r"\s*(\d{1,40})", re.ASCII)
_ORDINARY_GRID = 48  # to a quarter


def read_bars(grid: GridDraft, drafts: list[PartDraft], columns: list[Column], fragments: Fragments) -> None:
    walkers = [MeasureWalker(draft, fragments) for draft in drafts]
    resolution = grid.timebase.resolution
    start = 0
    for position, (measure, contents) in enumerate(columns, 1):
        if not grid.bars or grid.bars[-1].length:
            grid.bars.append(Bar(start, 0, grid.bars[-1].number if grid.bars else 0))
        bar = grid.bars[-1]
        bar.number = _number(grid, measure, bar.number)
        lengths = [walkers[index].read(content, start) for index, content in contents]
        present = [drafts[index] for index, _ in contents]
        bar.meter = _meter(present)
        bar.length = _length(bar.meter, lengths, present, measure) if lengths else 0
        if any(meant > bar.length for meant, _ in lengths):
            for draft in present:
                _trim(draft, start, bar.end)
        if not bar.length and position == len(columns):
            bar.length = 4 * resolution
        if bar.length > grid.limits.bar_length * resolution:
            grid.limits.check("bar_length", -(-bar.length // resolution), grid.log, Place(bar=bar.number))
        start = bar.end
    _cover_overhangs(grid, drafts)


def _number(grid: GridDraft, measure: Element, before: int) -> int:
    text = measure.get("number")
    if text is None:
        return before + 1
    found = _BAR_NUMBER.match(text)
    number = int(found[1]) if found else before
    grid.limits.check("bars", number, grid.log)
    return number


def _meter(drafts: list[PartDraft]) -> Meter | None:
    meter = None
    for draft in drafts:
        if meter is None:
            meter = draft.meter
        elif draft.meter and (draft.meter.beats != meter.beats or draft.meter.unit != meter.unit):
            draft.skip("time signatures that differ from the top part's")
    return meter


def _length(meter: Meter | None, lengths: list[tuple[int, int]], drafts: list[PartDraft], measure: Element) -> int:
    """A measure with no meter and no content has no length, and joins the next."""
    timebase = drafts[0].grid.timebase
    meant, written = max(lengths)[0], max(written for _, written in lengths)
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
    for events in draft.voices.values():
        for event in reversed(events):
            if event.onset < start:
                break
            if event.onset >= end:
                event.onset = max(start, end - event.length)
            event.length = min(event.length, end - event.onset)


def _cover_overhangs(grid: GridDraft, drafts: list[PartDraft]) -> None:
    for draft in drafts:
        if draft.overhangs:
            last = grid.bars[-1]
            end = max(event.end for events in draft.voices.values() for event in events)
            last.length = max(last.length, end - last.start)
            longest = max(event.length for events in draft.voices.values() for event in events)
            grid.limits.check("bar_length", longest // grid.timebase.resolution, grid.log, draft.place)


def settle_bars(grid: GridDraft) -> None:
    """Puts on the bars what any of the parts said about them."""
    bars = grid.bars
    settle_repeats(grid)
    settle_jumps(grid)
    settle_tempos(grid)
    for tick, name in grid.sections:
        bar = bars[bar_index(bars, tick)]
        if bar.section and name and name != bar.section:
            grid.log.tally("musicxml-skipped", "further rehearsal marks in one bar are not read", Place(bar=bar.number))
        bar.section = bar.section or name
    swing = None
    for index, bar in enumerate(bars if grid.swings else ()):
        swing = bar.swing = grid.swings.get(index, swing)
