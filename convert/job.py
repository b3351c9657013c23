"""One conversion from bytes to bytes, which ends in a result whatever goes wrong."""

import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from enum import Enum
from pathlib import Path
from typing import TYPE_CHECKING

from cnconvert.detect import detect
from cnconvert.diagnostics import ConversionError, Diagnostic, Log, Severity
from cnconvert.model import Score
from cnconvert.model.walk import count_notes
from cnconvert.options import Options
from cnconvert.pipeline import Write, collector_paused, read_source, reading_for, write_files, write_score
from cnconvert.registry import Format, Saved, format_named
from cnconvert.registry.format_options import note_unused
from cnconvert.source import Source

if TYPE_CHECKING:
    from cnconvert.tables.info import Info


class Status(Enum):
    OK = "ok"
    UNCHANGED = "unchanged"  # a resumed run found its output up to date
    SKIPPED = "skipped"  # not music
    FAILED = "failed"


@dataclass(slots=True)
class FileResult:
    """What became of one file."""

    input: str
    status: Status = Status.OK
    format: str | None = None  # the input's
    outputs: list[str] = field(default_factory=list)
    notes: int = 0
    seconds: float = 0.0
    diagnostics: list[Diagnostic] = field(default_factory=list)
    info: "Info | None" = None  # what the input is, if the run was asked


@dataclass(frozen=True, slots=True)
class Job:
    reader: Format | None  # None to detect it
    writer: Format | None  # None to check the input only
    options: Options
    describes: bool = field(default=False, repr=False)  # it changes no output, so --resume does not compare it

    def unused_options(self, input_formats: Iterable[str | None], file: str = "cnconvert") -> list[Diagnostic]:
        """A note for each option that a run had no use for, unless it read nothing."""
        log = Log(file)
        if readers := [entry for name in input_formats if name and (entry := format_named(name))]:
            note_unused(self.options, readers, [self.writer] if self.writer else [], log)
        return log.diagnostics


def attempt(source: Source, job: Job, write: Write = write_score) -> tuple[FileResult, Saved | None]:
    result, output = FileResult(source.name), None
    with recording(result) as log, collector_paused():
        output = _converted(source, job, write, result, log)
    return result, output


def _converted(source: Source, job: Job, write: Write, result: FileResult, log: Log) -> Saved | None:
    score = read_for(job, source, result, log)
    return write_files(score, job.writer, job.options, log, write) if job.writer else None


def read_for(job: Job, source: Source, result: FileResult, log: Log) -> Score:
    """Reads the job's input, and tells `result` what it is."""
    reader = job.reader or detect(source, log)
    result.format = reader.name
    score = read_source(source, reader, reading_for(job.writer, job.options) if job.writer else job.options, log)
    result.notes = count_notes(score)
    if job.describes:
        from cnconvert.tables.info import describe

        result.info = describe(score, job.options.limits)
    return score


@contextmanager
def recording(result: FileResult) -> Iterator[Log]:
    """Adds the block's time and diagnostics to `result`. An exception ends the block and fails the file."""
    log = Log(result.input)
    started = time.perf_counter()
    try:
        yield log
    except ConversionError as error:
        result.status = Status.FAILED
        result.diagnostics += error.diagnostics
    except Exception as error:
        result.status = Status.FAILED
        result.diagnostics += [*log.diagnostics, unexpected(error, result.input)]
    else:
        result.diagnostics += log.diagnostics
    result.seconds += time.perf_counter() - started


def unexpected(error: Exception, file: str = "") -> Diagnostic:
    """One line for an exception that nothing foresaw, with where it was raised."""
    if isinstance(error, MemoryError):
        return Diagnostic(Severity.ERROR, "out-of-memory", "out of memory", file)
    where, trace = "", error.__traceback__
    while trace:
        where = f" in {'/'.join(Path(trace.tb_frame.f_code.co_filename).parts[-2:])}, line {trace.tb_lineno}"
        trace = trace.tb_next
    message = f"internal error, please report it: {type(error).__name__}{where}: {str(error)[:200]}"
    return Diagnostic(Severity.ERROR, "internal", message, file)


def failure(file: str, code: str, message: str, seconds: float = 0.0) -> FileResult:
    return FileResult(
        file, Status.FAILED, seconds=seconds, diagnostics=[Diagnostic(Severity.ERROR, code, message, file)]
    )
