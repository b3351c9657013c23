"""Warnings about one movement."""

from dataclasses import dataclass

from cnconvert.diagnostics import Log
from cnconvert.losses.report import place_of
from cnconvert.model import Movement, Part


@dataclass(frozen=True, slots=True)
class Reporter:
    movement: Movement
    log: Log

    def warn(self, code: str, message: str, tick: int, part: Part | None = None) -> None:
        self.log.tally(code, message, place_of(self.movement, tick, part))

    def note(self, code: str, message: str, tick: int, part: Part | None = None) -> None:
        self.log.note(code, message, place_of(self.movement, tick, part))
