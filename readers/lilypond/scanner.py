"""A place in the text. What a word is depends on the mode, so the parser asks for each thing that it expects."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NoReturn

from cnconvert.readers.lilypond.files import SYNTAX, Files
from cnconvert.readers.lilypond.pitches import LANGUAGES, note_names
from cnconvert.readers.lilypond.scheme import COMMENT, STRING, DatumReader, Template, unquoted
from cnconvert.readers.typed_bars import quoted

NAME = r"[^\W\d_]++(?:[-_][^\W\d_]++|(?!))*+"
WORD = re.compile(NAME)
COMMAND = re.compile(rf"\\({NAME}|{STRING})")
_STRING = re.compile(STRING)
_SPACE = re.compile(rf"(?:\s++|{COMMENT}|(?!))*+")
_INCLUDE = re.compile(rf"\\include\s*+#?({STRING})")
_ANYTHING = re.compile(r"\\?\w+|.")
# Files that come with LilyPond. Any command of theirs that is not known draws a warning where it is used.
_LILYPOND_FILES = re.compile(
    r"(articulate|bagpipe|gregorian(-init)?|swing|festival|event-listener|lilypond-book-preamble"
    r"|predefined-[a-z-]+-fretboards|paper\d\d)\.ly"
)


@dataclass(frozen=True, slots=True)
class _Frame:
    """A text that is being read, and where to go on after it."""

    text: str
    first_spot: int
    outer: "tuple[_Frame, int] | None" = None
    depth: int = 0


class Scanner:
    r"""It always stands at a token: spaces and comments are passed over, and `\include` is followed."""

    def __init__(self, files: Files) -> None:
        self.files = files
        self.note_names = note_names("nederlands")
        self.next = ""  # the next character, or "" at the end
        self._frame, self._position = _Frame(files.root.text.content, 0), 0
        self._depth = 0
        self._included: set[int] = set()  # the first spot of each file
        self._move(0)

    @property
    def spot(self) -> int:
        return self._frame.first_spot + self._position

    def at(self, text: str) -> bool:
        return self._frame.text.startswith(text, self._position)

    def take(self, text: str) -> bool:
        if self._frame.text.startswith(text, self._position):
            self._move(self._position + len(text))
            return True
        return False

    def expect(self, text: str) -> None:
        if not self.take(text):
            self.fail_for(f"`{text}`")

    def peek(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        return pattern.match(self._frame.text, self._position)

    def match(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if found := pattern.match(self._frame.text, self._position):
            self._move(found.end())
        return found

    def command(self) -> str:
        """The name of the command that comes next, which is not taken."""
        found = self.next == "\\" and self.peek(COMMAND)
        return found[1].strip('"') if found else ""

    def take_command(self, *names: str) -> bool:
        return self.command() in names and bool(self.match(COMMAND))

    def string(self) -> str:
        found = self.match(_STRING)
        if not found:
            self.files.fail(SYNTAX, "this string is never closed", self.spot)
        return unquoted(found[0])

    def datum(self) -> Any:
        """Reads the Scheme after a `#` or `$`."""
        datum, end = DatumReader(self._frame.text, self._frame.first_spot, self.files).read(self._position + 1)
        self._move(end)
        return datum

    def closes(self, closer: str, opening_spot: int) -> bool:
        """Takes the end of a block, if that is next."""
        if not self.next:
            self.files.fail(SYNTAX, f"this is never closed with `{closer}`", opening_spot)
        return self.take(closer)

    def skip_stray(self) -> None:
        spot, found = self.spot, self.match(_ANYTHING)
        self.files.warn(SYNTAX, f"{quoted(found[0] if found else '')} has no meaning here, and is left out", spot)

    def fail_for(self, wanted: str) -> NoReturn:
        found = self.peek(_ANYTHING)
        self.files.fail(SYNTAX, f"expected {wanted}, not {quoted(found[0]) if found else 'the end'}", self.spot)

    def save(self) -> tuple[_Frame, int]:
        return self._frame, self._position

    def restore(self, saved: tuple[_Frame, int]) -> None:
        self._frame, position = saved
        self._move(position)

    @contextmanager
    def nested(self) -> Iterator[None]:
        self._depth += 1
        self.files.check("nesting", self._depth, self.spot)
        yield
        self._depth -= 1

    @contextmanager
    def reading(self, template: Template) -> Iterator[None]:
        saved = self.save()
        self.files.spend("expansion", 1 + len(template.text) // 4, self.spot)
        self.restore((_Frame(template.text, template.spot, depth=self._frame.depth), 0))
        with self.nested():
            yield
        self.restore(saved)

    def _move(self, position: int) -> None:
        while True:
            text = self._frame.text
            space = _SPACE.match(text, position)
            self._position = position = space.end() if space else position
            self.next = text[position : position + 1]
            if not self.next and self._frame.outer:
                self._frame, position = self._frame.outer
            elif self.next == "\\" and (include := _INCLUDE.match(text, position)):
                position = self._include(unquoted(include[1]), include.end())
            else:
                return

    def _include(self, name: str, end: int) -> int:
        """Returns the position to go on from."""
        if (language := name.removesuffix(".ly")) in LANGUAGES:
            self.note_names = note_names(language)
            return end
        if _LILYPOND_FILES.fullmatch(name):
            return end
        file = self.files.open(name, self.spot)
        frame: _Frame | None = self._frame
        while frame and frame.first_spot != file.first_spot:
            frame = frame.outer[0] if frame.outer else None
        if frame:
            self.files.fail("lilypond-include", f"the file {quoted(name)} includes itself", self.spot)
        self.files.check("nesting", self._frame.depth + 1, self.spot)
        if file.first_spot in self._included:
            self.files.spend("expansion", 10 + len(file.text.content) // 4, self.spot)
        self._included.add(file.first_spot)
        self._frame = _Frame(file.text.content, file.first_spot, (self._frame, end), self._frame.depth + 1)
        return 0
