"""`cnconvert check`"""

import os
import time

import typer

from cnconvert.cli import flags, streams
from cnconvert.cli.single import convert_one
from cnconvert.diagnostics import Severity
from cnconvert.job import FileResult, Job, Status
from cnconvert.registry import readable_format


@flags.taking(flags.reading, flags.batch)
def command(
    context: typer.Context,
    inputs: flags.Inputs,
    source_format: flags.From = None,
    strict: flags.Strict = False,
    quiet: flags.Quiet = False,
    report: flags.Report = None,
) -> None:
    """Read files and report their faults, without writing anything.

    \b
    Examples:
      cnconvert check tune.cn
      cnconvert check --strict scores/    warnings fail too
    """
    several = flags.is_batch(context, inputs)
    with flags.usage(context):
        reader = readable_format(source_format) if source_format else None
        job = Job(reader, None, flags.options_of(context), describes=report is not None)
        flags.check_side_file("--report", report, inputs)
        if several and streams.STANDARD in inputs:
            raise ValueError("standard input is checked alone")
    if several:
        raise typer.Exit(_check_many(context, inputs, job))
    with streams.reporting(report) as add_row:
        result = convert_one(inputs[0], None, job, context.params["timeout"])
        _show(result, quiet, verdict=report != streams.STANDARD)
        add_row(result)
    raise typer.Exit(int(result.status is Status.FAILED))


def _check_many(context: typer.Context, inputs: list[str], job: Job) -> int:
    from cnconvert.cli.batch import needs_attention, progress, selection_of, show_summary, workers_of
    from cnconvert.corpora.batch.run import run_check

    quiet, report, started = context.params["quiet"], context.params["report"], time.perf_counter()

    def watch(result: FileResult, total: int) -> None:
        # In a folder, only what needs attention is listed.
        named = result.input in named_files
        if named or result.status is not Status.SKIPPED or any(map(needs_attention, result.diagnostics)):
            _show(result, quiet, verdict=named and report != streams.STANDARD)
        add_row(result)
        advance(total)

    named_files = {path for path in inputs if not os.path.isdir(path)}
    with streams.reporting(report) as add_row, progress(quiet or bool(named_files)) as advance:
        summary = run_check(selection_of(context.params, inputs), job, workers_of(context.params), watch)
    if not quiet:
        streams.show(job.unused_options(summary.formats))
        show_summary(summary, "read", time.perf_counter() - started)
    return int(summary.files[Status.FAILED] > 0)


def _show(result: FileResult, quiet: bool, verdict: bool) -> None:
    streams.show(result.diagnostics, quiet)
    if verdict and not quiet and result.status is Status.OK:
        faults = sum(found.severity is Severity.WARNING for found in result.diagnostics)
        state, notes = "readable, with faults" if faults else "ok", streams.counted(result.notes, "note")
        streams.emit(f"{streams.printable(result.input)}: {state} ({result.format}, {notes})\n")
