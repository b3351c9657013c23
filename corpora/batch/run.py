"""Converting or checking many files."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from cnconvert import files
from cnconvert.corpora.batch.plan import Destination, Plan, opened, planned
from cnconvert.corpora.batch.pool import DEFAULT_TIMEOUT, Pool, Workers, refers_to_files
from cnconvert.corpora.batch.selection import PathName, Selection
from cnconvert.corpora.batch.state import State, fingerprints, remove_leftovers
from cnconvert.corpora.batch.summary import Summary
from cnconvert.corpora.batch.worker import Lost
from cnconvert.diagnostics import Diagnostic, Log, Severity
from cnconvert.job import FileResult, Job, Status, attempt, failure, recording
from cnconvert.model import Score
from cnconvert.options import Options
from cnconvert.pipeline import write_score
from cnconvert.registry import Format, Output, Saved, readable_format, writable_format
from cnconvert.registry.format_options import options_from
from cnconvert.source import Source

Watcher = Callable[[FileResult, int], object]  # gets each result, and the number of files in the run
_Attempt = tuple[FileResult, Saved | None]
_Made = TypeVar("_Made")
_MOST_WAITING = 32  # results that are held back for a slower file before them


@dataclass(frozen=True, slots=True)
class _Task:
    input: str
    target: Path
    fingerprint: str
    earlier: FileResult | None = None  # the output is up to date, and the input is read only to be described


def convert_batch(
    inputs: PathName | Iterable[PathName],
    folder: PathName,
    *,
    to: str = "counternote",
    format: str | None = None,
    include: str | Iterable[str] = (),
    exclude: str | Iterable[str] = (),
    jobs: int | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
    scheduler: str | None = None,
    resume: bool = False,
    on_result: Callable[[FileResult], object] | None = None,
    **options: Any,
) -> Summary:
    """Converts files and folders into `folder`, and calls `on_result` as each file ends.

    A file that fails raises nothing. ConversionError means that the run itself cannot go on.
    """
    reader = readable_format(format) if format else None
    job = Job(reader, writable_format(to), options_from(options), describes=on_result is not None)
    selection = Selection(inputs, include, exclude, format_given=bool(format))
    workers = Workers(jobs, timeout, scheduler)
    return run_batch(selection, Path(folder), job, workers, resume, lambda result, _: on_result and on_result(result))


def run_batch(selection: Selection, folder: Path, job: Job, workers: Workers, resume: bool, watch: Watcher) -> Summary:
    assert job.writer
    extension, named = job.writer.extensions[0], set(selection.paths)
    with Pool[_Task, _Attempt](workers) as pool:
        _make_folder(folder)
        with closing(State(folder, job.options.split_parts)) as state:

            def made_earlier(path: str) -> bool:
                return path not in named and state.wrote(path)

            destination = Destination(
                folder, extension, job.writer.paged, made_earlier, state.source_of, job.options.split_parts
            )
            with planned(selection.walk(folder), destination) as plan:
                for output_folder in plan.output_folders():
                    remove_leftovers(output_folder)
                return summarise(_converted(plan, job, pool, state, resume), plan.total, watch)


def run_check(selection: Selection, job: Job, workers: Workers, watch: Watcher) -> Summary:
    with each_in_order(selection, partial(attempt, job=job), job.options, workers) as (results, total):
        return summarise((result for result, _ in results), total, watch)


@contextmanager
def each_in_order(
    selection: Selection, call: Callable[[Source], tuple[FileResult, _Made | None]], options: Options, workers: Workers
) -> Iterator[tuple[Iterator[tuple[FileResult, _Made | None]], int]]:
    """Gives what `call` makes of each file on the workers, in the order of their names, and the number of files."""

    def results() -> Iterator[tuple[FileResult, _Made | None]]:
        waiting: dict[int, tuple[FileResult, _Made | None]] = {}
        given = 0
        for number, found in enumerate(plan):
            source = opened(found, options)
            if isinstance(source, FileResult):
                waiting[number] = source, None
            else:
                pool.submit((number, found.path), call, source, options)
            must_wait = len(waiting) >= _MOST_WAITING or number == plan.total - 1
            for (done, path), reply in pool.finished(everything=must_wait):
                waiting[done] = unpack(path, reply)
            while given in waiting:
                yield waiting.pop(given)
                given += 1

    with Pool[tuple[int, str], tuple[FileResult, _Made | None]](workers) as pool, planned(selection.walk()) as plan:
        yield results(), plan.total


def unpack(path: str, reply: tuple[FileResult, _Made | None] | Lost) -> tuple[FileResult, _Made | None]:
    return (failure(path, reply.code, reply.message, reply.seconds), None) if isinstance(reply, Lost) else reply


def summarise(results: Iterable[FileResult], total: int, watch: Watcher) -> Summary:
    summary = Summary()
    for result in results:
        summary.add(result)
        watch(result, total)
    return summary


def _converted(plan: Plan, job: Job, pool: Pool[_Task, _Attempt], state: State, resume: bool) -> Iterator[FileResult]:
    call, fingerprint = partial(attempt, job=job, write=_write_encoded), fingerprints(job)
    for found in plan:
        source = opened(found, job.options)
        if isinstance(source, FileResult):
            yield source
            continue
        task = _Task(found.path, plan.claim_output(found), fingerprint(source))
        if resume and not refers_to_files(source) and (earlier := state.recall(source, task.target, task.fingerprint)):
            _remove_superseded(earlier, task.target, state)
            if job.describes and not earlier.info:
                describe = partial(attempt, job=replace(job, writer=None))
                pool.submit(replace(task, earlier=earlier), describe, source, job.options)
            else:
                yield earlier
        else:
            pool.submit(task, call, source, job.options)
        yield from (_saved(done, reply, state) for done, reply in pool.finished())
    yield from (_saved(done, reply, state) for done, reply in pool.finished(everything=True))


def _write_encoded(score: Score, entry: Format, options: Options, log: Log) -> Output:
    """Text would be encoded and decoded on its way from the worker, and then encoded again."""
    output = write_score(score, entry, options, log)
    return files.encoded(output) if isinstance(output, str) else output


def _saved(task: _Task, reply: _Attempt | Lost, state: State) -> FileResult:
    """Only the parent writes, so a worker that dies leaves nothing behind, and needs no access to the folder."""
    result, output = unpack(task.input, reply)
    if task.earlier:
        return replace(task.earlier, info=result.info)
    if output is not None:
        digests = state.expect(task.input, task.target, files.laid_out(output, task.target))
        with recording(result) as log:
            result.outputs = [str(path) for path in files.save(output, task.target, log, Path(task.input))]
        if result.status is Status.OK:
            state.remember(task.target, task.fingerprint, result, digests)
            _remove_superseded(result, task.target, state)
    return result


def _remove_superseded(result: FileResult, target: Path, state: State) -> None:
    for path in state.superseded(result.input, target, set(map(Path, result.outputs))):
        with suppress(OSError):
            path.unlink()
            message = f"removed {path}, which an earlier run made from this file"
            result.diagnostics.append(Diagnostic(Severity.NOTE, "stale-output", message, result.input))


def _make_folder(folder: Path) -> None:
    log = Log(str(folder))
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        log.fail("cannot-write", f"cannot make the folder: {error.strerror or error}")
    if not os.access(folder, os.W_OK | os.X_OK):
        log.fail("cannot-write", "cannot write to the folder: Permission denied")
