"""A line of output, with the cells that it was made of."""

from collections.abc import Sequence
from dataclasses import dataclass

from cnconvert.notations.counternote.naming import Namer
from cnconvert.writers.columns import render
from cnconvert.writers.counternote.cells import SoundCell
from cnconvert.writers.counternote.meanings import WordKind


@dataclass(slots=True)
class OutputLine:
    head: str
    kind: WordKind = WordKind.PLAIN  # for a voice, PITCH or COMP
    cells: Sequence[SoundCell] = ()
    first_column: int = 0
    foot: str = ""
    movement: int | None = None
    bar: int | None = None
    namer: Namer | None = None

    @property
    def text(self) -> str:
        return self.head + render(self.cells, self.first_column) + self.foot if self.cells else self.head
