"""What reading one tune needs throughout: its place in the text, its diagnostics, its limits and its ticks."""

from math import gcd
from typing import NoReturn

from cnconvert.diagnostics import Log, Place
from cnconvert.readers.abc.book import Line
from cnconvert.readers.builder import Reporter

SYNTAX = "abc-syntax"
USUAL_WHOLE = 2**12 * 3**2 * 5 * 7  # ticks in a whole note: enough for nearly every tune at the first reading

Spot = tuple[Line, int]  # cheaper than a `Place`, for what is seldom reported


class ReadAgain(Exception):
    """The tune needs finer ticks."""


class Context(Reporter[Spot]):
    """Each tune has a log of its own, so that its errors end nothing else. Its work counts against the whole file."""

    SKIPPED = "{} is not read"

    def __init__(self, whole_file: Reporter[Place], line: Line, version: tuple[int, int]) -> None:
        super().__init__("abc", whole_file.limits, Log(whole_file.log.file))
        self.version = version
        self.whole = USUAL_WHOLE
        self.line = line
        self.offset = 0  # in the line's value
        self._whole_file = whole_file
        self._spent_before = whole_file.spent.copy()

    def restart(self) -> None:
        self.log = Log(self.log.file)
        for limit in ("bars", "notes"):
            self._whole_file.spent[limit] = self._spent_before[limit]

    @property
    def spot(self) -> Spot:
        return self.line, self.offset

    def locate(self, spot: Spot | None) -> Place:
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

    def spend(self, limit: str, count: int, spot: Spot | Place | None = None) -> None:
        """What is too much by itself costs only this tune."""
        self.check(limit, count, spot)
        spent = self._whole_file.spent
        spent[limit] += count
        if spent[limit] > getattr(self.limits, limit):
            self._whole_file.check(limit, spent[limit], self.place(spot))

    def refuse(self, message: str, code: str = SYNTAX) -> NoReturn:
        self.fail(code, message)

    def fault(self, message: str, spot: Spot | None = None) -> None:
        self.log.warn(SYNTAX, message, self.place(spot))

    def layout(self) -> None:
        self.note("abc-layout", "directives for the layout of the page are not read")
