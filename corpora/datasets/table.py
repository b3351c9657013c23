"""Gathers the notes of many files into one table, a file at a time."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from cnconvert.corpora.batch.pool import Workers
from cnconvert.corpora.batch.run import Watcher, each_in_order, summarise
from cnconvert.corpora.batch.selection import Selection
from cnconvert.corpora.batch.summary import Summary
from cnconvert.corpora.datasets.sinks import Sink, open_sink
from cnconvert.job import FileResult, Job, read_for, recording
from cnconvert.pipeline import collector_paused, transformed
from cnconvert.source import Source
from cnconvert.tables.notes import NoteRow, note_rows


def write_table(selection: Selection, target: Path | None, job: Job, workers: Workers, watch: Watcher) -> Summary:
    """Parquet or CSV, by the name of `target`; CSV on standard output if it is None."""
    call = partial(tabulate, job=job)
    with each_in_order(selection, call, job.options, workers) as (results, total), open_sink(target) as sink:
        return summarise(_stored(results, sink), total, watch)


def tabulate(source: Source, job: Job) -> tuple[FileResult, list[NoteRow] | None]:
    result, rows = FileResult(source.name), None
    with recording(result) as log, collector_paused():
        score = transformed(read_for(job, source, result, log), job.options, log)
        if job.options.strict:
            log.stop_on_warnings()
        rows = note_rows(score)
    return result, rows


def _stored(results: Iterator[tuple[FileResult, list[NoteRow] | None]], sink: Sink) -> Iterator[FileResult]:
    for result, rows in results:
        if rows:
            # A file's name need not be valid Unicode, but a table's text must.
            result.diagnostics += sink.add(result.input.encode(errors="replace").decode(), rows)
        yield result
