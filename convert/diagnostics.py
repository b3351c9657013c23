"""What a conversion has to say: errors, warnings, and counted lines for what was dropped or guessed."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import NamedTuple, NoReturn

MOST_ERRORS = 20
MOST_WARNINGS_OF_A_KIND = 50


class Severity(Enum):
    ERROR = "error"
    WARNING = "warning"  # the input is faulty, or the output lacks something
    NOTE = "note"  # a guess that loses nothing; strict mode lets it pass


class Edit(NamedTuple):
    """Puts `text` in place of the characters `start:stop` of a line. Lines count from 1."""

    line: int
    start: int
    stop: int
    text: str


class Mend(NamedTuple):
    """A change to typed text that an editor can offer. Its edits do not overlap, and refer to the text as it is."""

    title: str
    edits: tuple[Edit, ...]


@dataclass(frozen=True, slots=True)
class Place:
    """Lines and columns count from 1. `excerpt` is the source line, shown with a caret under the column."""

    line: int | None = None
    column: int | None = None
    bar: int | None = None
    part: str = ""
    excerpt: str = ""
    mends: tuple[Mend, ...] = field(default=(), compare=False, repr=False)  # of the fault that is reported here


NOWHERE = Place()


@dataclass(frozen=True, slots=True)
class Diagnostic:
    severity: Severity
    code: str
    message: str
    file: str = ""
    place: Place = NOWHERE
    count: int = 1

    def __str__(self) -> str:
        place = self.place
        where = ":".join(str(step) for step in (self.file, place.line, place.column) if step)
        musical = ", ".join(filter(None, ("" if place.bar is None else f"bar {place.bar}", place.part)))
        if self.count > 1:
            musical = f"{self.count} times" + (f", first at {musical}" if musical else "")
        text = f"{self.severity.value}: {self.message}" + (f" ({musical})" if musical else "") + f" [{self.code}]"
        return _printable(f"{where}: {text}" if where else text) + _caret(place)


def _printable(text: str) -> str:
    """Keeps quoted input on one line, and its control characters away from the terminal."""
    return text if text.isprintable() else "".join(char if char.isprintable() else " " for char in text)


def _caret(place: Place) -> str:
    if not place.excerpt or not place.column:
        return ""
    first = max(0, place.column - 100)
    return f"\n    {_printable(place.excerpt[first : first + 140])}\n    {' ' * (place.column - 1 - first)}^"


class ConversionError(Exception):
    """The input cannot be read or the output cannot be written. `diagnostics` has all that was reported."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = tuple(diagnostics)
        super().__init__(self.diagnostics)

    def __str__(self) -> str:
        return "\n".join(str(found) for found in self.diagnostics if found.severity is Severity.ERROR)


class Log:
    """Collects the diagnostics of one file."""

    def __init__(self, file: str = "") -> None:
        self.file = file
        self.diagnostics: list[Diagnostic] = []
        self._counted: dict[tuple[str, str], int] = {}
        self._warnings: dict[str, int] = {}
        self._errors = 0
        self._itemised: list[Diagnostic] | None = None

    def warn(self, code: str, message: str, place: Place = NOWHERE) -> None:
        """A fault that deserves a line of its own. Past fifty of one code, the rest share a line."""
        seen = self._warnings[code] = self._warnings.get(code, 0) + 1
        if seen > MOST_WARNINGS_OF_A_KIND:
            self.tally(code, "more warnings of this kind", place)
        else:
            self.diagnostics.append(Diagnostic(Severity.WARNING, code, message, self.file, place))
            self._itemise(self.diagnostics[-1])

    def tally(self, code: str, message: str, place: Place = NOWHERE, count: int = 1) -> None:
        """A loss or repair that may recur: one warning for each code and message, with a count and the first place."""
        self._count(Diagnostic(Severity.WARNING, code, message, self.file, place, count))

    def note(self, code: str, message: str, place: Place = NOWHERE, count: int = 1) -> None:
        """A harmless guess, counted as `tally` counts."""
        self._count(Diagnostic(Severity.NOTE, code, message, self.file, place, count))

    def error(self, code: str, message: str, place: Place = NOWHERE) -> None:
        """An error that reading can go on after, to find more. The conversion fails once the reader returns."""
        self.diagnostics.append(Diagnostic(Severity.ERROR, code, message, self.file, place))
        self._errors += 1
        if self._errors >= MOST_ERRORS:
            self.stop_on_errors()

    def fail(self, code: str, message: str, place: Place = NOWHERE) -> NoReturn:
        self.error(code, message, place)
        raise ConversionError(self.diagnostics)

    @property
    def has_errors(self) -> bool:
        return self._errors > 0

    def absorb(self, other: "Log") -> None:
        """Takes over what a trial run reported."""
        self.diagnostics += other.diagnostics
        self._errors += other._errors
        self._itemise(*other.diagnostics)

    @contextmanager
    def itemised(self, wanted: bool) -> Iterator[list[Diagnostic]]:
        """If `wanted`, lists each warning and note of the block with its own place, where `diagnostics` counts them."""
        said: list[Diagnostic] = []
        self._itemised = said if wanted else None
        try:
            yield said
        finally:
            self._itemised = None

    def stop_on_errors(self) -> None:
        if self.has_errors:
            raise ConversionError(self.diagnostics)

    def stop_on_warnings(self) -> None:
        """Strict mode: every warning becomes an error."""
        if any(found.severity is Severity.WARNING for found in self.diagnostics):
            raise ConversionError(
                replace(found, severity=Severity.ERROR) if found.severity is Severity.WARNING else found
                for found in self.diagnostics
            )

    def _itemise(self, *found: Diagnostic) -> None:
        if self._itemised is not None:
            self._itemised += found

    def _count(self, new: Diagnostic) -> None:
        self._itemise(new)
        index = self._counted.setdefault((new.code, new.message), len(self.diagnostics))
        if index == len(self.diagnostics):
            self.diagnostics.append(new)
        else:
            first = self.diagnostics[index]
            self.diagnostics[index] = replace(first, count=first.count + new.count)
