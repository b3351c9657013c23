"""The table of formats. A reader or writer is imported when it is first used."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from typing import cast

from cnconvert.diagnostics import Log
from cnconvert.model import Score
from cnconvert.options import Options
from cnconvert.source import Source

Output = str | bytes | list[str]  # a list has one text for each page
Reader = Callable[[Source, Options, Log], Score]
Writer = Callable[[Score, Options, Log], Output]


@dataclass(frozen=True, slots=True)
class Format:
    name: str
    extensions: tuple[str, ...]  # output gets the first
    description: str
    reader: str | None = None  # "module:function"
    writer: str | None = None

    @property
    def readable(self) -> bool:
        return self.reader is not None

    @property
    def writable(self) -> bool:
        return self.writer is not None


def _own(name: str, extensions: str, description: str, package: str, sides: str = "rw", suffix: str = "") -> Format:
    reader = f"cnconvert.readers.{package}:read{suffix}" if "r" in sides else None
    writer = f"cnconvert.writers.{package}:write{suffix}" if "w" in sides else None
    return Format(name, tuple(extensions.split()), description, reader, writer)


BUILT_IN = {
    entry.name: entry
    for entry in (
        _own("counternote", ".cn", "Counternote 0.9.0; reads any version", "counternote"),
        _own("counternote-0.8", ".cn", "Counternote 0.8.0", "counternote", suffix="_0_8"),
        _own("counternote-0.9", ".cn", "Counternote 0.9.0, whatever the text says", "counternote", suffix="_0_9"),
        _own("counternote-0.10", ".cn", "Counternote 0.10.3", "counternote", suffix="_0_10"),
        _own("musicxml", ".musicxml .xml", "MusicXML: reads 1.0 to 4.0, writes 4.0", "musicxml"),
        Format(
            "mxl",
            (".mxl",),
            "compressed MusicXML",
            "cnconvert.readers.musicxml:read",
            "cnconvert.writers.musicxml:write_mxl",
        ),
        _own("midi", ".mid .midi .kar .rmi", "Standard MIDI File", "midi"),
        _own("tnote", ".tnote", "tnote", "tnote"),
        _own("hnn", ".hkn", "Harken Numeric Notation, as JSON; reads bare measures too", "hnn"),
        Format(
            "hnn-bare",
            (".hnn",),
            "Harken Numeric Notation, as bare measures",
            "cnconvert.readers.hnn:read",
            "cnconvert.writers.hnn:write_bare",
        ),
        _own("tenuto", ".ten", "Tenuto 2.0", "tenuto"),
        _own("json", ".json", "cnconvert's event IR", "json"),
        _own("abc", ".abc", "ABC, through music21", "music21", "r", "_abc"),
        _own("kern", ".krn", "Humdrum **kern, through music21", "music21", "r", "_kern"),
        _own("mei", ".mei", "MEI, through music21", "music21", "r", "_mei"),
        _own("html", ".html .htm", "a page that shows and plays the score", "html", "w"),
        _own("svg", ".svg", "staff notation, a file a page", "svg", "w"),
        _own("wav", ".wav", "an audio preview", "wav", "w"),
    )
}


@cache
def _plugins() -> dict[str, Format]:
    # Scanning installed packages is slow, so built-in names are answered without it.
    from importlib.metadata import entry_points

    readers, writers = (
        {point.name.lower(): point.value for point in entry_points(group=f"cnconvert.{side}")}
        for side in ("readers", "writers")
    )
    return {
        name: Format(name, (f".{name}",), "plugin", readers.get(name), writers.get(name))
        for name in sorted(readers.keys() | writers.keys())
        if name not in BUILT_IN
    }


def formats() -> list[Format]:
    """Every format, the plugins last."""
    return [*BUILT_IN.values(), *_plugins().values()]


def format_of_extension(extension: str) -> Format | None:
    extension = extension.lower()
    own = next((entry for entry in BUILT_IN.values() if extension in entry.extensions), None)
    return own or (_plugins().get(extension[1:]) if extension else None)


def readable_format(name: str) -> Format:
    """Raises ValueError if there is no reader of that name."""
    return _named(name, "read", lambda entry: entry.readable)


def writable_format(name: str) -> Format:
    """Raises ValueError if there is no writer of that name."""
    return _named(name, "write", lambda entry: entry.writable)


def _named(name: str, verb: str, able: Callable[[Format], bool]) -> Format:
    name = name.lower()
    entry = BUILT_IN.get(name) or _plugins().get(name) or format_of_extension(f".{name}")
    if entry is None or not able(entry):
        choices = ", ".join(entry.name for entry in formats() if able(entry))
        raise ValueError(f"cannot {verb} the format {name!r}; choose from {choices}")
    return entry


def load_reader(entry: Format, log: Log) -> Reader:
    return cast(Reader, _load(entry.name, entry.reader, log))


def load_writer(entry: Format, log: Log) -> Writer:
    return cast(Writer, _load(entry.name, entry.writer, log))


def _load(name: str, target: str | None, log: Log) -> object:
    module, _, attributes = (target or "").partition(":")
    try:
        found: object = import_module(module)
        for attribute in attributes.split("."):
            found = getattr(found, attribute)
    except (ImportError, AttributeError) as error:
        log.fail("plugin", f"the format {name} cannot be loaded: {error}")
    return found
