"""Diagnostics at tokens, under the `strict` and `suppress` settings in force."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NoReturn

from cnconvert.diagnostics import Log, Place
from cnconvert.limits import Limits
from cnconvert.readers import builder
from cnconvert.readers.tenuto.tokens import Token

# The specification's prose and its table of errors number some faults differently.
_TABLE_CODES = {"W1201": "W3006"}
_Spot = Token | Place | None


@dataclass(frozen=True, slots=True)
class Scope:
    bar: int | None = None
    strict: bool = False
    suppressed: frozenset[str] = frozenset()

    def suppressing(self, codes: list[str]) -> "Scope":
        named = {_TABLE_CODES.get(code.upper(), code.upper()) for code in codes}
        return Scope(self.bar, self.strict, self.suppressed | named)


class Reporter(builder.Reporter[Token]):
    def __init__(self, log: Log, limits: Limits, strict: bool) -> None:
        super().__init__("tenuto", limits, log)
        self.scope = Scope(strict=strict)
        self._said: set[tuple[str, str, int, int]] = set()

    def fail(self, code: str, message: str, spot: _Spot = None) -> NoReturn:
        self.error(code, message, spot)
        self.log.stop_on_errors()
        raise AssertionError("an error was reported")

    def error(self, code: str, message: str, spot: _Spot = None) -> None:
        self._report(self.log.error, code, message, spot)

    def warn(self, code: str, message: str, spot: _Spot = None) -> None:
        if code.upper() not in self.scope.suppressed:
            self._report(self.log.warn, code, message, spot)

    def correct(self, code: str, fault: str, repair: str, spot: _Spot = None) -> None:
        """A fault that lenient mode repairs and strict mode refuses."""
        if self.scope.strict:
            self.error(code, fault, spot)
        else:
            self.warn(code, f"{fault}; {repair}", spot)

    def tally(self, code: str, message: str, spot: _Spot = None) -> None:
        if code.upper() not in self.scope.suppressed:
            self._report(self.log.tally, code, message, spot, caret=False)

    def note(self, code: str, message: str, spot: _Spot = None) -> None:
        if code.upper() not in self.scope.suppressed:
            self._report(self.log.note, code, message, spot, caret=False)

    def layout(self, spot: _Spot = None) -> None:
        self.note("layout", "layout and theme directives are not kept", spot)

    def check(self, limit: str, value: int, spot: _Spot = None) -> None:
        if value > getattr(self.limits, limit):
            self._report(lambda _, __, place: self.limits.check(limit, value, self.log, place), "limit", limit, spot)

    def _report(
        self, say: Callable[[str, str, Place], None], code: str, message: str, spot: _Spot, caret: bool = True
    ) -> None:
        if not isinstance(spot, Token):
            say(code, message, self.place(spot))
            return
        # A macro or a range of measures brings the same token round many times.
        said = (code, message, id(spot.file), spot.offset)
        if said in self._said:
            return
        self._said.add(said)
        place = spot.file.text.place(spot.offset, self.scope.bar)
        root, self.log.file = self.log.file, spot.file.name
        try:
            say(code, message, place if caret else Place(place.line, place.column, place.bar))
        finally:
            self.log.file = root
