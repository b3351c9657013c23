"""Formats that other packages declare in their entry points."""

from collections.abc import Iterator
from importlib.metadata import EntryPoint, entry_points

from cnconvert.registry.format import Format


def installed_formats() -> Iterator[Format]:
    """Full declarations first, then bare readers and writers, whose name is also their extension."""
    yield from map(_declared, sorted(entry_points(group="cnconvert.formats"), key=lambda point: point.name))
    readers, writers = (
        {point.name.lower(): point.value for point in entry_points(group=f"cnconvert.{side}")}
        for side in ("readers", "writers")
    )
    for name in sorted(readers.keys() | writers.keys()):
        yield Format(name, (f".{name}",), "plugin", readers.get(name), writers.get(name))


def _declared(point: EntryPoint) -> Format:
    """A broken plugin costs only itself: it is listed, and fails again with its own message when it is used."""
    try:
        declared = point.load()
    except Exception as error:
        fault = f"{type(error).__name__}: {error}"
    else:
        if isinstance(declared, Format) and declared.extensions:
            return declared
        fault = f"{point.value} is no cnconvert.Format with an extension"
    name, nowhere = point.name.lower(), f"{point.value}.declaration"
    return Format(name, (f".{name}",), f"a plugin that cannot be loaded ({fault})", nowhere, nowhere)
