"""Sorts a file's lines into its header, its tunes and the free text between them."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from cnconvert.diagnostics import Log, Place
from cnconvert.notations.abc import OTHER_FIELDS

MUSIC, TEXT = "", "text"

# `A:|` is a note and a repeat sign.
_FIELD = re.compile(r"([A-Za-z+]):(?![|:])|([wWTNsd+]):(?=[|:])|([KLMQTVX]) +:(?![|:])")
_COMMENT = re.compile(r"(?:[^%\\]++|\\.?|(?!))*+")
_MUSIC_COMMENT = re.compile(r'(?:[^%\\"]++|\\.?|"[^"|]*+"|"|(?!))*+')
_DIRECTIVE = re.compile(r"%% ?[A-Za-z]")
_BLOCK = re.compile(r"%%\s*begin([a-z]+)")
_VERSION = re.compile(r"\A\s*%abc-(\d{1,3})\.(\d{1,3})|^(?:%%|I:)abc-version +(\d{1,3})\.(\d{1,3})", re.M)
_LOOKS_LIKE_MUSIC = re.compile(r"[A-Ga-gz][\d,'/]*+ ?:?\|")
_CREDITS = frozenset({"C", *OTHER_FIELDS})
_SETTINGS = frozenset("ILMmUQ")
_MOST_SETTINGS = 1000  # each is read again for every tune


class Line(NamedTuple):
    """A field, a directive (which is an I: field), a line of a text block, or music."""

    kind: str  # the field's letter, TEXT or MUSIC
    value: str  # with no comment
    number: int
    start: int  # where `value` begins in `source`
    source: str

    def place(self, offset: int = 0) -> Place:
        return Place(self.number, self.start + offset + 1, excerpt=self.source)


@dataclass(slots=True)
class Book:
    version: tuple[int, int] = (0, 0)
    settings: list[Line] = field(default_factory=list)  # of the file's header, for every tune
    credits: list[Line] = field(default_factory=list)  # likewise, and about the whole book
    tunes: list[list[Line]] = field(default_factory=list)


def split_book(text: str, log: Log) -> Book:
    stated = _VERSION.search(text[:4096])
    numbers = [int(number) for number in stated.groups() if number] if stated else [0, 0]
    book = Book((numbers[0], numbers[1]))
    lines = _lines(text, log)
    numbered = any(line and line.kind == "X" for line in lines)
    tune: list[Line] | None = None
    has_music = False
    for index, line in enumerate(lines):
        if line is None:
            # A blank line ends a tune, but for those that spacing or pasting has left inside one.
            if tune is not None and has_music and not _goes_on(lines, index, log):
                tune = None
        elif line.kind == "X" or (tune is None and _starts_unnumbered(lines, index, numbered and not book.tunes)):
            book.tunes.append(tune := [line])
            has_music = False
        elif tune is not None:
            tune.append(line)
            has_music = has_music or (line.kind == MUSIC and _has_started(tune, line))
        else:
            _add_outside(book, line, log)
    return book


def _lines(text: str, log: Log) -> list[Line | None]:
    """None stands for blank lines. Comments are left out, and continued fields are joined."""
    lines: list[Line | None] = []
    block: Line | None = None
    continued: list[tuple[int, str]] = []
    for number, source in enumerate(text.split("\n"), 1):
        stripped = source.strip()
        if block and not re.match(r"X: *\d", stripped):
            if re.match(r"%%\s*end", stripped):
                block = None
            elif block.value == "text":
                lines.append(Line(TEXT, stripped.removeprefix("%%").strip(), number, 0, source))
        elif not stripped:
            if lines and lines[-1]:
                lines.append(None)
        elif stripped[0] == "%" and (opened := _BLOCK.match(stripped)):
            block = Line("I", opened[1], number, 0, source)
        elif stripped[0] != "%" or _DIRECTIVE.match(stripped):
            if block:
                log.warn("abc-syntax", f"`%%begin{block.value}` is never ended", block.place())
                block = None
            line = _line(stripped, number, source)
            last = lines[-1] if lines else None
            if last and continued and continued[-1][0] == len(lines) - 1:
                last = last._replace(value=continued[-1][1])
            if last and _continues(last, line):
                continued.append((len(lines) - 1, line.value))
            else:
                lines.append(line)
    if block:
        log.warn("abc-syntax", f"`%%begin{block.value}` is never ended", block.place())
    return _joined(lines, continued)


def _line(stripped: str, number: int, source: str) -> Line:
    indent = len(source) - len(source.lstrip())
    if stripped[0] == "%":
        kind, start = "I", 2
    elif found := _FIELD.match(stripped):
        kind, start = found[found.lastindex or 0], found.end()
    else:
        kind, start = MUSIC, 0
    value = stripped[start:]
    if "%" in value and (before := (_COMMENT if kind else _MUSIC_COMMENT).match(value)):
        value = before[0]
    return Line(kind, value.strip(), number, indent + start + len(value) - len(value.lstrip()), source)


def _continues(last: Line, line: Line) -> bool:
    """By `+:`, or in a title or history by the older backslash."""
    if line.kind == "+":
        return last.kind != MUSIC
    if not last.value.endswith("\\") or last.value.endswith("\\\\"):
        return False
    return (last.kind, line.kind) in (("T", MUSIC), ("H", MUSIC)) and not looks_like_music(line)


def _joined(lines: list[Line | None], continued: list[tuple[int, str]]) -> list[Line | None]:
    pieces: dict[int, list[str]] = {}
    for index, value in continued:
        pieces.setdefault(index, []).append(value)
    for index, values in pieces.items():
        if line := lines[index]:
            words = (value[:-1] if value.endswith("\\") else value + " " for value in (line.value, *values))
            lines[index] = line._replace(value="".join(words).strip())
    return lines


def _has_started(tune: list[Line], line: Line) -> bool:
    """Whether a line that is no field is music, and not prose that has strayed into the header."""
    return looks_like_music(line) or any(before.kind == "K" for before in tune[-50:])


def looks_like_music(line: Line) -> bool:
    return line.kind == MUSIC and bool(_LOOKS_LIKE_MUSIC.search(line.value))


def _goes_on(lines: list[Line | None], blank: int, log: Log) -> bool:
    for line in lines[blank + 1 : blank + 12]:
        if line and looks_like_music(line):
            message = "a blank line should end the tune, but music follows; it is read as part of the tune"
            log.tally("abc-blank-line", message, line.place())
            return True
        if line and line.kind in ("X", "T", MUSIC):
            break
    return False


def _starts_unnumbered(lines: list[Line | None], index: int, in_file_header: bool) -> bool:
    """Whether the fields that start here lead to a K: and music, as those of a tune with no X: do."""
    if in_file_header or (index and (before := lines[index - 1]) and before.kind not in (MUSIC, TEXT)):
        return False
    has_key = False
    for line in filter(None, lines[index : index + 200]):
        if line.kind in (MUSIC, "X"):
            return has_key and line.kind == MUSIC
        has_key = has_key or line.kind == "K"
    return False


def _add_outside(book: Book, line: Line, log: Log) -> None:
    is_text = line.kind == "I" and re.match(r"(text|center) ", line.value)
    if line.kind in _SETTINGS and not is_text and (not book.tunes or line.kind == "I"):
        # A directive between tunes is for those after it, but in practice it only sets out the page.
        if not book.tunes and len(book.settings) < _MOST_SETTINGS:
            book.settings.append(line)
        elif book.tunes and not re.match(r"MIDI|propagate|transpose|abc-include", line.value):
            log.note("abc-layout", "directives for the layout of the page are not read", line.place())
        else:
            log.tally("abc-skipped", "this directive outside the tunes is not read", line.place())
    elif line.kind in _CREDITS and not book.tunes:
        book.credits.append(line)
    elif looks_like_music(line):
        log.tally("abc-skipped", "music outside any tune is not read; a tune starts with X:", line.place())
    elif line.value:
        log.tally("abc-skipped", "text outside the tunes is not read", line.place())
