"""`read`, `write` and `convert`."""

from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from cnconvert import files
from cnconvert.detect import detect
from cnconvert.diagnostics import Diagnostic, Log
from cnconvert.model import Score
from cnconvert.options import Options
from cnconvert.pipeline import abbreviated, collector_paused, read_source, reading_for, transformed, write_files
from cnconvert.registry import Format, Saved, format_of_extension, readable_format, writable_format
from cnconvert.registry.format_options import note_unused, options_from
from cnconvert.source import Source

PathName = str | PathLike[str]
Input = PathName | bytes


def read(
    source: Input, format: str | None = None, *, diagnostics: list[Diagnostic] | None = None, **options: Any
) -> Score:
    """Reads a path, bytes, or text: a `str` with a line break, `|`, `{` or `<` in it, unless a file has that name.

    Warnings are appended to `diagnostics`. Raises ConversionError for bad input and ValueError for a bad option.
    """
    chosen = options_from(options)
    with _logging(diagnostics) as log:
        opened = open_source(source, chosen, log)
        reader = readable_format(format) if format else detect(opened, log)
        note_unused(chosen, [reader], [], log)
        return abbreviated(transformed(read_source(opened, reader, chosen, log), chosen, log), chosen)


def write(
    score: Score,
    path: PathName | None = None,
    format: str | None = None,
    *,
    diagnostics: list[Diagnostic] | None = None,
    **options: Any,
) -> Saved:
    """Returns the score as text or bytes (for SVG, a list of pages), and saves it if `path` is given.

    With `split_parts`, it returns a dict of those, by the parts' names.
    """
    chosen, entry = options_from(options), output_format(format, path)
    with _logging(diagnostics) as log:
        note_unused(chosen, [], [entry], log)
        output = write_files(score, entry, chosen, log)
        if path is not None:
            files.save(output, Path(path), log)
        return output


def convert(
    source: Input,
    path: PathName | None = None,
    *,
    to: str | None = None,
    format: str | None = None,
    diagnostics: list[Diagnostic] | None = None,
    **options: Any,
) -> Saved:
    """`read` and then `write`. `format` is the input's and `to` the output's."""
    chosen = options_from(options)
    entry = output_format(to, path)
    with _logging(diagnostics) as log:
        opened = open_source(source, chosen, log)
        reader = readable_format(format) if format else detect(opened, log)
        note_unused(chosen, [reader], [entry], log)
        with collector_paused():
            output = write_files(read_source(opened, reader, reading_for(entry, chosen), log), entry, chosen, log)
        if path is not None:
            files.save(output, Path(path), log, opened.path)
        return output


def output_format(name: str | None, path: PathName | None) -> Format:
    """The format named, or else the one that the path's extension shows, or else Counternote."""
    suffix = Path(path).suffix.lower() if path is not None else ""
    by_path = format_of_extension(suffix)
    if not name and suffix not in ("", ".txt") and by_path is None:
        raise ValueError(f"no format has the extension {suffix}; name the output's format")
    return writable_format(name or (by_path.name if by_path else "counternote"))


def open_source(source: Input, options: Options, log: Log) -> Source:
    """Also gives `log` the input's name."""
    if isinstance(source, bytes | bytearray):
        opened = Source(bytes(source), encoding=options.encoding)
    elif isinstance(source, str) and _is_text(source):
        opened = Source(source.encode("utf-8", errors="replace"), encoding="utf-8")
    else:
        log.file = fspath(source)
        opened = Source(files.load(Path(source), options.limits, log), log.file, Path(source), options.encoding)
    log.file = opened.name
    return opened


def _is_text(source: str) -> bool:
    if source and not any(sign in source for sign in "\n\r|{<"):
        return False
    try:
        return not Path(source).is_file()
    except (OSError, ValueError):
        return True


@contextmanager
def _logging(diagnostics: list[Diagnostic] | None) -> Iterator[Log]:
    log = Log()
    try:
        yield log
    finally:
        if diagnostics is not None:
            diagnostics.extend(log.diagnostics)
