"""Lays a bar's voices and chants out in columns, and wraps a long bar in blocks."""

from bisect import bisect_right
from dataclasses import dataclass, field
from itertools import accumulate

from cnconvert.notations.counternote.dialects import Dialect
from cnconvert.writers.columns import align, render
from cnconvert.writers.counternote.cells import SoundCell
from cnconvert.writers.counternote.chants import SILENT
from cnconvert.writers.counternote.rhythm import FINER, Frame, beat_starts

INDENT = "    "
_COLUMNS_PER_QUARTER = 6
_MARGINS = len(INDENT) + len("|  |")


@dataclass(slots=True)
class StackRow:
    label: str  # padded to the widest
    cells: list[SoundCell]
    chants: dict[int, list[SoundCell]] = field(default_factory=dict)


def lay_out(rows: list[StackRow], frame: Frame, jumps: list[str], width: int, dialect: Dialect) -> list[str]:
    everything = [cells for row in rows for cells in (row.cells, *row.chants.values())]
    bar_line = SoundCell(frame.length * frame.resolution + 1, "")
    jump_text = " ".join(dialect.jump + name for name in jumps)
    room = width - _MARGINS - len(rows[0].label)
    spacing = frame.resolution * FINER / _COLUMNS_PER_QUARTER
    align([*everything, [bar_line]], spacing)
    right = max([cells[-1].stop for cells in everything])
    if right + len(jump_text) + bool(jumps) <= room:
        blocks = [rows]
        # The bar line stands where the next beat would, so that bars of one groove are equally wide.
        right = max(right, min(bar_line.column - 1, room - len(jump_text) - bool(jumps)))
    else:
        if sum(_detach_long_tweaks(row.cells, room // 3) for row in rows):
            align(everything, spacing)
        blocks = _blocks(rows, _breaks(rows, frame, room - len(jump_text) - bool(jumps)))
    lines: list[str] = []
    started: set[str] = set()
    last = {row.label: index for index, block in enumerate(blocks) for row in block}
    for index, block in enumerate(blocks):
        left = 0
        if len(blocks) > 1:
            segments = [cells for row in block for cells in (row.cells, *row.chants.values())]
            left, right = min(cells[0].start for cells in segments), max(cells[-1].stop for cells in segments)
            lines += [""] * bool(index and len(rows) > 1)
        for row in block:
            ending = ""
            if jumps and index == len(blocks) - 1:
                shown = jump_text if row is block[-1] or dialect.has_keys else dialect.jump
                ending = f" {shown:{len(jump_text)}}"
            _join_halves(row.cells)
            head = f"{INDENT}{row.label}{'+' if row.label in started else '|'} "
            started.add(row.label)
            foot = f"{' ' * (right - row.cells[-1].stop)}{ending} {'|' if last[row.label] == index else '+'}"
            lines.append(head + render(row.cells, left) + foot)
            if row.chants:
                lines += _chant_lines(row, left, right + len(ending))
    return lines


def _detach_long_tweaks(cells: list[SoundCell], longest: int) -> int:
    """Gives each a cell just before its sound, so that a block can end between them. Returns how many there were."""
    parted: list[SoundCell] = []
    for cell in cells:
        tweak, space, rest = cell.lead.rpartition("]# ")
        if len(tweak) > longest and not cell.glued and cell.lead.startswith("#["):
            parted.append(SoundCell(cell.onset - 1, tweak + space.rstrip()))
            cell.lead = rest
        parted.append(cell)
    detached = len(parted) - len(cells)
    cells[:] = parted
    return detached


def _join_halves(cells: list[SoundCell]) -> None:
    """Two duplets or triplets that fill a beat, and stand one space apart, are one cut: `ha,hu'he,hi`."""
    for index in range(2, len(cells) - 1):
        cell = cells[index]
        if cell.piece and cell.piece.joins:
            before = cells[index - 1]
            if before.glued and cells[index + 1].glued and " " not in cell.lead and cell.start == before.stop + 1:
                cell.lead = "'" + cell.lead


def _chant_lines(row: StackRow, left: int, right: int) -> list[str]:
    lines, expected = [], 1
    for verse, cells in row.chants.items():
        while cells and cells[-1].word == SILENT and not cells[-1].lead.strip(SILENT + " "):
            cells.pop()
        if cells:
            foot = " " * (right - cells[-1].stop) + ' "' + ("" if verse == expected else f" #[verse {verse}]#")
            lines.append(f'{INDENT}{" " * len(row.label)}" {render(cells, left)}{foot}')
            expected = verse + 1
    return lines


def _group_onsets(row: StackRow) -> dict[int, int]:
    """For each cell's onset, that of the first cell of its group."""
    onsets, group = {}, 0
    for cell in row.cells:
        group = onsets[cell.onset] = group if cell.glued else cell.onset
    return onsets


def _breaks(rows: list[StackRow], frame: Frame, room: int) -> list[int]:
    """The onsets at which blocks start: on a beat and between every voice's cuts, where that fills half a line."""
    lefts: dict[int, int] = {}
    rights: dict[int, int] = {}
    latest: dict[int, int] = {}
    for row in rows:
        groups = _group_onsets(row)
        for cell in (cell for cells in (row.cells, *row.chants.values()) for cell in cells):
            group = groups[cell.onset]
            lefts[group] = min(cell.start, lefts.get(group, cell.start))
            rights[group] = max(cell.stop, rights.get(group, 0))
            latest[group] = max(cell.onset, latest.get(group, group))
    onsets = sorted(lefts)
    left_from = list(accumulate((lefts[onset] for onset in reversed(onsets)), min))[::-1]
    reach = list(accumulate((latest[onset] for onset in onsets), max))
    beats = set(beat_starts(frame))
    bar_end = frame.length * frame.resolution
    breaks: list[int] = []
    start = 0
    while True:
        end, right = start, 0
        choices: list[tuple[bool, bool, bool, int]] = []
        while end < len(onsets) and (not choices or max(right, rights[onsets[end]]) - left_from[start] <= room):
            right = max(right, rights[onsets[end]])
            end += 1
            if end < len(onsets) and onsets[end] >= 0:
                is_full, is_clean = right - left_from[start] > room / 2, reach[end - 1] < onsets[end]
                choices.append((is_full and onsets[end] < bar_end, is_clean, onsets[end] in beats, end))
        if end == len(onsets):
            return breaks
        start = max(choices)[-1]
        breaks.append(onsets[start])


def _blocks(rows: list[StackRow], breaks: list[int]) -> list[list[StackRow]]:
    """A voice is in a block only if one of its groups starts there."""
    blocks: list[list[StackRow]] = [[] for _ in range(len(breaks) + 1)]
    for row in rows:
        groups = _group_onsets(row)
        segments: dict[int, StackRow] = {}
        for verse, cells in ((None, row.cells), *row.chants.items()):
            for cell in cells:
                index = bisect_right(breaks, groups[cell.onset])
                if index not in segments:
                    segments[index] = StackRow(row.label, [])
                    blocks[index].append(segments[index])
                (segments[index].cells if verse is None else segments[index].chants.setdefault(verse, [])).append(cell)
    return blocks
