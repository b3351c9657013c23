"""The document that the editor starts on."""

import os
from dataclasses import dataclass, field, replace
from pathlib import Path

from cnconvert import files
from cnconvert.detect import detect
from cnconvert.diagnostics import ConversionError, Diagnostic, Log
from cnconvert.editor.assets import page_text
from cnconvert.editor.folder import EXTENSION, Folder, numbered_name
from cnconvert.options import Options
from cnconvert.pipeline import read_source, write_score
from cnconvert.registry import BUILT_IN, Format, format_of_extension
from cnconvert.source import Source


@dataclass(slots=True)
class Document:
    folder: Folder
    name: str
    usual_name: str  # which it would have if no file had it: the same each time that the command is run
    opening: str = ""  # the text to start on while there is no file
    origin: str = ""  # the name of the file that it was converted from
    is_example: bool = False
    is_named_by_user: bool = False
    diagnostics: list[Diagnostic] = field(default_factory=list)  # of that conversion

    @property
    def path(self) -> Path:
        return self.folder.path / self.name


def open_document(path: Path | None, options: Options) -> Document:
    """A score in another format is converted, and gets a new file beside it. Raises ConversionError."""
    if path is None:
        folder = Folder(Path(), options)
        return Document(folder, folder.unused_name(""), numbered_name(""), page_text("example.cn"), is_example=True)
    log = Log(str(path))
    own = Document(Folder(path.parent, options, path.name), path.name, path.name, is_named_by_user=True)
    if not os.path.exists(path):
        named = format_of_extension(path.suffix)
        if named and EXTENSION not in named.extensions:
            log.fail("cannot-read", f"there is no such file; a new one is Counternote, so name it {path.stem}.cn")
        if not os.path.isdir(path.parent):
            log.fail("cannot-write", f"there is no folder {path.parent}")
        return replace(own, opening=page_text("melody.cn"), is_example=True)
    if not path.is_file():
        log.fail("cannot-read", "the editor opens a file, which this is not")
    source = Source(files.load(path, options.limits, log), str(path), path, options.encoding)
    if is_counternote(source):
        source.text(log)
        return own
    text, folder = converted(source, None, options, log), Folder(path.parent, options)
    diagnostics = [replace(found, file=path.name) for found in log.diagnostics]
    name = folder.unused_name(path.name)
    return Document(folder, name, numbered_name(path.name), text, path.name, diagnostics=diagnostics)


def is_counternote(source: Source) -> bool:
    """Also a text that is still empty or broken, if it has the name for it."""
    try:
        return EXTENSION in detect(source, Log()).extensions
    except ConversionError:
        return not source.data.strip() or (source.name.lower().endswith(EXTENSION) and b"\0" not in source.data)


def converted(source: Source, entry: Format | None, options: Options, log: Log) -> str:
    return str(write_score(read_source(source, entry, options, log), BUILT_IN["counternote"], options, log))
