"""Finds formats by name or extension. A reader or writer is imported when it is first used."""

from collections.abc import Callable, Iterator
from functools import cache
from importlib import import_module
from typing import cast

from cnconvert.diagnostics import Log
from cnconvert.model import Score
from cnconvert.options import Options
from cnconvert.registry.entries import ENTRIES
from cnconvert.registry.format import Format as Format
from cnconvert.source import Source

Output = str | bytes | list[str] | list[bytes]  # a list has one for each page
Saved = Output | dict[str, Output]  # a dict has the output of each part, by its name
Reader = Callable[[Source, Options, Log], Score]
Writer = Callable[[Score, Options, Log], Output]

BUILT_IN = {entry.name: entry for entry in ENTRIES}


@cache
def _plugins() -> dict[str, Format]:
    from cnconvert.registry.plugins import installed_formats

    found: dict[str, Format] = {}
    for entry in installed_formats():
        found.setdefault(entry.name.lower(), entry)
    return {name: entry for name, entry in found.items() if name not in BUILT_IN}


def each_format() -> Iterator[Format]:
    """Scanning installed packages is slow, so it is done only for a caller that gets past the built-in formats."""
    yield from ENTRIES
    yield from _plugins().values()


def formats() -> list[Format]:
    """Every format, the plugins last."""
    return list(each_format())


def format_named(name: str) -> Format | None:
    return BUILT_IN.get(name) or _plugins().get(name.lower())


def format_of_extension(extension: str) -> Format | None:
    extension = extension.lower()
    return next((entry for entry in each_format() if extension in entry.extensions), None) if extension else None


def readable_format(name: str) -> Format:
    """Raises ValueError if there is no reader of that name."""
    return _named(name, "read", lambda entry: entry.readable)


def writable_format(name: str) -> Format:
    """Raises ValueError if there is no writer of that name."""
    return _named(name, "write", lambda entry: entry.writable)


def _named(name: str, verb: str, able: Callable[[Format], bool]) -> Format:
    name = name.lower()
    entry = format_named(name) or format_of_extension(f".{name}")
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
