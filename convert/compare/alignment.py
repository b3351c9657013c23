"""Puts two scores on one timeline, so that an inserted bar does not displace all that follows."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import zip_longest
from math import inf

from cnconvert.compare.items import Sheet
from cnconvert.compare.topics import ENGRAVING, SETTINGS

SLACK = 0.02  # quarters: less than a 128th note, and more than any exporter's rounding of a tuplet
_STEPS = 48  # to a quarter, where times only have to be told apart roughly
_CELLS = 40_000  # of the edit-distance table; beyond this, runs of equal bars cut it up first
_SHORTEST_ANCHOR = 4
# Below 2, so that a rewritten bar is changed rather than missing and added.
_REWRITE_COST = 1.5
_GAP_OPENING_COST = 0.3

Pair = tuple[int | None, int | None]  # indexes of bars; None where only the other score has one
_Features = frozenset[Hashable]


@dataclass(slots=True)
class Timeline:
    """Where one score's bars lie on the shared timeline. A bar with no partner has no extent there."""

    starts: list[float]
    places: list[float]
    paired: list[bool]

    def bar(self, time: float) -> int:
        return max(0, bisect_right(self.starts, time + 1e-9) - 1)

    def place(self, time: float) -> float:
        index = self.bar(time)
        return self.places[index] + (time - self.starts[index] if self.paired[index] else 0)


@dataclass(slots=True)
class Alignment:
    first: Timeline
    second: Timeline
    pairs: list[Pair] | None  # None if the bar lines do not correspond, and time alone is the guide


def align(first: Sheet, second: Sheet) -> Alignment:
    """Bar against bar, unless more notes agree by the clock, as they do when a format has moved the bar lines."""
    in_step = _by_bars(first, second, _one_to_one(range(len(first.bars)), range(len(second.bars))))
    if len(first.bars) == len(second.bars):
        agreeing = _agreement(first, second, in_step)
        if agreeing == len(first.notes) == len(second.notes):
            return in_step
    candidates = [_by_bars(first, second, _paired_bars(first, second))]
    if first.notes and second.notes:
        lead = min(note.time for note in first.notes) - min(note.time for note in second.notes)
        candidates += [Alignment(_clock(first, 0), _clock(second, shift), None) for shift in dict.fromkeys((0, lead))]
    return max(candidates, key=lambda candidate: _agreement(first, second, candidate))


def _agreement(first: Sheet, second: Sheet, alignment: Alignment) -> int:
    left, right = (
        Counter(
            (round(timeline.place(note.time) * _STEPS), note.pitch)
            for note in sheet.notes
            if timeline.paired[timeline.bar(note.time)]
        )
        for sheet, timeline in ((first, alignment.first), (second, alignment.second))
    )
    return (left & right).total()


def _clock(sheet: Sheet, shift: float) -> Timeline:
    starts = [bar.start for bar in sheet.bars]
    return Timeline(starts, [start + shift for start in starts], [True] * len(starts))


def _by_bars(first: Sheet, second: Sheet, pairs: list[Pair]) -> Alignment:
    timelines = [Timeline([bar.start for bar in sheet.bars], [], []) for sheet in (first, second)]
    now = 0.0
    for left, right in pairs:
        for timeline, index in zip(timelines, (left, right), strict=True):
            if index is not None:
                timeline.places.append(now)
                timeline.paired.append(left is not None and right is not None)
        if left is not None and right is not None:
            now += max(first.bars[left].length, second.bars[right].length)
    return Alignment(timelines[0], timelines[1], pairs)


def _one_to_one(lefts: range, rights: range) -> list[Pair]:
    return list(zip_longest(lefts, rights))


def _paired_bars(first: Sheet, second: Sheet) -> list[Pair]:
    (left_notes, lefts), (right_notes, rights) = _features(first), _features(second)
    blocks = [(len(lefts), len(rights), 0)]
    if len(lefts) * len(rights) > _CELLS:
        blocks = _anchors(left_notes, right_notes)
    pairs: list[Pair] = []
    left = right = 0
    for left_start, right_start, size in blocks:
        pairs += _cheapest_edit(lefts, rights, range(left, left_start), range(right, right_start))
        left, right = left_start + size, right_start + size
        pairs += _one_to_one(range(left_start, left), range(right_start, right))
    return pairs


def _anchors(lefts: list[_Features], rights: list[_Features]) -> list[tuple[int, int, int]]:
    """Runs of bars with equal notes, as (left, right, size), and then an empty run at the end.

    The common head and tail go first: in repetitive music the longest run may well be another verse.
    """
    most = min(len(lefts), len(rights))
    head = next((count for count in range(most) if lefts[count] != rights[count]), most)
    tail = next((count for count in range(most - head) if lefts[-1 - count] != rights[-1 - count]), most - head)
    left_end, right_end = len(lefts) - tail, len(rights) - tail
    inner = []
    if (left_end - head) * (right_end - head) > 25 * _CELLS:
        blocks = SequenceMatcher(None, lefts[head:left_end], rights[head:right_end]).get_matching_blocks()
        inner = [(head + left, head + right, size) for left, right, size in blocks if size >= _SHORTEST_ANCHOR]
    return [(0, 0, head), *inner, (left_end, right_end, tail), (len(lefts), len(rights), 0)]


def _features(sheet: Sheet) -> tuple[list[_Features], list[_Features]]:
    """For each bar, its attacks alone; and those with its rhythm, shape and markings, which settle close calls."""
    timeline = _clock(sheet, 0)
    attacks: list[set[tuple[int, float]]] = [set() for _ in sheet.bars]
    others: list[set[Hashable]] = [{("length", round(bar.length * _STEPS))} for bar in sheet.bars]
    for item in (*sheet.notes, *sheet.markings):
        index = timeline.bar(item.time)
        offset = round((item.time - timeline.starts[index]) * _STEPS)
        if item.kind == "note":
            attacks[index].add((offset, item.pitch))
            others[index].add(("rhythm", offset, round((item.end - item.time) * _STEPS)))
        elif item.kind not in SETTINGS and item.kind not in ENGRAVING:
            others[index].add((item.kind, offset, item.value))
    for own, more in zip(attacks, others, strict=True):
        lowest = min((pitch for _, pitch in own), default=0)
        more.update(("shape", offset, pitch - lowest) for offset, pitch in own)  # survives transposing
    return list(map(frozenset, attacks)), [frozenset(own | more) for own, more in zip(attacks, others, strict=True)]


def _cheapest_edit(lefts: Sequence[_Features], rights: Sequence[_Features], rows: range, columns: range) -> list[Pair]:
    """Edit distance over bars, in a band round the diagonal that keeps the work near linear."""
    if not rows or not columns:
        return _one_to_one(rows, columns)
    height, width = len(rows), len(columns)
    reach = max(16, width // height + 2, _CELLS // height)
    # For each row and column: the cost so far, and the step (rows, columns) that led there.
    table: list[dict[int, tuple[float, tuple[int, int]]]] = []
    for row in range(height + 1):
        table.append({})
        centre, cells = row * width // height, table[row]
        for column in range(max(0, centre - reach), min(width, centre + reach) + 1):
            best = (inf if row or column else 0.0, (1, 1))
            if row and column - 1 in table[row - 1]:
                left, right = lefts[rows[row - 1]], rights[columns[column - 1]]
                unlike = 1 - 2 * len(left & right) / (len(left) + len(right))
                best = (table[row - 1][column - 1][0] + _REWRITE_COST * unlike, (1, 1))
            for step, before in (
                ((1, 0), table[row - 1].get(column) if row else None),
                ((0, 1), cells.get(column - 1)),
            ):
                if before and (cost := before[0] + 1 + _GAP_OPENING_COST * (before[1] != step)) <= best[0] + 1e-9:
                    best = (cost, step)
            cells[column] = best
    pairs: list[Pair] = []
    row, column = height, width
    while row or column:
        down, across = table[row][column][1]
        row, column = row - down, column - across
        pairs.append((rows[row] if down else None, columns[column] if across else None))
    return pairs[::-1]
