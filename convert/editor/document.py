"""The one file that the editor may write."""

import hashlib
import os
from dataclasses import dataclass, field, replace
from importlib.resources import files as resources
from itertools import count
from pathlib import Path
from threading import Lock
from typing import NamedTuple

from cnconvert import files
from cnconvert.detect import detect
from cnconvert.diagnostics import ConversionError, Diagnostic, Log
from cnconvert.options import Options
from cnconvert.pipeline import read_source, write_score
from cnconvert.registry import BUILT_IN, format_of_extension
from cnconvert.source import Source

_EXTENSION = ".cn"
NO_FILE = ""  # in place of a version


class OnDisk(NamedTuple):
    version: str  # changes with the file's bytes
    data: bytes


@dataclass(slots=True)
class Document:
    path: Path
    options: Options
    opening: str = ""  # the text to start on while there is no file
    origin: str = ""  # the name of the file that it was converted from
    is_example: bool = False
    diagnostics: list[Diagnostic] = field(default_factory=list)  # of that conversion
    _saving: Lock = field(default_factory=Lock)

    def on_disk(self, log: Log) -> OnDisk:
        if not os.path.exists(self.path):
            return OnDisk(NO_FILE, b"")
        data = files.load(self.path, self.options.limits, log)
        return OnDisk(_version(data), data)

    def text_of(self, found: OnDisk, log: Log) -> str:
        # What the editor saves is UTF-8, whatever the file was in at first.
        encoding = None if self.options.encoding and _is_utf8(found.data) else self.options.encoding
        return Source(found.data, encoding=encoding).text(log)

    def save(self, text: str, version: str, log: Log) -> str | None:
        """Returns the new version; or None, with nothing written, if the file is no longer at `version`."""
        with self._saving:
            found = self.on_disk(log)
            if found.version not in (version, NO_FILE):
                return None
            if found.version != NO_FILE and not os.access(self.path, os.W_OK):
                log.fail("cannot-write", f"{self.path} is read-only")
            data = files.encoded(text.replace("\n", "\r\n") if b"\r\n" in found.data else text)
            files.save(data, self.path, log)
            return _version(data)


def _is_utf8(data: bytes) -> bool:
    return b"\0" not in data and data.decode(errors="ignore").encode() == data


def _version(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def open_document(path: Path | None, options: Options) -> Document:
    """A score in another format is converted, and gets a new file beside it. Raises ConversionError."""
    if path is None:
        return Document(_unused_name(Path("untitled")), options, _page_text("example.cn"), is_example=True)
    log = Log(str(path))
    if not os.path.exists(path):
        named = format_of_extension(path.suffix)
        if named and _EXTENSION not in named.extensions:
            log.fail("cannot-read", f"there is no such file; a new one is Counternote, so name it {path.stem}.cn")
        if not os.path.isdir(path.parent):
            log.fail("cannot-write", f"there is no folder {path.parent}")
        return Document(path, options, _page_text("new.cn"), is_example=True)
    if not path.is_file():
        log.fail("cannot-read", "the editor opens a file, which this is not")
    source = Source(files.load(path, options.limits, log), str(path), path, options.encoding)
    if is_counternote(source):
        source.text(log)
        return Document(path, options)
    text = converted(source, options, log)
    diagnostics = [replace(found, file=path.name) for found in log.diagnostics]
    return Document(_unused_name(path), options, text, path.name, diagnostics=diagnostics)


def is_counternote(source: Source) -> bool:
    """Also a text that is still empty or broken, if it has the name for it."""
    try:
        return _EXTENSION in detect(source, Log()).extensions
    except ConversionError:
        return not source.data.strip() or (source.name.lower().endswith(_EXTENSION) and b"\0" not in source.data)


def converted(source: Source, options: Options, log: Log) -> str:
    return str(write_score(read_source(source, None, options, log), BUILT_IN["counternote"], options, log))


def _unused_name(beside: Path) -> Path:
    names = (beside.with_name(beside.stem + f"-{number}" * (number > 1) + _EXTENSION) for number in count(1))
    return next(name for name in names if not os.path.lexists(name))


def _page_text(name: str) -> str:
    return resources("cnconvert.editor.page").joinpath(name).read_text(encoding="utf-8")
