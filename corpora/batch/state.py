"""What an output folder remembers of the runs that wrote to it, for resuming."""

import hashlib
import json
import os
import re
import sqlite3
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from cnconvert import files
from cnconvert.corpora.batch.report import from_line, to_line
from cnconvert.corpora.batch.selection import STATE_NAME
from cnconvert.job import FileResult, Job, Status
from cnconvert.registry import Output
from cnconvert.source import Source
from cnconvert.version import __version__

STATE_VERSION = 1

_SCHEMA = f"""
PRAGMA journal_mode = WAL;
PRAGMA synchronous = OFF;
CREATE TABLE IF NOT EXISTS conversions (target BLOB PRIMARY KEY, fingerprint TEXT, pages TEXT, result TEXT);
CREATE TABLE IF NOT EXISTS outputs (path BLOB PRIMARY KEY, digest TEXT);
PRAGMA user_version = {STATE_VERSION};
"""
_LEFTOVER = re.compile(rf"\..*\.(\d{{1,9}})\.[0-9a-f]+{re.escape(files.TEMPORARY_SUFFIX)}", re.DOTALL)


def fingerprint(source: Source, job: Job) -> str:
    """Changes with the input, its name, the formats, the options and cnconvert's version."""
    soundfont = job.options.soundfont
    stamp = soundfont.stat().st_mtime_ns if soundfont and os.path.isfile(soundfont) else None
    settings = ascii((__version__, job, stamp, os.path.basename(source.name)))
    return _digest(settings.encode()) + _digest(source.data)


class State:
    """An entry counts only while its files hold the bytes that were written, so losing one merely repeats work."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._real_folder = os.path.join(os.path.realpath(folder), "")
        self._database = _connect(folder / STATE_NAME)

    def close(self) -> None:
        self._database.close()

    def recall(self, source: Source, target: Path, fingerprint: str) -> FileResult | None:
        """The earlier result, if it is still good."""
        query = "SELECT pages, result FROM conversions WHERE target = ? AND fingerprint = ?"
        row = self._run(query, self._name(target), fingerprint)
        if row is None:
            return None
        pages = {target.with_name(name): digest for name, digest in json.loads(row[0]).items()}
        if any(_file_digest(path) != digest for path, digest in pages.items()):
            return None
        result = from_line(row[1], source.name)
        return replace(result, status=Status.UNCHANGED, outputs=list(map(str, pages)), seconds=0.0)

    def expect(self, target: Path, output: Output) -> None:
        """Call before saving, so that no kill can leave an output that a later run would take for an input."""
        if not isinstance(output, list):
            self._note_output(target, _digest(files.encoded(output)))

    def remember(self, target: Path, fingerprint: str, result: FileResult, output: Output) -> None:
        pages: list[str | bytes] = [*output] if isinstance(output, list) else [output]
        digests = {Path(path): _digest(files.encoded(page)) for path, page in zip(result.outputs, pages, strict=False)}
        if isinstance(output, list):
            for path, digest in digests.items():
                self._note_output(path, digest)
        names = json.dumps({path.name: digest for path, digest in digests.items()})
        statement = "INSERT OR REPLACE INTO conversions VALUES (?, ?, ?, ?)"
        self._run(statement, self._name(target), fingerprint, names, to_line(result))

    def wrote(self, path: str) -> bool:
        """Whether a run wrote this file, and nobody has changed it since."""
        real = os.path.realpath(path)
        if not real.startswith(self._real_folder):
            return False
        row = self._run("SELECT digest FROM outputs WHERE path = ?", os.fsencode(real.removeprefix(self._real_folder)))
        return row is not None and row[0] == _file_digest(Path(path))

    def _note_output(self, path: Path, digest: str) -> None:
        self._run("INSERT OR REPLACE INTO outputs VALUES (?, ?)", self._name(path), digest)

    def _name(self, path: Path) -> bytes:
        return os.fsencode(path.relative_to(self._folder))

    def _run(self, statement: str, *values: object) -> Any:
        with suppress(sqlite3.Error):
            return self._database.execute(statement, values).fetchone()
        return None


def remove_leftovers(folder: str) -> None:
    """Deletes the temporary files of runs that were killed while writing. Those of a live run stay."""
    with suppress(OSError), os.scandir(folder) as entries:
        for entry in entries:
            if (match := _LEFTOVER.fullmatch(entry.name)) and not _is_running(int(match[1])):
                with suppress(OSError):
                    os.unlink(entry.path)


def _is_running(process: int) -> bool:
    if os.name != "posix" or process in (0, os.getpid()):
        return False  # Windows refuses to delete a file that is open
    try:
        os.kill(process, 0)
    except OSError as error:
        return isinstance(error, PermissionError)
    return True


def _connect(path: Path) -> sqlite3.Connection:
    """Starts afresh if the file is damaged or of another version, and keeps nothing where SQLite cannot work."""
    for _ in range(2):
        database = None
        try:
            database = sqlite3.connect(path.absolute(), isolation_level=None)
            if database.execute("PRAGMA user_version").fetchone()[0] not in (0, STATE_VERSION):
                raise sqlite3.DatabaseError("another version")
            database.executescript(_SCHEMA)
            return database
        except sqlite3.DatabaseError as error:
            if database:
                database.close()
            if isinstance(error, sqlite3.OperationalError):
                break
            with suppress(OSError):
                path.unlink()
    return sqlite3.connect("")


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _file_digest(path: Path) -> str | None:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None
