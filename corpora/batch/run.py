"""Converting or checking many files."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from cnconvert import files
from cnconvert.corpora.batch.plan import Destination, Plan, opened, planned
from cnconvert.corpora.batch.pool import DEFAULT_TIMEOUT, Pool, Workers, refers_to_files
from cnconvert.corpora.batch.selection import PathName, Selection
from cnconvert.corpora.batch.state import State, fingerprints, remove_leftovers
from cnconvert.corpora.batch.summary import Summary
from cnconvert.corpora.batch.worker import Lost
from cnconvert.diagnostics import Diagnostic, Log, Severity
from cnconvert.job import FileResult, Job, Status, attempt, failure, recording
from cnconvert.registry import Saved, readable_format, writable_format
from cnconvert.registry.format_options import options_from

Watcher = Callable[[FileResult, int], object]  # gets each result, and the number of files in the run
_Attempt = tuple[FileResult, Saved | None]


@dataclass(frozen=True, slots=True)
class _Task:
    input: str
    target: Path
    fingerprint: str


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
    job = Job(readable_format(format) if format else None, writable_format(to), options_from(options))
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
                return _summarise(_converted(plan, job, pool, state, resume), plan.total, watch)


def run_check(selection: Selection, job: Job, workers: Workers, watch: Watcher) -> Summary:
    with Pool[str, _Attempt](workers) as pool, planned(selection.walk()) as plan:
        return _summarise(_checked(plan, job, pool), plan.total, watch)


def unpack(path: str, reply: _Attempt | Lost) -> _Attempt:
    return (failure(path, reply.code, reply.message, reply.seconds), None) if isinstance(reply, Lost) else reply


def _summarise(results: Iterable[FileResult], total: int, watch: Watcher) -> Summary:
    summary = Summary()
    for result in results:
        summary.add(result)
        watch(result, total)
    return summary


def _converted(plan: Plan, job: Job, pool: Pool[_Task, _Attempt], state: State, resume: bool) -> Iterator[FileResult]:
    call, fingerprint = partial(attempt, job=job), fingerprints(job)
    for found in plan:
        source = opened(found, job.options)
        if isinstance(source, FileResult):
            yield source
            continue
        task = _Task(found.path, plan.claim_output(found), fingerprint(source))
        if resume and not refers_to_files(source) and (earlier := state.recall(source, task.target, task.fingerprint)):
            _remove_superseded(earlier, task.target, state)
            yield earlier
        else:
            pool.submit(task, call, source, job.options)
        yield from (_saved(done, reply, state) for done, reply in pool.finished())
    yield from (_saved(done, reply, state) for done, reply in pool.finished(everything=True))


def _saved(task: _Task, reply: _Attempt | Lost, state: State) -> FileResult:
    """Only the parent writes, so a worker that dies leaves nothing behind, and needs no access to the folder."""
    result, output = unpack(task.input, reply)
    if output is not None:
        contents = files.laid_out(output, task.target)
        state.expect(task.input, task.target, contents)
        with recording(result) as log:
            result.outputs = [str(path) for path in files.save(output, task.target, log, Path(task.input))]
        if result.status is Status.OK:
            state.remember(task.target, task.fingerprint, result, contents)
            _remove_superseded(result, task.target, state)
    return result


def _remove_superseded(result: FileResult, target: Path, state: State) -> None:
    for path in state.superseded(result.input, target, set(map(Path, result.outputs))):
        with suppress(OSError):
            path.unlink()
            message = f"removed {path}, which an earlier run made from this file"
            result.diagnostics.append(Diagnostic(Severity.NOTE, "stale-output", message, result.input))


def _checked(plan: Plan, job: Job, pool: Pool[str, _Attempt]) -> Iterator[FileResult]:
    call = partial(attempt, job=job)
    for found in plan:
        source = opened(found, job.options)
        if isinstance(source, FileResult):
            yield source
        else:
            pool.submit(found.path, call, source, job.options)
        yield from (unpack(path, reply)[0] for path, reply in pool.finished())
    yield from (unpack(path, reply)[0] for path, reply in pool.finished(everything=True))


def _make_folder(folder: Path) -> None:
    log = Log(str(folder))
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        log.fail("cannot-write", f"cannot make the folder: {error.strerror or error}")
    if not os.access(folder, os.W_OK | os.X_OK):
        log.fail("cannot-write", "cannot write to the folder: Permission denied")
