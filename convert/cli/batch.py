"""What the commands that take many files share: their flags' meaning, the progress bar and the closing tables."""

import sys
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from cnconvert.cli import streams
from cnconvert.cli.streams import counted
from cnconvert.cli.tables import table
from cnconvert.corpora.batch.pool import DEFAULT_TIMEOUT, Workers
from cnconvert.corpora.batch.run import Watcher, run_batch
from cnconvert.corpora.batch.selection import Selection
from cnconvert.corpora.batch.summary import Summary, Tally
from cnconvert.diagnostics import Diagnostic, Severity
from cnconvert.job import FileResult, Job, Status

Given = Mapping[str, Any]  # the flags' values, by their parameters' names

_FILES_WITH_WARNINGS_SHOWN = 20
_COMMONEST = 10
_STATUS_NAMES = {Status.UNCHANGED: "unchanged", Status.SKIPPED: "skipped", Status.FAILED: "failed"}


def convert_many(given: Given, inputs: Sequence[str], folder: Path, job: Job) -> int:
    def run(selection: Selection, workers: Workers, watch: Watcher) -> Summary:
        try:
            return run_batch(selection, folder, job, workers, bool(given.get("resume")), watch)
        except KeyboardInterrupt:
            streams.say("Stopped. The same command with --resume completes the run.")
            raise

    return run_and_tell(given, inputs, job, run, "converted")


def run_and_tell(
    given: Given, inputs: Sequence[str], job: Job, run: Callable[[Selection, Workers, Watcher], Summary], done: str
) -> int:
    """Shows a run's faults as they come and its totals at the end, and returns the exit status."""
    quiet, started, warned = given["quiet"], time.perf_counter(), 0

    def watch(result: FileResult, total: int) -> None:
        nonlocal warned
        if result.status is Status.FAILED:
            streams.show(result.diagnostics, quiet=True)
        elif result.status is not Status.UNCHANGED and not quiet:
            warnings = [found for found in result.diagnostics if needs_attention(found)]
            warned += bool(warnings)
            if warned <= _FILES_WITH_WARNINGS_SHOWN:
                streams.show(warnings)
            elif warnings and warned == _FILES_WITH_WARNINGS_SHOWN + 1:
                streams.say("Further warnings are only counted; --report FILE lists them all.")
        add_row(result)
        advance(total)

    with streams.reporting(given.get("report")) as add_row, progress(quiet) as advance:
        summary = run(selection_of(given, inputs), workers_of(given), watch)
    if not quiet:
        streams.show(job.unused_options(summary.formats))
        show_summary(summary, done, time.perf_counter() - started)
    return int(summary.files[Status.FAILED] > 0)


def needs_attention(found: Diagnostic) -> bool:
    """Of a batch's notes, only the reason for skipping what may be music is worth a line."""
    return found.severity is Severity.WARNING or found.code == "foreign-format"


def selection_of(given: Given, inputs: Sequence[str]) -> Selection:
    return Selection(
        inputs,
        given.get("include") or (),
        given.get("exclude") or (),
        format_given=bool(given.get("source_format")),
        ignored=[given[name] for name in ("report", "baseline", "save_baseline", "table") if given.get(name)],
    )


def workers_of(given: Given) -> Workers:
    timeout = given.get("timeout")
    timeout = DEFAULT_TIMEOUT if timeout is None else timeout
    return Workers(given.get("jobs"), timeout, given.get("scheduler"), may_fork=True)


@contextmanager
def progress(quiet: bool) -> Iterator[Callable[[int], None]]:
    """Gives a function to call for each file, with the number of files. Draws only on a terminal."""
    if quiet or not streams.is_terminal(sys.stderr):
        yield lambda total: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    columns = (BarColumn(), MofNCompleteColumn(), "files", TimeRemainingColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("", total=None)
        yield lambda total: bar.update(task, total=total, advance=1)


def show_summary(summary: Summary, done: str, seconds: float) -> None:
    counts = {done: summary.files[Status.OK]} | {name: summary.files[status] for status, name in _STATUS_NAMES.items()}
    rows = [(name, f"{number:,}") for name, number in counts.items() if number or name != "unchanged"]
    total = counted(summary.files.total(), "file")
    streams.say(f"{total}, {counted(summary.notes, 'note')}, {seconds:.1f} s")
    streams.say(table(sys.stderr, ("", ""), rows, "<>"))
    _show_commonest("Commonest losses and warnings", summary.losses)
    _show_commonest("Skipped", summary.skips)
    _show_commonest("Failures", summary.failures)


def _show_commonest(title: str, tallies: dict[str, Tally]) -> None:
    ranked = sorted(tallies.items(), key=lambda item: (-item[1].files, -item[1].times, item[0]))
    rows = [(code, f"{tally.files:,}", f"{tally.times:,}", tally.example) for code, tally in ranked[:_COMMONEST]]
    if rows:
        streams.say("\n" + table(sys.stderr, (title, "Files", "Times", "For example"), rows, "<>>"))
    if len(ranked) > len(rows):
        streams.say(f"and {counted(len(ranked) - len(rows), 'more kind')}")
