"""The one folder that the editor reads and writes in. The page knows its files by name, never by path."""

import hashlib
import os
import re
from contextlib import suppress
from itertools import count
from pathlib import Path, PurePath
from threading import Lock
from typing import NamedTuple

from cnconvert import files
from cnconvert.diagnostics import Log
from cnconvert.options import Options
from cnconvert.source import Source

EXTENSION = ".cn"
NO_FILE = ""  # in place of a version
_NOT_IN_A_NAME = re.compile(r"[/\\\x00-\x1f\ud800-\udc7f]" + "|:" * (os.name == "nt"))


class OnDisk(NamedTuple):
    version: str  # changes with the file's bytes
    data: bytes


class Folder:
    def __init__(self, path: Path, options: Options, given_name: str = "") -> None:
        """The file that the command was given may have any name, and may be a link."""
        self.path, self._options, self._given_name = path, options, given_name
        self._saving = Lock()

    def on_disk(self, name: str, log: Log) -> OnDisk:
        path = self._path_of(name, log)
        if not os.path.exists(path):
            return OnDisk(NO_FILE, b"")
        data = files.load(path, self._options.limits, log)
        return OnDisk(_version(data), data)

    def text_of(self, found: OnDisk, log: Log) -> str:
        # What the editor saves is UTF-8, whatever the file was in at first.
        encoding = None if self._options.encoding and _is_utf8(found.data) else self._options.encoding
        return Source(found.data, encoding=encoding).text(log)

    def save(self, name: str, text: str, version: str, log: Log) -> str | None:
        """Returns the new version; or None, with nothing written, if a file is there that is not at `version`."""
        with self._saving:
            path, found = self._path_of(name, log), self.on_disk(name, log)
            if found.version not in (version, NO_FILE):
                return None
            if found.version != NO_FILE and not os.access(path, os.W_OK):
                log.fail("cannot-write", f"{path} is read-only")
            data = files.encoded(text.replace("\n", "\r\n") if b"\r\n" in found.data else text)
            files.save(data, path, log)
            return _version(data)

    def pieces(self) -> list[str]:
        """The names of its Counternote files, the last changed first."""
        times = {}
        for name in self.names():
            with suppress(OSError):
                if self._is_own(name) and (self.path / name).is_file():
                    times[name] = (self.path / name).stat().st_mtime
        return sorted(times, key=lambda name: (-times[name], name))

    def names(self) -> list[str]:
        try:
            return os.listdir(self.path)
        except OSError:
            return []

    def unused_name(self, source_name: str) -> str:
        """`song.cn` for `song.mxl`, or if that is taken, `song-2.cn`."""
        names = (numbered_name(source_name, number) for number in count(1))
        return next(name for name in names if not os.path.lexists(self.path / name))

    def _is_own(self, name: str) -> bool:
        if name and name == self._given_name:
            return True
        if not name.lower().endswith(EXTENSION) or _NOT_IN_A_NAME.search(name):
            return False
        return os.path.dirname(os.path.realpath(self.path / name)) == os.path.realpath(self.path)

    def _path_of(self, name: str, log: Log) -> Path:
        path = self.path / name
        if not self._is_own(name):
            log.fail("cannot-write", f"the editor keeps to `{EXTENSION}` files in {self.path.absolute()}")
        if os.path.exists(path) and not os.path.isfile(path):
            log.fail("cannot-write", f"{name} is not a file")
        return path


def numbered_name(source_name: str, number: int = 1) -> str:
    stem = _NOT_IN_A_NAME.sub("_", PurePath(source_name).stem) or "untitled"
    return f"{stem}-{number}{EXTENSION}" if number > 1 else stem + EXTENSION


def _is_utf8(data: bytes) -> bool:
    return b"\0" not in data and data.decode(errors="ignore").encode() == data


def _version(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
