"""The list of a run's files, in order, each with an output name that no other file has.

It lives in a temporary SQLite database, so memory does not grow with the number of files.
"""

import os
import pickle
import sqlite3
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

from cnconvert.corpora.batch.selection import Found, skipped
from cnconvert.diagnostics import Log, Severity
from cnconvert.files import load
from cnconvert.job import FileResult, Status, recording
from cnconvert.options import Options
from cnconvert.source import Source

_SCHEMA = """
CREATE TABLE files (place BLOB PRIMARY KEY, name BLOB, wanted BLOB, source BLOB, found BLOB);
CREATE INDEX by_name ON files (name, place);
CREATE INDEX by_wanted ON files (wanted);
CREATE TABLE taken (key BLOB PRIMARY KEY) WITHOUT ROWID;
CREATE TABLE folders (path BLOB PRIMARY KEY) WITHOUT ROWID;
"""
_EARLIER_OUTPUT = skipped("earlier-output", "an earlier run wrote it; name it to convert it")


@dataclass(frozen=True, slots=True)
class Destination:
    folder: Path
    extension: str
    paged: bool  # `a.svg` may come out as `a-1.svg`, `a-2.svg`
    made_earlier: Callable[[str], bool]  # whether a file is an earlier run's output
    source_of: Callable[[str], str | None] = lambda path: None  # the absolute path that such an output was made from
    by_part: bool = False  # `a.cn` comes out as `a-Flute.cn`, `a-Oboe.cn`


class Plan:
    def __init__(self, database: sqlite3.Connection, files: Iterable[Found], destination: Destination | None) -> None:
        self._database = database
        self._destination = destination
        database.executescript(_SCHEMA)
        for found in files:
            self._add(found)
        self._skip_derived()
        self.total: int = database.execute("SELECT count(*) FROM files").fetchone()[0]

    def __iter__(self) -> Iterator[Found]:
        for (found,) in self._database.execute("SELECT found FROM files ORDER BY name, place"):
            yield pickle.loads(found)

    def output_folders(self) -> Iterator[str]:
        return (os.fsdecode(path) for (path,) in self._database.execute("SELECT path FROM folders"))

    def claim_output(self, found: Found) -> Path:
        """`a.cn` for `a.mid`; `a.mid.cn` if that is contested or an input; `a.mid~2.cn` if this is too."""
        assert self._destination
        folder, extension = self._destination.folder, self._destination.extension
        plain = self._plain_output(found)
        if self._is_free(plain, claimants=1) and not self._pages_clash(plain):
            return plain
        candidates = (folder / f"{found.name}{f'~{number}' if number > 1 else ''}{extension}" for number in count(1))
        chosen = next(path for path in candidates if self._is_free(path, claimants=0) and not self._pages_clash(path))
        self._take(chosen)
        return chosen

    def _add(self, found: Found) -> None:
        destination, wanted, source = self._destination, None, None
        made_earlier = destination is not None and destination.made_earlier(found.path)
        if destination and made_earlier and (found.path.endswith(destination.extension) or found.verdict):
            found = replace(found, verdict=_EARLIER_OUTPUT)
        elif destination:
            self._take(found.path)
            if found.chosen and found.verdict is None:
                plain = self._plain_output(found)
                wanted = _key(plain)
                source = destination.source_of(found.path) if made_earlier else None
                self._add_folders(plain, found.name.count("/") + 1)
        if found.chosen:
            place, name = os.fsencode(os.path.abspath(found.path)), os.fsencode(found.name)
            row = (place, name, wanted, source and os.fsencode(source), pickle.dumps(found))
            self._database.execute("INSERT OR IGNORE INTO files VALUES (?, ?, ?, ?, ?)", row)

    def _skip_derived(self) -> None:
        """An earlier output in another format is an input only if the file that it was made from is none."""
        self._database.create_function(
            "as_skipped", 1, lambda found: pickle.dumps(replace(pickle.loads(found), verdict=_EARLIER_OUTPUT))
        )
        self._database.execute(
            "UPDATE files SET wanted = NULL, found = as_skipped(found) WHERE source IN (SELECT place FROM files)"
        )

    def _add_folders(self, output: Path, depth: int) -> None:
        for folder in output.parents[:depth]:
            if not self._database.execute("INSERT OR IGNORE INTO folders VALUES (?)", (os.fsencode(folder),)).rowcount:
                break
            self._take(folder)

    def _plain_output(self, found: Found) -> Path:
        assert self._destination
        return self._destination.folder / (os.path.splitext(found.name)[0] + self._destination.extension)

    def _take(self, path: str | Path) -> None:
        self._database.execute("INSERT OR IGNORE INTO taken VALUES (?)", (_key(path),))

    def _is_free(self, path: Path, claimants: int) -> bool:
        query = """SELECT NOT EXISTS (SELECT 1 FROM taken WHERE key = ?1)
            AND NOT EXISTS (SELECT 1 FROM files WHERE wanted = ?1 LIMIT 1 OFFSET ?2)"""
        return bool(self._database.execute(query, (_key(path), claimants)).fetchone()[0])

    def _pages_clash(self, path: Path) -> bool:
        """Whether another file has a name that one of this output's pages or parts might get."""
        if not (self._destination and (self._destination.paged or self._destination.by_part)):
            return False
        stem, extension = os.path.splitext(_key(path))
        query = """SELECT wanted FROM files WHERE wanted >= ?1 AND wanted < ?2
            UNION ALL SELECT key FROM taken WHERE key >= ?1 AND key < ?2"""
        near = (key for (key,) in self._database.execute(query, (stem + b"-", stem + b".")) if key.endswith(extension))
        by_part = self._destination.by_part
        return any(by_part or key[len(stem) + 1 :].removesuffix(extension).isdigit() for key in near)


@contextmanager
def planned(files: Iterable[Found], destination: Destination | None = None) -> Iterator[Plan]:
    try:
        with closing(sqlite3.connect("")) as database:
            yield Plan(database, files, destination)
    except sqlite3.OperationalError as error:
        Log("cnconvert").fail("cannot-write", f"cannot keep the list of files in the temporary folder: {error}")


def opened(found: Found, options: Options) -> Source | FileResult:
    """The file's bytes, or the reason why there is nothing to do."""
    if found.verdict:
        status = Status.FAILED if found.verdict.severity is Severity.ERROR else Status.SKIPPED
        return FileResult(found.path, status, diagnostics=[replace(found.verdict, file=found.path)])
    result = FileResult(found.path)
    with recording(result) as log:
        return Source(load(Path(found.path), options.limits, log), found.path, Path(found.path), options.encoding)
    return result


def _key(path: str | Path) -> bytes:
    """The same for names that any common file system takes for the same, so a tree can be copied anywhere."""
    return unicodedata.normalize("NFC", os.path.realpath(path)).casefold().encode("utf-8", "surrogatepass")
