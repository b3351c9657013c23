"""Bars with no words, as a grid of chords."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from cnconvert.analysis.play_order import usual_jump_words
from cnconvert.analysis.rhythm.pickups import lead_in
from cnconvert.diagnostics import Log
from cnconvert.model import Bar, Barline, Movement
from cnconvert.writers.chordpro.chords import Chords
from cnconvert.writers.chordpro.text import directives

_BARS_IN_LINE = 4
_MOST_CELLS = 12
_BARLINES = {Barline.DOUBLE: "||", Barline.FINAL: "|."}


def grids(
    movement: Movement, indexes: range, chords: Chords, names: Mapping[int, str], log: Log
) -> Iterator[list[str]]:
    """The lines of a grid for each section and meter. `names` has the texts that start a new one, by tick."""
    bars, jumps = movement.bars, usual_jump_words(movement.bars)
    texts = {
        index: [text for tick, text in names.items() if bars[index].start <= tick < bars[index].end]
        for index in indexes
    }
    sections: list[list[int]] = []
    for index in indexes:
        if not sections or texts[index] or bars[index].meter != bars[index - 1].meter:
            sections.append([])
        sections[-1].append(index)
    for section in sections:
        first = section[0]
        meter = bars[first].meter
        beats = min(_MOST_CELLS, len(meter.beat_groups())) if meter else 4
        lines = [line for text in texts[first] for line in directives("comment", text, log)]
        if meter and first and meter != bars[first - 1].meter:
            lines.append(f"{{time: {meter.beats}/{meter.unit}}}")
        rows = [_row(movement, row, beats, chords, jumps) for row in _rows(movement, section)]
        shape = f"{_BARS_IN_LINE}x{beats}"
        if any(row[0] or row[-1] for row in rows):
            shape = f"2+{shape}+3"
        yield [*lines, f"{{start_of_grid: {shape}}}", *_aligned(rows), "{end_of_grid}"]


def _rows(movement: Movement, indexes: Sequence[int]) -> list[list[int]]:
    """A sign that is written in a margin needs its bar to be first or last in its row."""
    bars = movement.bars
    rows: list[list[int]] = []
    for index in indexes:
        bar, before = bars[index], bars[index - 1]
        follows_pickup = index == 1 and lead_in(bars, 0, movement.resolution)
        opens = bar.segno or bar.coda or bar.repeat_start or follows_pickup or _starts_shared_ending(bars, index)
        closed = before.jump or before.fine or before.to_coda or before.repeat_times > 2
        if not rows or len(rows[-1]) == _BARS_IN_LINE or opens or closed:
            rows.append([])
        rows[-1].append(index)
    return rows


def _starts_ending(bars: Sequence[Bar], index: int) -> bool:
    return bool(bars[index].ending) and (index == 0 or bars[index - 1].ending != bars[index].ending)


def _starts_shared_ending(bars: Sequence[Bar], index: int) -> bool:
    return _starts_ending(bars, index) and len(bars[index].ending) > 1


def _row(movement: Movement, indexes: Sequence[int], beats: int, chords: Chords, jumps: Mapping[int, str]) -> list[str]:
    """Its left margin, its bar lines and cells, and its right margin."""
    bars = movement.bars
    first, last = bars[indexes[0]], bars[indexes[-1]]
    left = ["Segno"] * first.segno + ["Coda"] * first.coda
    if _starts_shared_ending(bars, indexes[0]):
        left.append(",".join(map(str, first.ending)) + ".")
    tokens = [" ".join(left)]
    for index in indexes:
        before = bars[index - 1] if index != indexes[0] else None
        tokens.append(_barline(before, bars[index], _starts_ending(bars, index)))
        tokens += _cells(movement, index, beats, chords, before is None)
    right = [f"x{last.repeat_times}"] * (last.repeat_times > 2) + ["To Coda"] * last.to_coda + ["Fine"] * last.fine
    if last.jump:
        right.append(jumps[indexes[-1]])
    return [*tokens, _barline(last, None, False), ", ".join(right)]


def _barline(before: Bar | None, after: Bar | None, starts_ending: bool) -> str:
    closing = ":" if before and before.repeat_times else ""
    if after and starts_ending:
        return f"{closing}|{after.ending[0]}"
    if closing or (after and after.repeat_start):
        return f"{closing}|{':' if after and after.repeat_start else ''}"
    return _BARLINES.get(before.barline, "|") if before and before.barline else "|"


def _cells(movement: Movement, index: int, beats: int, chords: Chords, starts_row: bool) -> list[str]:
    """A row starts by naming the chord that still sounds."""
    bar = movement.bars[index]
    lead = lead_in(movement.bars, index, movement.resolution)
    length = max(lead + bar.length, bar.meter.ticks(movement.resolution) if bar.meter else 0)
    cells = ["."] * beats
    in_bar = chords.between(bar.start, bar.end)
    for cell, together in groupby(in_bar, key=lambda chord: (chord.onset - bar.start + lead) * beats // length):
        cells[cell] = "~".join(chord.name for chord in together)
    if starts_row and cells[0] == "." and not lead and not bar.ending and not bar.coda:
        earlier = (chord.name for chord in reversed(chords.between(0, bar.start)) if not chord.name.startswith("("))
        cells[0] = next(earlier, ".")
    return cells


def _aligned(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    widths: dict[int, int] = {}
    for row in rows:
        for column, token in enumerate(row[:-1]):
            widths[column] = max(len(token), widths.get(column, 0))
    for row in rows:
        padded = [token.ljust(widths[column]) for column, token in enumerate(row[:-1]) if widths[column]]
        yield " ".join([*padded, row[-1]]).rstrip()
