"""Diagnostics and limits, at places in the source."""

from collections import Counter
from typing import Generic, NoReturn, TypeVar

from cnconvert.diagnostics import NOWHERE, Log, Place
from cnconvert.limits import Limits

Spot = TypeVar("Spot")


class Reporter(Generic[Spot]):
    """A *spot* is what a reader has at hand to say where it is: an element, a token, an offset in the text.

    A subclass says how to `locate` its spots, which is done only if there is something to report. A `Place` does too.
    """

    SKIPPED = "{} are not read"

    def __init__(self, name: str, limits: Limits, log: Log) -> None:
        self.name = name  # of the format. It starts the codes of what is skipped: "mei-skipped"
        self.limits = limits
        self.log = log
        self.spent: Counter[str] = Counter()  # by limit
        self._first_places: dict[str, Place] = {}  # by message

    def locate(self, spot: Spot | None) -> Place:
        """With no spot, it gives the place that is being read."""
        return NOWHERE

    def place(self, spot: Spot | Place | None = None) -> Place:
        return spot if isinstance(spot, Place) else self.locate(spot)

    def warn(self, code: str, message: str, spot: Spot | Place | None = None) -> None:
        """Reports a fault or a loss: one line for each message, with a count and the first place."""
        self.log.tally(code, message, self._first_place(message, spot))

    def note(self, code: str, message: str, spot: Spot | Place | None = None) -> None:
        """Reports a guess that loses nothing, counted likewise."""
        self.log.note(code, message, self._first_place(message, spot))

    def skip(self, what: str, spot: Spot | Place | None = None) -> None:
        """Reports musical content that is not read."""
        self.warn(f"{self.name}-skipped", self.SKIPPED.format(what[:120]), spot)

    def fail(self, code: str, message: str, spot: Spot | Place | None = None) -> NoReturn:
        self.log.fail(code, message, self.place(spot))

    def check(self, limit: str, value: int, spot: Spot | Place | None = None) -> None:
        """Fails if the value is past the field of `Limits` with that name. Call it before doing the work."""
        if value > getattr(self.limits, limit):
            self.limits.check(limit, value, self.log, self.place(spot))

    def spend(self, limit: str, count: int, spot: Spot | Place | None = None) -> None:
        """Adds to what the whole file has used of a limit, and checks the sum."""
        self.spent[limit] += count
        self.check(limit, self.spent[limit], spot)

    def _first_place(self, message: str, spot: Spot | Place | None) -> Place:
        if message not in self._first_places:
            self._first_places[message] = self.place(spot)
        return self._first_places[message]
