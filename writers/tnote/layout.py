"""The lines of one bar, in columns.

Every voice fills its bar, so a word's successor starts when it ends. Giving each onset one column then keeps both
of tnote's rules: notes that start together are aligned, and only notes that overlap in sound overlap on the page.
"""

from collections.abc import Iterator, Sequence

from cnconvert.writers.columns import Cell, align, render, text_width
from cnconvert.writers.tnote.words import Word, abridged


def bar_lines(rows: Sequence[tuple[str, Sequence[Word]]]) -> Iterator[str]:
    """Each row is a label and its words. The labels are equally wide."""
    laid = [_cells(words) for _, words in rows]
    align([cells for cells, _ in laid])
    for (label, _), (cells, fingers) in zip(rows, laid, strict=True):
        if fingers:
            yield " " * text_width(label) + _finger_line(fingers)
        yield (label + render(cells)).rstrip()


def _cells(words: Sequence[Word]) -> tuple[list[Cell], list[tuple[Cell, int, str]]]:
    """The cells, and each fingering with its cell and how far into it it stands. Grace notes hang to the left."""
    cells: list[Cell] = []
    fingers = []
    cell = Cell(0, "")
    for word, text in zip(words, abridged(words), strict=True):
        cell.onset = word.onset
        if word.fingers:
            fingers.append((cell, len(cell.lead), word.fingers))
        if word.grace:
            cell.lead += text + " "
        else:
            cell.word = text
            cells.append(cell)
            cell = Cell(0, "")
    if cell.lead:
        cells.append(cell)
    return cells, fingers


def _finger_line(fingers: Sequence[tuple[Cell, int, str]]) -> str:
    pieces = []
    column = 0
    for cell, inset, digits in fingers:
        start = cell.start + inset
        pieces.append(("-" if column else " ") * (start - column) + digits)
        column = start + len(digits)
    return "".join(pieces)
