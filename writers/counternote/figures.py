"""Gives a figure one spelling throughout a voice's bar."""

from collections.abc import Iterable

from cnconvert.writers.counternote.cells import SoundCell, come_apart


def spell_alike(cells: list[SoundCell], chants: Iterable[list[SoundCell]]) -> bool:
    """Where one duplet has come apart, so do its like. Returns whether the columns must be found again."""
    apart = [
        cell for cell in cells if cell.loose_tail is not None and not cell.glued and cell.piece and cell.piece.glued
    ]
    if not apart:
        return False
    figures = {cell.piece.figure for cell in apart if cell.piece}
    has_moved = False
    for index, cell in enumerate(cells):
        if cell.glued and cell.loose_tail is not None and cell.piece and cell.piece.figure in figures:
            come_apart(cells, index)
            apart.append(cell)
            has_moved = True
    for chant in chants:
        onsets = {cell.onset for cell in apart}
        for syllable in chant:
            if syllable.floats and syllable.onset in onsets:
                syllable.floats, has_moved = False, True
    return has_moved


def join_halves(cells: list[SoundCell]) -> None:
    """Two duplets that fill a beat are one cut, `ha,hu'he,hi`, if every such pair stands one space apart."""
    halves = [index for index in range(2, len(cells) - 1) if (piece := cells[index].piece) and piece.joins]
    for index in halves:
        before, cell = cells[index - 1], cells[index]
        if not (before.glued and cells[index + 1].glued and " " not in cell.lead and cell.start == before.stop + 1):
            return
    for index in halves:
        cells[index].lead = "'" + cells[index].lead
