"""One input, which may be standard input, to a file or to standard output."""

import os
import sys
from functools import partial
from pathlib import Path

from cnconvert import files
from cnconvert.api import output_format
from cnconvert.cli import streams
from cnconvert.diagnostics import Log
from cnconvert.job import FileResult, Job, Status, attempt, recording
from cnconvert.pipeline import write_score
from cnconvert.registry import BUILT_IN, Format, Saved, format_of_extension
from cnconvert.source import Source

_BINARY_TO_TERMINAL = "binary-output"
_COUNTERNOTE = {name for name, entry in BUILT_IN.items() if ".cn" in entry.extensions}


def is_folder(path: str) -> bool:
    return os.path.isdir(path) or path.endswith(("/", os.sep))


def destination(argument: str, output: str | None, to: str | None) -> tuple[Path | None, Format]:
    """The file to write, or None for standard output, and its format. Raises ValueError for bad usage."""
    if output is None or output == streams.STANDARD:
        return None, output_format(to, None)
    if not is_folder(output):
        return Path(output), output_format(to, output)
    if argument == streams.STANDARD:
        raise ValueError("standard input has no name to give a file in a folder; name the file with -o")
    writer = output_format(to, None)
    return Path(output, Path(argument).stem + writer.extensions[0]), writer


def batch_destination(inputs: list[str], output: str | None, to: str | None) -> tuple[Path, Format]:
    """The folder to write, and the format. Raises ValueError for bad usage."""
    if streams.STANDARD in inputs:
        raise ValueError("standard input converts alone, not in a batch")
    if output is None or output == streams.STANDARD:
        raise ValueError("a folder, several inputs, --resume, --include, --exclude and --scheduler need -o FOLDER")
    if not is_folder(output) and (os.path.exists(output) or format_of_extension(Path(output).suffix)):
        raise ValueError(f"a batch is written to a folder, and {output} names a file; give -t FORMAT -o FOLDER/")
    return Path(output), output_format(to, None)


def convert_and_tell(
    argument: str, target: Path | None, job: Job, quiet: bool, report: str | None = None, timeout: float | None = None
) -> int:
    """Returns the exit status."""
    with streams.reporting(report) as add_row:
        result = convert_one(argument, target, job, timeout)
        streams.show(result.diagnostics, quiet)
        add_row(result)
    if any(found.code == _BINARY_TO_TERMINAL for found in result.diagnostics):
        return 2
    return int(result.status is Status.FAILED)


def convert_one(argument: str, target: Path | None, job: Job, timeout: float | None) -> FileResult:
    result = FileResult(streams.input_name(argument))
    with recording(result) as log:
        source = streams.load(argument, job.options, log)
    if result.status is Status.FAILED:
        return result
    coloured = target is None and streams.wants_colour(sys.stdout)
    result, output = _attempt(source, job, timeout, coloured)
    result.diagnostics += job.unused_options([result.format], result.input)
    if output is None:
        return result
    with recording(result) as log:
        if target is None:
            _print(output, log)
        else:
            result.outputs = [str(path) for path in files.save(output, target, log, source.path)]
    return result


def _attempt(source: Source, job: Job, timeout: float | None, coloured: bool) -> tuple[FileResult, Saved | None]:
    """In this process, which starts faster, unless there is a timeout to enforce."""
    call = partial(attempt, job=job, write=write_score)
    if coloured and job.writer and job.writer.name in _COUNTERNOTE:
        from cnconvert.cli.colour import write_coloured

        call = partial(attempt, job=job, write=write_coloured)
    if not timeout:
        return call(source)
    from cnconvert.corpora.batch.pool import Pool, Workers
    from cnconvert.corpora.batch.run import unpack

    with Pool[str, tuple[FileResult, Saved | None]](Workers(1, timeout)) as pool:
        pool.submit(source.name, call, source, job.options)
        return unpack(*next(pool.finished(everything=True)))


def _print(output: Saved, log: Log) -> None:
    if isinstance(output, dict):
        log.fail("several-files", "each part is a file; give -o to name them")
    if isinstance(output, list):
        if len(output) > 1:
            log.fail("several-pages", f"the output has {len(output)} pages, each a file; give -o to name them")
        output = output[0] if output else ""
    if isinstance(output, bytes) and streams.is_terminal(sys.stdout):
        log.fail(_BINARY_TO_TERMINAL, "binary output is not written to a terminal; give -o FILE, or redirect it")
    streams.emit(output)
