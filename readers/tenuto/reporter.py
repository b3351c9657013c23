"""Diagnostics at tokens, under the `strict` and `suppress` settings in force."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NoReturn

from cnconvert.diagnostics import Log, Place
from cnconvert.limits import Limits
from cnconvert.readers.tenuto.tokens import Token

# The specification's prose and its table of errors number some faults differently.
_TABLE_CODES = {"W1201": "W3006"}


@dataclass(frozen=True, slots=True)
class Scope:
    bar: int | None = None
    strict: bool = False
    suppressed: frozenset[str] = frozenset()

    def suppressing(self, codes: list[str]) -> "Scope":
        named = {_TABLE_CODES.get(code.upper(), code.upper()) for code in codes}
        return Scope(self.bar, self.strict, self.suppressed | named)


class Reporter:
    def __init__(self, log: Log, limits: Limits, strict: bool) -> None:
        self.log = log
        self.limits = limits
        self.scope = Scope(strict=strict)
        self._said: set[tuple[str, str, int, int]] = set()

    def fail(self, code: str, message: str, token: Token) -> NoReturn:
        self.error(code, message, token)
        self.log.stop_on_errors()
        raise AssertionError("an error was reported")

    def error(self, code: str, message: str, token: Token) -> None:
        self._report(self.log.error, code, message, token)

    def warn(self, code: str, message: str, token: Token) -> None:
        if code.upper() not in self.scope.suppressed:
            self._report(self.log.warn, code, message, token)

    def correct(self, code: str, fault: str, repair: str, token: Token) -> None:
        """A fault that lenient mode repairs and strict mode refuses."""
        if self.scope.strict:
            self.error(code, fault, token)
        else:
            self.warn(code, f"{fault}; {repair}", token)

    def tally(self, code: str, message: str, token: Token) -> None:
        if code.upper() not in self.scope.suppressed:
            self._report(self.log.tally, code, message, token, caret=False)

    def note(self, code: str, message: str, token: Token) -> None:
        self._report(self.log.note, code, message, token, caret=False)

    def layout(self, token: Token) -> None:
        self.note("layout", "layout and theme directives are not kept", token)

    def check(self, limit: str, value: int, token: Token) -> None:
        if value > getattr(self.limits, limit):
            self._report(lambda _, __, place: self.limits.check(limit, value, self.log, place), "limit", limit, token)

    def _report(
        self, say: Callable[[str, str, Place], None], code: str, message: str, token: Token, caret: bool = True
    ) -> None:
        # A macro or a range of measures brings the same token round many times.
        said = (code, message, id(token.file), token.offset)
        if said in self._said:
            return
        self._said.add(said)
        place = token.file.text.place(token.offset, self.scope.bar)
        root, self.log.file = self.log.file, token.file.name
        try:
            say(code, message, place if caret else Place(place.line, place.column, place.bar))
        finally:
            self.log.file = root
