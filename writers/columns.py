"""Lines up the words of several rows of text, so that what sounds together stands in one column."""

import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

_WIDEST_SPACING = 12


@dataclass(slots=True)
class Cell:
    """`word` stands in its onset's column, with `lead` hanging to its left and `tail` after it."""

    onset: int
    word: str
    lead: str = ""
    tail: str = ""
    glued: bool = False  # follows the cell before with no space
    # If a glued cell has this, it comes unglued where that lines it up, and both cells then take these tails.
    # The first cell's two tails are equally wide.
    loose_tail: str | None = None
    column: int = 0  # of `word`; set by `align`

    @property
    def start(self) -> int:
        return self.column - text_width(self.lead)

    @property
    def stop(self) -> int:
        text = self.word + self.tail
        return self.column + (len(text) if text.isascii() else text_width(text))


def text_width(text: str) -> int:
    """Columns on a terminal: two for a wide character, none for a combining one."""
    if text.isascii():
        return len(text)
    return sum(
        0 if unicodedata.category(char) in ("Mn", "Me", "Cf") else 1 + (unicodedata.east_asian_width(char) in "WF")
        for char in text
    )


def align(rows: Sequence[Sequence[Cell]], ticks_per_column: float = 0) -> None:
    """Sets each cell's column. Each row's onsets rise; later onsets stand further right.

    With `ticks_per_column`, long notes also get room in proportion to their length.
    """
    moments = _by_onset(rows)
    ends = [-1] * len(rows)
    previous: list[Cell | None] = [None] * len(rows)
    column, last_onset = -1, None
    for onset in sorted(moments):
        cells = moments[onset]
        room = 1
        if ticks_per_column and last_onset is not None:
            room = min(_WIDEST_SPACING, int((onset - last_onset) / ticks_per_column))
        column = _shared_column(cells, ends, column, room)
        for index, cell in cells:
            if not cell.glued:
                cell.column = column
            elif cell.column < column and cell.loose_tail is not None and (before := previous[index]):
                before.tail = before.loose_tail or before.tail
                cell.tail, cell.glued, cell.column = cell.loose_tail, False, column
            text = cell.word + cell.tail
            ends[index] = cell.column + (len(text) if text.isascii() else text_width(text))
            previous[index] = cell
        last_onset = onset


def _by_onset(rows: Sequence[Sequence[Cell]]) -> dict[int, list[tuple[int, Cell]]]:
    """The cells that start together, each with the index of its row."""
    moments: defaultdict[int, list[tuple[int, Cell]]] = defaultdict(list)
    for index, row in enumerate(rows):
        for cell in row:
            moments[cell.onset].append((index, cell))
    return moments


def _shared_column(cells: list[tuple[int, Cell]], ends: list[int], last_column: int, room: int) -> int:
    """Puts each cell as far left as its row allows, and returns the first column that all of them can reach.

    That is at least `room` after the last one, unless a cell is glued.
    """
    column = last_column + 1
    for index, cell in cells:
        earliest = ends[index] + text_width(cell.lead) if cell.lead else ends[index]
        if cell.glued:
            room = 0
        else:
            earliest += 1
        cell.column = earliest
        if earliest > column:
            column = earliest
    return max(column, last_column + room)


def render(row: Sequence[Cell], first_column: int = 0) -> str:
    """An aligned row as text, from `first_column` on."""
    pieces = []
    at = first_column
    for cell in row:
        text = cell.lead + cell.word + cell.tail
        if text.isascii():
            start, width = cell.column - len(cell.lead), len(text)
        else:
            start, width = cell.start, text_width(text)
        pieces.append(" " * (start - at) + text)
        at = start + width
    return "".join(pieces)
