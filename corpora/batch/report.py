"""The report of a run: JSON Lines, a row a file."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

from cnconvert.diagnostics import Diagnostic, Log, Place, Severity
from cnconvert.job import FileResult, Status

if TYPE_CHECKING:
    from cnconvert.tables.info import Info

REPORT_VERSION = 1


def to_line(result: FileResult) -> str:
    """ASCII, so that a file name that is not valid UTF-8 survives."""
    row = {
        "version": REPORT_VERSION,
        "input": result.input,
        "status": result.status.value,
        "format": result.format,
        "outputs": result.outputs,
        "notes": result.notes,
        **(asdict(result.info) if result.info else {}),
        "seconds": round(result.seconds, 4),
        "diagnostics": [_diagnostic_row(found) for found in result.diagnostics],
    }
    return json.dumps(row) + "\n"


def from_line(line: str, file: str) -> FileResult:
    """The result that `to_line` wrote, for an input that now goes by the name `file`."""
    row = json.loads(line)
    diagnostics = [
        Diagnostic(
            Severity(found["severity"]),
            found["code"],
            found["message"],
            file,
            Place(found["line"], found["column"], found["bar"], found["part"] or ""),
            found["count"],
        )
        for found in row["diagnostics"]
    ]
    info = _info(row) if "fingerprint" in row else None
    status = Status(row["status"])
    return FileResult(file, status, row["format"], row["outputs"], row["notes"], row["seconds"], diagnostics, info)


def _info(row: dict[str, Any]) -> "Info":
    from cnconvert.tables.info import Info, PartInfo

    values = {field.name: row[field.name] for field in fields(Info)}
    values["parts"] = tuple(PartInfo(**part) for part in row["parts"])
    return Info(**values)


@contextmanager
def open_report(path: Path) -> Iterator[Callable[[FileResult], None]]:
    """Gives a function that adds a row. Rows are flushed one by one, so a killed run leaves whole ones."""

    def fail(error: OSError) -> NoReturn:
        Log(str(path)).fail("cannot-write", f"cannot write the report: {error.strerror or error}")

    def add(result: FileResult) -> None:
        try:
            file.write(to_line(result))
            file.flush()
        except OSError as error:
            fail(error)

    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        file = path.open("w", encoding="ascii", newline="\n")
    except OSError as error:
        fail(error)
    try:
        yield add
    finally:
        with suppress(OSError):
            file.close()


def _diagnostic_row(found: Diagnostic) -> dict[str, Any]:
    return {
        "severity": found.severity.value,
        "code": found.code,
        "message": found.message,
        "count": found.count,
        "line": found.place.line,
        "column": found.place.column,
        "bar": found.place.bar,
        "part": found.place.part or None,
    }
