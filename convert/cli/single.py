"""One input, which may be standard input, to a file or to standard output."""

import sys
from functools import partial
from pathlib import Path

import typer

from cnconvert import files
from cnconvert.cli import streams
from cnconvert.corpora.attempt import FileResult, Job, Status, attempt, recording
from cnconvert.diagnostics import Log
from cnconvert.pipeline import write_score
from cnconvert.registry import BUILT_IN, Output
from cnconvert.source import Source

_COUNTERNOTE = {name for name, entry in BUILT_IN.items() if ".cn" in entry.extensions}


def convert_one(context: typer.Context, argument: str, target: Path | None, job: Job) -> FileResult:
    result = FileResult(streams.input_name(argument))
    with recording(result) as log:
        source = streams.load(argument, job.options, log)
    if result.status is Status.FAILED:
        return result
    coloured = target is None and streams.wants_colour(sys.stdout)
    result, output = _attempt(source, job, context.params["timeout"], coloured)
    if output is None:
        return result
    if target is None and isinstance(output, bytes) and streams.is_terminal(sys.stdout):
        context.fail("binary output is not written to a terminal; give -o FILE, or redirect it")
    with recording(result) as log:
        if target is None:
            _print(output, log)
        else:
            result.outputs = [str(path) for path in files.save(output, target, log, source.path)]
    return result


def _attempt(source: Source, job: Job, timeout: float | None, coloured: bool) -> tuple[FileResult, Output | None]:
    """In this process, which starts faster, unless there is a timeout to enforce."""
    call = partial(attempt, job=job, write=write_score)
    if coloured and job.writer and job.writer.name in _COUNTERNOTE:
        from cnconvert.cli.colour import write_coloured

        call = partial(attempt, job=job, write=write_coloured)
    if not timeout:
        return call(source)
    from cnconvert.corpora.batch import unpack
    from cnconvert.corpora.pool import Pool, Workers

    with Pool[str, tuple[FileResult, Output | None]](Workers(1, timeout)) as pool:
        pool.submit(source.name, call, source, job.options)
        return unpack(*next(pool.finished(everything=True)))


def _print(output: Output, log: Log) -> None:
    if isinstance(output, list):
        if len(output) > 1:
            log.fail("several-pages", f"the output has {len(output)} pages, each a file; give -o to name them")
        output = "".join(output)
    streams.emit(output)
