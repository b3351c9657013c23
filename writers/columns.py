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
    # A syllable under a glued sound stands as near to the cell above it as it can, and makes no other row wait.
    floats: bool = False

    @property
    def start(self) -> int:
        return self.column - text_width(self.lead) if self.lead else self.column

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


def align(rows: Sequence[Sequence[Cell]], ticks_per_column: float = 0) -> list[int]:
    """Sets each cell's column and returns where each row stops. A row's onsets rise; later ones stand further right.

    With `ticks_per_column`, long notes also get room in proportion to their length, unless a glued cell follows.
    """
    moments = _by_onset(rows)
    ends = [-1] * len(rows)
    previous: list[Cell | None] = [None] * len(rows)
    column, last_onset = -1, None
    for onset in sorted(moments):
        cells = moments[onset]
        last_column, is_spaced = column, True
        # The shared column is the first that every cell can reach.
        column += 1
        for index, cell in cells:
            if cell.floats:
                continue
            earliest = ends[index] + text_width(cell.lead) if cell.lead else ends[index]
            if cell.glued:
                cell.column, is_spaced = earliest, False
            else:
                earliest += 1
            if earliest > column:
                column = earliest
        if is_spaced and ticks_per_column and last_onset is not None:
            room = int((onset - last_onset) / ticks_per_column)
            if last_column + room > column:
                column = max(column, last_column + _WIDEST_SPACING) if room > _WIDEST_SPACING else last_column + room
        sound_column = column
        for index, cell in cells:
            if cell.floats:
                cell.column = max(sound_column, ends[index] + 1 + text_width(cell.lead))
            elif not cell.glued:
                cell.column = sound_column = column
            elif cell.column < column and cell.loose_tail is not None and (before := previous[index]):
                before.tail = before.loose_tail or before.tail
                cell.tail, cell.glued = cell.loose_tail, False
                cell.column = sound_column = column
            else:
                sound_column = cell.column
            text = cell.word + cell.tail
            ends[index] = cell.column + (len(text) if text.isascii() else text_width(text))
            previous[index] = cell
        last_onset = onset
    return ends


def _by_onset(rows: Sequence[Sequence[Cell]]) -> dict[int, list[tuple[int, Cell]]]:
    """The cells that start together, each with the index of its row."""
    moments: dict[int, list[tuple[int, Cell]]] = defaultdict(list)
    for index, row in enumerate(rows):
        for cell in row:
            moments[cell.onset].append((index, cell))
    return moments


def render(row: Sequence[Cell], first_column: int = 0, last_column: int = 0) -> str:
    """An aligned row as text, from `first_column` on, with spaces up to `last_column`."""
    line = ""
    origin = first_column  # moves where the text has more or fewer characters than columns
    for cell in row:
        if cell.lead:
            start, text = cell.column - text_width(cell.lead), cell.lead + cell.word + cell.tail
        else:
            start, text = cell.column, cell.word + cell.tail
        line = line.ljust(start - origin) + text
        if not text.isascii():
            origin += text_width(text) - len(text)
    return line.ljust(last_column - origin)
