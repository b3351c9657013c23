"""Bar lines, repeats and endings."""

import re

from cnconvert.notations.musicxml import BARLINES
from cnconvert.readers.musicxml.drafts import GridDraft, PartDraft, Sign
from cnconvert.readers.musicxml.values import Element, integer, tidy

_STYLES = {name: style for style, name in BARLINES.items()}
_PASSES = re.compile(r"(\d{1,9})(?:\.?\s*[-–]\s*(\d{1,9}))?", re.ASCII)
_MOST_PASSES = 100


def read_barline(draft: PartDraft, element: Element) -> None:
    grid = draft.grid
    location = element.get("location", "right")
    if location == "middle":
        draft.skip("bar lines inside a bar" if element.find("repeat") is None else "repeat signs inside a bar")
        return
    before = grid.index - (location == "left")  # the bar that it closes
    style = None
    for child in element:
        tag = child.tag
        if tag == "bar-style":
            style = _STYLES.get(tidy(child.text))
        elif tag == "repeat":
            _read_repeat(draft, child, before)
        elif tag == "ending":
            _read_ending(draft, child, before)
        elif tag in ("segno", "coda"):
            grid.signs.append(Sign(tag if tag == "segno" else "coda-sign", before + 1, -1, stated=False))
        elif tag == "fermata":
            draft.skip("fermatas on bar lines")
    # A repeat sign is drawn with heavy lines, which say nothing more.
    if style and before >= 0 and element.find("repeat") is None and grid.bars[before].barline is None:
        grid.bars[before].barline = style


def _read_repeat(draft: PartDraft, element: Element, before: int) -> None:
    grid = draft.grid
    if element.get("direction") == "forward":
        # With no location it is on the right by the schema, but its writer meant the start of this bar.
        barline = element.getparent()
        stated = barline is not None and barline.get("location") == "right"
        grid.repeat_starts.add(grid.index + stated)
    elif before >= 0:
        times = integer(element.get("times"))
        grid.limits.check("unfolded_bars", times, grid.log, draft.place)
        grid.repeat_ends[before] = grid.repeat_ends.get(before) or (times if times > 0 else None)


def _read_ending(draft: PartDraft, element: Element, before: int) -> None:
    grid = draft.grid
    passes = _passes(element.get("number", "")) or _passes(element.text or "")
    if element.get("type") != "start":
        grid.ending_stops.setdefault(max(0, before), passes)
    elif passes:
        grid.ending_starts.setdefault(grid.index, passes)
    else:
        draft.skip("endings with no number")


def _passes(text: str) -> tuple[int, ...]:
    """Of "1, 2" or "1.-3."."""
    found: set[int] = set()
    for first, last in _PASSES.findall(text[:400]):
        found.update(range(max(1, int(first)), min(int(last or first), _MOST_PASSES) + 1))
    return tuple(sorted(found))


def settle_repeats(grid: GridDraft) -> None:
    bars = grid.bars
    for index in grid.repeat_starts:
        if index < len(bars):
            bars[index].repeat_start = True
    starts = sorted(index for index in grid.ending_starts if index < len(bars))
    for first, limit in zip(starts, [*starts[1:], len(bars)], strict=False):
        span = range(first, limit)
        closings = (index for closing in (grid.ending_stops, grid.repeat_ends) for index in span if index in closing)
        for bar in bars[first : next(closings, first) + 1]:
            bar.ending = grid.ending_starts[first]
    for index, times in grid.repeat_ends.items():
        if index < len(bars):
            bars[index].repeat_times = times or max(bars[index].ending, default=1) + 1
