"""The standard streams, which may be closed, full, a terminal, or set to any encoding."""

import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

from cnconvert import files
from cnconvert.diagnostics import Diagnostic, Log, Severity
from cnconvert.job import FileResult
from cnconvert.options import Options
from cnconvert.source import Source

STANDARD = "-"
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty()


def wants_colour(stream: TextIO | None) -> bool:
    return is_terminal(stream) and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def input_name(argument: str) -> str:
    return "<stdin>" if argument == STANDARD else argument


def printable(text: str) -> str:
    """Keeps control characters in users' text away from the terminal."""
    return _CONTROLS.sub(" ", text)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def load(argument: str, options: Options, log: Log) -> Source:
    """A file, or standard input for `-`."""
    if argument != STANDARD:
        return Source(files.load(Path(argument), options.limits, log), argument, Path(argument), options.encoding)
    try:
        data = sys.stdin.buffer.read(options.limits.file_size + 1) if sys.stdin else b""
    except OSError as error:
        log.fail("cannot-read", f"cannot read standard input: {error.strerror or error}")
    options.limits.check("file_size", len(data), log)
    return Source(data, input_name(argument), encoding=options.encoding)


def emit(output: str | bytes) -> None:
    """Writes to standard output, text as UTF-8. A reader that has stopped listening is no error."""
    if sys.stdout is None:
        Log("cnconvert").fail("cannot-write", "standard output is closed")
    try:
        rest = memoryview(files.encoded(output))
        while rest:
            rest = rest[sys.stdout.buffer.write(rest) :]
        sys.stdout.buffer.flush()
    except OSError as error:
        _silence(sys.stdout)
        if not isinstance(error, BrokenPipeError):
            Log("cnconvert").fail("cannot-write", f"cannot write to standard output: {error.strerror or error}")


def say(text: str) -> None:
    """Writes a line to standard error."""
    if sys.stderr is not None:
        try:
            print(text, file=sys.stderr, flush=True)
        except OSError:
            _silence(sys.stderr)


def show(diagnostics: Iterable[Diagnostic], quiet: bool = False) -> None:
    for found in diagnostics:
        if not quiet or found.severity is Severity.ERROR:
            say(str(found))


@contextmanager
def reporting(argument: str | None) -> Iterator[Callable[[FileResult], None]]:
    """Gives a function that adds a row to the report, if one was asked for."""
    if argument is None:
        yield lambda result: None
        return
    from cnconvert.corpora.batch.report import open_report, to_line

    if argument == STANDARD:
        yield lambda result: emit(to_line(result))
    else:
        with open_report(Path(argument)) as add:
            yield add


def _silence(stream: TextIO) -> None:
    """Python flushes the stream again on exit, and would print the same error."""
    with suppress(OSError), open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())
