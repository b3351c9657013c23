"""Gives a figure one spelling throughout a voice's bar."""

from collections.abc import Iterable
from dataclasses import dataclass

from cnconvert.writers.counternote.cells import SoundCell, come_apart


@dataclass(slots=True)
class Duplets:
    """Those of one voice's bar that have not been found to come apart."""

    cells: list[SoundCell]
    chants: Iterable[list[SoundCell]]
    by_figure: dict[int, list[int]]  # the indexes of their second cells


def duplets_of(cells: list[SoundCell], chants: Iterable[list[SoundCell]]) -> Duplets | None:
    """A dotted note and its partner count as a figure too."""
    by_figure: dict[int, list[int]] = {}
    for index, cell in enumerate(cells):
        if cell.loose_tail is not None and (piece := cell.piece) and piece.glued:
            by_figure.setdefault(piece.length if cells[index - 1].event else 0, []).append(index)
    return Duplets(cells, chants, by_figure) if by_figure else None


def spell_alike(voices: list[Duplets]) -> bool:
    """Where one duplet has come apart, so do its like. Returns whether the columns must be found again."""
    has_moved = False
    for voice in voices:
        cells = voice.cells
        for figure, seconds in list(voice.by_figure.items()):
            whole = [index for index in seconds if cells[index].glued]
            if len(whole) == len(seconds):
                continue
            del voice.by_figure[figure]
            for index in whole:
                come_apart(cells, index)
                has_moved = True
            for chant in voice.chants:
                onsets = {cells[index].onset for index in seconds}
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
