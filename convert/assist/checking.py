"""Reads a text that is being typed, and gives each diagnostic a stretch of it to mark."""

import re
from dataclasses import dataclass, replace
from typing import NamedTuple

from cnconvert import files
from cnconvert.diagnostics import Diagnostic, Mend, Place, Severity
from cnconvert.job import FileResult, recording
from cnconvert.limits import Limits
from cnconvert.notations.counternote.dialects import DIALECTS
from cnconvert.notations.counternote.editions import notation_line
from cnconvert.readers.counternote.markup.reading import mark_up
from cnconvert.readers.counternote.markup.words import Markup
from cnconvert.readers.counternote.tracks import Outcome
from cnconvert.source import Source

_LINE_END = re.compile(r"\r\n?|\n")
_WORD = re.compile(r"#\[.*?\]#|[\w#]+|\S+")


class Fault(NamedTuple):
    """Lines and columns count from 0, in characters."""

    line: int
    start: int
    stop: int
    severity: Severity
    code: str
    message: str
    mends: tuple[Mend, ...] = ()


@dataclass(slots=True)
class Checked:
    """A Counternote text."""

    text: str
    faults: list[Fault]
    markup: Markup | None  # None if the text is past a limit
    outcome: Outcome | None  # None if it has errors


def lines_of(text: str) -> list[str]:
    return _LINE_END.split(text)


def source_of(text: str, name: str = "<input>") -> Source:
    return Source(files.encoded(text), name, encoding="utf-8")


def check(text: str, limits: Limits) -> Checked:
    result, markup, outcome = FileResult(""), None, None
    with recording(result) as log:
        source = source_of(text)
        limits.check("file_size", len(source.data), log)
        # The reader drops a byte-order mark, which would shift the first line.
        markup, outcome = mark_up(" " * text.startswith("\ufeff") + source.text(log), limits, log)
    diagnostics = list(map(_without_flags, result.diagnostics))
    return Checked(text, faults_in(text, diagnostics, "") if text.strip() else [], markup, outcome)


def _without_flags(found: Diagnostic) -> Diagnostic:
    """Someone who is typing has no command line, and states the version in the text."""
    message = found.message
    for dialect in DIALECTS if "-f " in message else ():
        message = message.replace(f"-f {dialect.format_name} ", f"a first line `{notation_line(dialect, False)}` ")
    return replace(found, message=message)


def faults_in(text: str, diagnostics: list[Diagnostic], name: str) -> list[Fault]:
    """One that has no line, or is about another file than `name`, marks the first line."""
    lines = lines_of(text)
    faults = []
    for found in diagnostics:
        is_own = found.file == name
        number = min(found.place.line or 1, len(lines)) - 1 if is_own else 0
        start, stop = _stretch(lines[number], found.place.column if is_own else None)
        # The reader rewrites some lines of the newest version, and edits of those would miss.
        mends = found.place.mends if is_own and len(found.place.excerpt) == len(lines[number].rstrip()) else ()
        faults.append(Fault(number, start, stop, found.severity, found.code, message_of(found, is_own), mends))
    return faults


def mended(text: str, mend: Mend) -> str:
    """An edit that stops past the end of its line takes the line's end too."""
    lines = [line + "\n" for line in lines_of(text)]
    for number, start, stop, new in sorted(mend.edits, reverse=True):
        line = lines[number - 1]
        lines[number - 1] = line[:start] + new + line[stop:]
    return "".join(lines).removesuffix("\n")


def message_of(found: Diagnostic, is_placed: bool = True) -> str:
    """With its bar and count, and unless `is_placed`, its file and line."""
    if not is_placed:
        return str(replace(found, place=replace(found.place, excerpt="")))
    bare = replace(found, file="", place=Place(bar=found.place.bar, part=found.place.part))
    return str(bare).removeprefix(f"{found.severity.value}: ").removesuffix(f" [{found.code}]")


def _stretch(line: str, column: int | None) -> tuple[int, int]:
    """The word at the column or after it, or else the line's last character; with no column, the line."""
    end = len(line.rstrip())
    if column is None:
        return min(end, len(line) - len(line.lstrip())), end
    word = _WORD.search(line, column - 1)
    return word.span() if word else (max(0, end - 1), end)
