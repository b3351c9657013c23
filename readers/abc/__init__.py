"""Reads ABC 2.1, with the common habits of abcm2ps and abc2midi. Each tune is a movement. See docs/formats/abc.md."""

import re
from dataclasses import replace

from cnconvert.diagnostics import ConversionError, Diagnostic, Log, Place, Severity
from cnconvert.model import Metadata, Movement, Score
from cnconvert.options import Options
from cnconvert.readers.abc.book import Book, Line, split_book
from cnconvert.readers.abc.context import SYNTAX, Context
from cnconvert.readers.abc.credits import book_metadata, merged
from cnconvert.readers.abc.movement import read_tune
from cnconvert.readers.builder import Reporter, build_score
from cnconvert.readers.typed_bars import Text
from cnconvert.source import Source

_CHARSET = re.compile(rb"^(?:%%|I:) ?abc-charset +(iso-8859-(?:[1-9]|10))\b", re.M | re.I)


def read(source: Source, options: Options, log: Log) -> Score:
    book = split_book(Text(_with_charset(source).text(log)).content, log)
    whole_file: Reporter[Place] = Reporter("abc", options.limits, log)
    movements = []
    failures: list[Diagnostic] = []
    for lines in book.tunes:
        try:
            movements.append(_movement(book, lines, whole_file, log))
        except ConversionError as error:
            log.stop_on_errors()  # a limit on the whole file
            failures.append(error.diagnostics[-1])
    for failure in failures:
        if movements:
            log.warn(failure.code, f"{failure.message}; this tune is left out", failure.place)
        else:
            log.error(failure.code, failure.message, failure.place)
    log.stop_on_errors()
    if not movements:
        log.fail("abc-tune", "there is no tune here: a tune has an X: line, a K: line and then its notes")
    whole = book_metadata(book)
    if len(book.tunes) == 1:
        whole, movements[0].metadata = merged(movements[0].metadata, whole), Metadata()
    return build_score(movements, whole, whole_file)


def _with_charset(source: Source) -> Source:
    """A declared code page counts unless the file has since been saved as UTF-8."""
    declared = None if source.encoding else _CHARSET.search(source.data[:4096])
    if declared and len(source.data.decode(errors="ignore").encode()) < len(source.data):
        return replace(source, encoding=declared[1].decode())
    return source


def _movement(book: Book, lines: list[Line], whole_file: Reporter[Place], log: Log) -> Movement:
    context = Context(whole_file, lines[0], book.version)
    movement = read_tune(book.settings, lines, context)
    for found in context.log.diagnostics:
        if found.severity is Severity.NOTE:
            log.note(found.code, found.message, found.place, found.count)
        elif found.code == SYNTAX and found.count == 1:
            log.warn(found.code, found.message, found.place)
        else:
            log.tally(found.code, found.message, found.place, found.count)
    return movement
