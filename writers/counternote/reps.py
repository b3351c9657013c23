"""Finds the bars in which a voice does just what it did in the bar before."""

import re

from cnconvert.notations.counternote.dialects import BREATH, TIE
from cnconvert.writers.counternote.cells import SoundCell

# A voice's bar as it would be typed, without its directions and its chants
Typed = list[tuple[str, str, str, tuple[str, ...]]]

_PAIRS = (re.compile("[()]"), re.compile(r"\{\{|\}\}"))


def as_typed(cells: list[SoundCell]) -> Typed:
    return [(cell.word, cell.lead, cell.tail, cell.tweaks) for cell in cells]


def stands_alone(cells: list[SoundCell]) -> bool:
    """Whether a rep could hide this bar: it has a sound, and no tie, smooth or pedal leads into it or out of it."""
    last = next(cell.event for cell in reversed(cells) if cell.event)
    if cells[0].word == TIE or (last.notes and last.notes[0].tie_start):
        return False
    if all(cell.word == BREATH for cell in cells if cell.event):
        return False
    text = "".join([cell.lead + cell.tail for cell in cells])
    for pattern in _PAIRS:
        signs = [sign[0] in "({" for sign in pattern.findall(text)]
        if signs and not (signs[0] and not signs[-1] and 2 * sum(signs) == len(signs)):
            return False
    return True


def rep_cell(cells: list[SoundCell], sign: str) -> SoundCell:
    """Stands for the cells, and takes over their directions."""
    return SoundCell(0, sign, directions=[direction for cell in cells for direction in cell.directions or ()])
