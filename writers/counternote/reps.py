"""Finds the bars in which a voice does just what it did in the bar before."""

import re

from cnconvert.notations.counternote.dialects import BREATH, TIE
from cnconvert.writers.counternote.cells import SoundCell
from cnconvert.writers.counternote.rows import Row

# A voice's bar as it would be typed, without its directions and its chants
Typed = list[tuple[str, str, str, tuple[str, ...]]]

_PAIRS = (re.compile("[()]"), re.compile(r"\{\{|\}\}"))


def as_typed(cells: list[SoundCell]) -> Typed:
    return [(cell.word, cell.lead, cell.tail, cell.tweaks) for cell in cells]


def may_come_again(row: Row, index: int) -> bool:
    """A quick look at the next bar, which rules out most reps."""
    events, following = row.bars.get(index), row.bars.get(index + 1)
    if not events or not following:
        return row.is_comp
    first, next_first = events[0], following[0]
    if len(events) != len(following) or first.length != next_first.length or len(first.notes) != len(next_first.notes):
        return False
    return not first.notes or first.notes[0].pitch == next_first.notes[0].pitch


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
