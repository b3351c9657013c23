"""The files that a corpus's table is streamed to."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Any, BinaryIO, get_type_hints

from cnconvert import files
from cnconvert.diagnostics import Diagnostic, Log
from cnconvert.tables.notes import NoteRow
from cnconvert.writers.csv import csv_lines

FILE_COLUMN = "file"
PARQUET_SUFFIXES = (".parquet", ".pq")
_ROWS_IN_A_GROUP = 65_536  # all that is held in memory, beside the file at hand


class CsvSink:
    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        file.write(files.encoded(csv_lines([(FILE_COLUMN, *NoteRow._fields)], Log())))

    def add(self, name: str, rows: list[NoteRow]) -> list[Diagnostic]:
        log = Log(name)
        self._file.write(files.encoded(csv_lines(((name, *row) for row in rows), log)))
        return log.diagnostics

    def close(self) -> None:
        self._file.flush()


class ParquetSink:
    def __init__(self, file: BinaryIO) -> None:
        import pyarrow
        from pyarrow import parquet

        types = {int: pyarrow.int64(), float: pyarrow.float64(), str: pyarrow.string()}
        columns = {FILE_COLUMN: str, **get_type_hints(NoteRow)}
        self._schema = pyarrow.schema([(name, types[kind]) for name, kind in columns.items()])
        self._writer = parquet.ParquetWriter(file, self._schema, compression="zstd")
        self._waiting: list[Any] = []
        self._waiting_rows = 0

    def add(self, name: str, rows: list[NoteRow]) -> list[Diagnostic]:
        import pyarrow

        columns = [[name] * len(rows), *zip(*rows, strict=True)]
        try:
            self._waiting.append(pyarrow.record_batch(columns, schema=self._schema))
        except UnicodeEncodeError:  # half of a surrogate pair, which JSON can spell
            self._waiting.append(pyarrow.record_batch(list(map(_encodable, columns)), schema=self._schema))
        self._waiting_rows += len(rows)
        if self._waiting_rows >= _ROWS_IN_A_GROUP:
            self._write_group()
        return []

    def close(self) -> None:
        try:
            self._write_group()
        finally:
            self._writer.close()

    def _write_group(self) -> None:
        import pyarrow

        waiting, self._waiting, self._waiting_rows = self._waiting, [], 0
        if waiting:
            self._writer.write_table(pyarrow.Table.from_batches(waiting))


Sink = CsvSink | ParquetSink


def _encodable(column: Any) -> list[object]:
    return [files.encoded(value) if isinstance(value, str) else value for value in column]


@contextmanager
def open_sink(target: Path | None) -> Iterator[Sink]:
    """The file appears when the block ends, whole. An error or an interruption leaves an earlier one as it was."""
    log = Log(str(target or "cnconvert"))
    is_parquet = target is not None and target.suffix.lower() in PARQUET_SUFFIXES
    if is_parquet and (sys.modules.get("pyarrow", True) is None or find_spec("pyarrow") is None):
        install = 'run `pip install ".[parquet]"` in a clone of cnconvert, or write a .csv file'
        log.fail("missing-extra", f"Parquet needs pyarrow: {install}")
    try:
        with files.replacing(target) if target else open(sys.stdout.fileno(), "wb", closefd=False) as file:
            sink: Sink = ParquetSink(file) if is_parquet else CsvSink(file)
            try:
                yield sink
            finally:
                sink.close()
    except BrokenPipeError:
        raise SystemExit(0) from None  # a reader that has stopped listening is no error
    except OSError as error:
        log.fail("cannot-write", f"cannot write the table: {error.strerror or error}")
