"""Lays a bar's voices and chants out in columns, and wraps a long bar in blocks."""

from bisect import bisect_right
from dataclasses import dataclass
from itertools import accumulate, chain

from cnconvert.writers.columns import align, render, text_width
from cnconvert.writers.counternote.cells import SoundCell
from cnconvert.writers.counternote.chants import SILENT
from cnconvert.writers.counternote.figures import join_halves, spell_alike
from cnconvert.writers.counternote.placing import Above, above_texts
from cnconvert.writers.counternote.rhythm import FINER, Frame, beat_starts
from cnconvert.writers.counternote.written import Scene

INDENT = "    "
_GOES_ON = "+"  # in place of a bar line, between blocks
_COLUMNS_PER_QUARTER = 6
_MARGINS = len(INDENT) + len("|  |")


@dataclass(slots=True)
class StackRow:
    label: str  # padded to the widest
    cells: list[SoundCell]
    chants: dict[int, list[SoundCell]]
    numbered_verses: set[int]  # each is taken out once a line has said so
    above: list[Above]
    opening: str = "|"
    closing: str = "|"


def lay_out(rows: list[StackRow], frame: Frame, jumps: list[str], scene: Scene) -> list[str]:
    bar_line = SoundCell(frame.length * frame.resolution + 1, "")
    jump_text = " ".join([scene.dialect.jump + name for name in jumps]) if jumps else ""
    room = scene.width - _MARGINS - len(rows[0].label) - len(jump_text) - bool(jumps)
    spacing = frame.resolution * FINER / _COLUMNS_PER_QUARTER
    everything = [*_cell_rows(rows), [bar_line]]
    right = max(align(everything, spacing)[:-1])
    while [row for row in rows if len(row.cells) > 1 and spell_alike(row.cells, row.chants.values())]:
        right = max(align(everything, spacing)[:-1])
    if right <= room:
        # The bar line stands where the next beat would, so that bars of one groove are equally wide.
        return _block_lines(rows, 0, max(right, min(bar_line.column - 1, room)), jump_text, scene)
    blocks = _blocks(rows, _breaks(rows, frame, room))
    if len(blocks) == 1:
        return _block_lines(blocks[0], 0, right, jump_text, scene)
    lines: list[str] = []
    for block in blocks:
        segments = _cell_rows(block)
        left, right = min(cells[0].start for cells in segments), max(cells[-1].stop for cells in segments)
        lines += [""] * bool(lines and len(rows) > 1)
        lines += _block_lines(block, left, right, jump_text if block is blocks[-1] else "", scene)
    return lines


def _cell_rows(rows: list[StackRow]) -> list[list[SoundCell]]:
    found = []
    for row in rows:
        found.append(row.cells)
        if row.chants:
            found += row.chants.values()
    return found


def _block_lines(block: list[StackRow], left: int, right: int, jump_text: str, scene: Scene) -> list[str]:
    lines, ending = [], ""
    for row in block:
        if jump_text:
            shown = jump_text if row is block[-1] or scene.dialect.has_keys else scene.dialect.jump
            ending = f" {shown:{len(jump_text)}}"
        if row.above:
            lines += _lines_above(row, block, left, scene)
        if len(row.cells) > 3:
            join_halves(row.cells)
        lines.append(f"{INDENT}{row.label}{row.opening} {render(row.cells, left, right)}{ending} {row.closing}")
        if row.chants:
            lines += _chant_lines(row, left, right + len(ending), scene.is_plain)
    return lines


def _lines_above(row: StackRow, block: list[StackRow], left: int, scene: Scene) -> list[str]:
    """Each tweak starts over its moment, or as near as the others and the width allow."""
    margin = len(INDENT) + len(row.label) + len("| ") - left
    columns = {cell.onset: cell.column for other in (*block, row) for cell in other.cells}
    lines = [""]
    for above in row.above:
        column = columns[max((onset for onset in columns if onset <= above[0]), default=row.cells[0].onset)]
        for text in above_texts(above, scene.resolution, scene.width - len(INDENT)):
            last_start = scene.width - text_width(text)
            if lines[-1] and text_width(lines[-1]) >= last_start:
                lines.append("")
            start = max(len(INDENT), min(margin + column, last_start))
            lines[-1] += " " * max(1, start - text_width(lines[-1])) + text
    return lines


def _chant_lines(row: StackRow, left: int, right: int, is_plain: bool) -> list[str]:
    """With no tweak to give a verse its number, those that are absent before it have empty chants."""
    lines, expected = [], 1
    opening = f'{INDENT}{" " * len(row.label)}" '
    for verse, cells in row.chants.items():
        while cells and cells[-1].word == SILENT and not cells[-1].lead.strip(SILENT + " "):
            cells.pop()
        if not cells:
            continue
        tweak = ""
        if is_plain:
            lines += [f'{opening}{render([], left, right)} "'] * (verse - expected)
        elif verse in row.numbered_verses:
            tweak = f" #[verse {verse}.]#"
            row.numbered_verses.remove(verse)
        elif verse != expected:
            tweak = f" #[verse {verse}]#"
        lines.append(f'{opening}{render(cells, left, right)} "{tweak}')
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
        for cell in chain(row.cells, *row.chants.values()):
            group, start, stop = groups[cell.onset], cell.start, cell.stop
            if group not in lefts:
                lefts[group], rights[group], latest[group] = start, stop, cell.onset
                continue
            if start < lefts[group]:
                lefts[group] = start
            if stop > rights[group]:
                rights[group] = stop
            if cell.onset > latest[group]:
                latest[group] = cell.onset
    onsets = sorted(lefts)
    left_from = list(accumulate([lefts[onset] for onset in reversed(onsets)], min))[::-1]
    reach = list(accumulate([latest[onset] for onset in onsets], max))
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
                    segments[index] = StackRow(row.label, [], {}, row.numbered_verses, [], _GOES_ON, _GOES_ON)
                    blocks[index].append(segments[index])
                (segments[index].cells if verse is None else segments[index].chants.setdefault(verse, [])).append(cell)
        for above in row.above:
            begun = [index for index in segments if index <= bisect_right(breaks, above[0])]
            segments[max(begun, default=min(segments))].above.append(above)
        segments[min(segments)].opening, segments[max(segments)].closing = row.opening, row.closing
    return blocks
