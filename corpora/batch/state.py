"""What an output folder remembers of the runs that wrote to it, for resuming."""

import hashlib
import json
import os
import re
import sqlite3
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from cnconvert import files
from cnconvert.corpora.batch.report import from_line, to_line
from cnconvert.corpora.batch.selection import STATE_NAME
from cnconvert.job import FileResult, Job, Status
from cnconvert.source import Source
from cnconvert.version import __version__

STATE_VERSION = 1

_SCHEMA = f"""
PRAGMA journal_mode = WAL;
PRAGMA synchronous = OFF;
CREATE TABLE IF NOT EXISTS conversions (target BLOB PRIMARY KEY, fingerprint TEXT, pages TEXT, result TEXT);
CREATE TABLE IF NOT EXISTS outputs (path BLOB PRIMARY KEY, digest TEXT);
CREATE TABLE IF NOT EXISTS origins (path BLOB PRIMARY KEY, source BLOB, target BLOB, by_part INTEGER);
CREATE INDEX IF NOT EXISTS by_source ON origins (source);
PRAGMA user_version = {STATE_VERSION};
"""
_LEFTOVER = re.compile(rf"\..*\.(\d{{1,9}})\.[0-9a-f]+{re.escape(files.TEMPORARY_SUFFIX)}", re.DOTALL)


def fingerprints(job: Job) -> Callable[[Source], str]:
    """An input's fingerprint changes with its bytes, its name, the formats, the options and cnconvert's version."""
    soundfont = job.options.soundfont
    stamp = soundfont.stat().st_mtime_ns if soundfont and os.path.isfile(soundfont) else None
    settings = ascii((__version__, job, stamp))
    return lambda source: _digest(f"{settings}{os.path.basename(source.name)!a}".encode()) + _digest(source.data)


class State:
    """An entry counts only while its files hold the bytes that were written, so losing one merely repeats work."""

    def __init__(self, folder: Path, by_part: bool) -> None:
        self._folder, self._by_part = folder, by_part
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

    def expect(self, source: str, target: Path, contents: dict[Path, bytes]) -> dict[Path, str]:
        """Call before saving, so that no kill can leave an output that a later run would take for an input.

        Returns the digests that `remember` takes.
        """
        digests = {path: _digest(data) for path, data in contents.items()}
        for path, digest in digests.items():
            self._run("INSERT OR REPLACE INTO outputs VALUES (?, ?)", self._name(path), digest)
            origin = (self._name(path), self._origin(source), self._name(target), self._by_part)
            self._run("INSERT OR REPLACE INTO origins VALUES (?, ?, ?, ?)", *origin)
        return digests

    def remember(self, target: Path, fingerprint: str, result: FileResult, digests: dict[Path, str]) -> None:
        names = json.dumps({path.name: digest for path, digest in digests.items()})
        statement = "INSERT OR REPLACE INTO conversions VALUES (?, ?, ?, ?)"
        self._run(statement, self._name(target), fingerprint, names, to_line(result))

    def wrote(self, path: str | Path) -> bool:
        """Whether a run wrote this file, and nobody has changed it since."""
        row = self._run("SELECT digest FROM outputs WHERE path = ?", self._name_within(path))
        return row is not None and row[0] == _file_digest(Path(path))

    def source_of(self, path: str) -> str | None:
        """The absolute path of the input that a run made this file from."""
        row = self._run("SELECT source FROM origins WHERE path = ?", self._name_within(path))
        return row and os.path.abspath(self._folder / os.fsdecode(row[0]))

    def superseded(self, source: str, target: Path, outputs: Collection[Path]) -> Iterator[Path]:
        """Unchanged files that `outputs` take the place of: those under the input's former name, and surplus pages."""
        query = "SELECT path, target FROM origins WHERE source = ? AND by_part = ?"
        rows, current = [], set(map(self._name, outputs))
        with suppress(sqlite3.Error):
            rows = self._database.execute(query, (self._origin(source), self._by_part)).fetchall()
        for row in (row for row in rows if row[0] not in current):
            path, former = (self._folder / os.fsdecode(name) for name in row)
            is_twin = (path.parent, former.suffix) == (target.parent, target.suffix)
            is_other_part = self._by_part and former == target
            if is_twin and not is_other_part and not path.is_symlink() and self.wrote(path):
                yield path

    def _origin(self, source: str) -> bytes:
        """Relative, so that the folders can move together."""
        try:
            return os.fsencode(os.path.relpath(source, self._folder))
        except ValueError:  # on another drive
            return os.fsencode(os.path.abspath(source))

    def _name_within(self, path: str | Path) -> bytes | None:
        real = os.path.realpath(path)
        return os.fsencode(real.removeprefix(self._real_folder)) if real.startswith(self._real_folder) else None

    def _name(self, path: Path) -> bytes:
        return os.fsencode(os.sep.join(path.parts[len(self._folder.parts) :]))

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
