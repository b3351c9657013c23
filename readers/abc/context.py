"""What reading one tune needs throughout: its place in the text, its diagnostics, its limits and its ticks."""

from math import gcd
from typing import NoReturn

from cnconvert.diagnostics import Log, Place
from cnconvert.limits import Limits
from cnconvert.readers.abc.book import Line

SYNTAX = "abc-syntax"
USUAL_WHOLE = 2**12 * 3**2 * 5 * 7  # ticks in a whole note: enough for nearly every tune at the first reading

Spot = tuple[Line, int]  # cheaper than a `Place`, for what is seldom reported


class ReadAgain(Exception):
    """The tune needs finer ticks."""


class Spending:
    """Counts work against the limits of the whole file, that of tunes which then fail included."""

    def __init__(self, limits: Limits, log: Log) -> None:
        self.limits, self.log = limits, log
        self.spent = {"bars": 0, "notes": 0, "expansion": 0}


class Context:
    def __init__(self, spending: Spending, line: Line, version: tuple[int, int]) -> None:
        self.limits = spending.limits
        self.version = version
        self.whole = USUAL_WHOLE
        self.line = line
        self.offset = 0  # in the line's value
        self.log = Log(spending.log.file)  # of this tune alone, so that its errors end nothing else
        self._spending = spending
        self._spent_before = dict(spending.spent)

    def restart(self) -> None:
        self.log = Log(self.log.file)
        self._spending.spent.update(bars=self._spent_before["bars"], notes=self._spent_before["notes"])

    @property
    def spot(self) -> Spot:
        return self.line, self.offset

    def place(self, spot: Spot | None = None) -> Place:
        line, offset = spot or self.spot
        return line.place(offset)

    def ticks(self, dividend: int, divisor: int) -> int:
        """The quotient, which is a time. If it is not whole, the tune is read again with ticks that make it so."""
        ticks, left = divmod(dividend, divisor)
        if left:
            self.whole *= divisor // gcd(dividend, divisor)
            self.check("resolution", self.whole // USUAL_WHOLE)
            raise ReadAgain
        return ticks

    def check(self, limit: str, value: int) -> None:
        if value > getattr(self.limits, limit):
            self.limits.check(limit, value, self.log, self.place())

    def spend(self, limit: str, count: int) -> None:
        """Call it before the work. What is too much by itself costs only this tune."""
        self.check(limit, count)
        spending = self._spending
        spending.spent[limit] += count
        if spending.spent[limit] > getattr(self.limits, limit):
            self.limits.check(limit, spending.spent[limit], spending.log, self.place())

    def fail(self, message: str, code: str = SYNTAX) -> NoReturn:
        self.log.fail(code, message, self.place())

    def fault(self, message: str, spot: Spot | None = None) -> None:
        self.log.warn(SYNTAX, message, self.place(spot))

    def warn(self, code: str, message: str, spot: Spot | None = None) -> None:
        self.log.tally(code, message, self.place(spot))

    def skip(self, what: str, spot: Spot | None = None) -> None:
        self.warn("abc-skipped", f"{what} is not read", spot)

    def note(self, code: str, message: str, spot: Spot | None = None) -> None:
        self.log.note(code, message, self.place(spot))

    def layout(self) -> None:
        self.note("abc-layout", "directives for the layout of the page are not read")
