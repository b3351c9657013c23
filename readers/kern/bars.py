"""Lays the bars, and puts on them what is in force."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import TypeVar

from cnconvert.model import Bar, Barline, Meter, StaffMeter
from cnconvert.model.walk import bar_index
from cnconvert.notations.kern import BARLINES
from cnconvert.readers.kern.context import Record, Track
from cnconvert.readers.kern.draft import Draft
from cnconvert.readers.typed_bars import in_force

_T = TypeVar("_T")
_BARLINE = re.compile(r"(=*)([0-9]{0,9})[0-9]*[a-z]?(.*)")


def lay_bars(draft: Draft, staves: Sequence[Track], first: Record) -> list[Bar]:
    """`staves` are from the top down."""
    signs: dict[int, list[str]] = {}
    for record, text in draft.barlines:
        signs.setdefault(record.time, []).append(text)
    times = {0, draft.end, *signs}
    if len(times) == 2 and 0 not in signs:
        times.update(_by_meter(draft, staves[0], first))
    unmarked = set(draft.labels) - times if draft.expansion else set()
    bars = [Bar(start, end - start, 0) for start, end in pairwise(sorted(times | unmarked))]
    draft.context.spend("bars", len(bars), (first, 0))
    draft.context.check("bar_length", max((bar.length for bar in bars), default=0) // draft.resolution, (first, 0))
    if bars:
        _add_meters(bars, staves)
        _add_centres(bars, staves)
        _add_barlines(bars, signs, unmarked, draft.resolution)
        _add_texts(bars, draft)
    return bars


def _by_meter(draft: Draft, staff: Track, first: Record) -> Iterator[int]:
    """The bar lines of music that has none."""
    for start, end in pairwise([*sorted(staff.meters), draft.end]):
        if meter := staff.meters[start]:
            starts = range(start, end, meter.ticks(draft.resolution))
            draft.context.check("bars", (end - start) // starts.step, (first, 0))
            yield from starts


def _commonest(columns: list[list[_T | None]]) -> list[_T | None]:
    """For each bar, what most staves have; of equals, the highest."""
    if all(column == columns[0] for column in columns):
        return columns[0]
    counts = (Counter(value for value in row if value is not None) for row in zip(*columns, strict=True))
    return [count.most_common(1)[0][0] if count else None for count in counts]


def _departures(own: list[_T | None], usual: list[_T | None], bars: Sequence[Bar]) -> Iterator[tuple[int, _T | None]]:
    before = None
    for bar, value, common in zip(bars, own, usual, strict=True):
        wanted = None if value == common else value
        if wanted != before:
            yield bar.start, wanted
            before = wanted


def _add_meters(bars: list[Bar], staves: Sequence[Track]) -> None:
    staves = [staff for staff in staves if staff.meters] or staves[:1]
    columns: list[list[Meter | None]] = [list(in_force(staff.meters, bars, None)) for staff in staves]
    usual = _commonest(columns)
    for bar, meter in zip(bars, usual, strict=True):
        bar.meter = meter
    for staff, own in zip(staves, columns, strict=True):
        staff.directions += [StaffMeter(time, 0, meter) for time, meter in _departures(own, usual, bars)]


def _add_centres(bars: list[Bar], staves: Sequence[Track]) -> None:
    centred = next((staff for staff in staves if staff.centres), staves[0])
    # A new signature with no key beside it ends the key before.
    changes = [time for before, time in pairwise(sorted(centred.signatures)) if _differ(centred, before, time)]
    for bar, centre in zip(bars, in_force({**dict.fromkeys(changes), **centred.centres}, bars, None), strict=True):
        bar.centre = centre


def _differ(staff: Track, one: int, other: int) -> bool:
    return staff.signatures[one] != staff.signatures[other]


def _add_barlines(bars: list[Bar], signs: dict[int, list[str]], unmarked: set[int], resolution: int) -> None:
    numbers: dict[int, int] = {}
    for before, after in zip([None, *bars], [*bars, None], strict=True):
        time = after.start if after else bars[-1].end
        if before and time in unmarked:
            before.barline = Barline.INVISIBLE
        for text in signs.get(time, ()):
            found = _BARLINE.match(text)
            assert found
            if found[2]:
                numbers[time] = int(found[2])
            style = found[3].replace(";", "")
            if after and style.endswith(":") and style != ":":
                after.repeat_start = True
            if before:
                _close(before, style, is_final=len(found[1]) > 1)
                before.fermata |= ";" in text
    first = bars[0]
    is_short = len(bars) > 1 and first.meter and first.length < first.meter.ticks(resolution)
    first.number = numbers.get(0, max(0, numbers.get(first.end, 1 if is_short else 2) - 1))
    for before, bar in pairwise(bars):
        # Among numbered bar lines, one with no number stands inside a bar.
        is_inside = bar.start in unmarked or (bool(numbers) and _is_one_bar(before, bar, resolution))
        bar.number = numbers.get(bar.start, before.number + (not is_inside))


def _is_one_bar(before: Bar, bar: Bar, resolution: int) -> bool:
    return not bar.meter or bar.length < bar.meter.ticks(resolution) or before.length < bar.meter.ticks(resolution)


def _close(bar: Bar, style: str, is_final: bool) -> None:
    if style.startswith(":") and style != ":":
        bar.repeat_times = 2
    elif is_final:
        bar.barline = Barline.FINAL
    elif style in BARLINES:
        bar.barline = BARLINES[style]
    elif style == "||:":
        bar.barline = Barline.DOUBLE


def _add_texts(bars: list[Bar], draft: Draft) -> None:
    for time, mark in draft.rehearsal_marks.items():
        bars[bar_index(bars, time)].section = mark
    for time, remarks in draft.remarks.items():
        bars[bar_index(bars, time)].remarks += tuple(dict.fromkeys(remarks))
