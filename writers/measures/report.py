"""Diagnostics about one movement, placed by tick."""

from dataclasses import dataclass

from cnconvert.diagnostics import NOWHERE, Log, Place
from cnconvert.losses import place_of
from cnconvert.model import Movement, Part


@dataclass(frozen=True, slots=True)
class Reporter:
    movement: Movement
    log: Log

    def warn(self, code: str, message: str, tick: int | None = None, part: Part | None = None) -> None:
        self.log.tally(code, message, self._place(tick, part))

    def note(self, code: str, message: str, tick: int | None = None, part: Part | None = None) -> None:
        self.log.note(code, message, self._place(tick, part))

    def _place(self, tick: int | None, part: Part | None) -> Place:
        return NOWHERE if tick is None else place_of(self.movement, tick, part)
