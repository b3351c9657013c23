"""A pandoc for music. The names in `__all__`, with `cnconvert.model` and `cnconvert.corpora`, are public."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from cnconvert.api import convert, read, write
from cnconvert.diagnostics import ConversionError, Diagnostic, Log, Place, Severity
from cnconvert.limits import Limits
from cnconvert.model import Score
from cnconvert.options import Option, Options
from cnconvert.registry import formats
from cnconvert.registry.format import Format, Signs
from cnconvert.source import Source
from cnconvert.version import __version__

if TYPE_CHECKING:
    from cnconvert.music21_bridge import from_music21, to_music21
    from cnconvert.numpy_bridge import note_array
    from cnconvert.pretty_midi_bridge import from_pretty_midi, to_pretty_midi

_BRIDGES = {
    "note_array": "numpy_bridge",
    "from_music21": "music21_bridge",
    "to_music21": "music21_bridge",
    "from_pretty_midi": "pretty_midi_bridge",
    "to_pretty_midi": "pretty_midi_bridge",
}

__all__ = [
    "ConversionError",
    "Diagnostic",
    "Format",
    "Limits",
    "Log",
    "Option",
    "Options",
    "Place",
    "Score",
    "Severity",
    "Signs",
    "Source",
    "__version__",
    "convert",
    "formats",
    "from_music21",
    "from_pretty_midi",
    "note_array",
    "read",
    "to_music21",
    "to_pretty_midi",
    "write",
]


def __getattr__(name: str) -> Any:
    """The bridges load on first use, so that importing the package stays quick."""
    if name in _BRIDGES:
        return getattr(import_module(f"cnconvert.{_BRIDGES[name]}"), name)
    raise AttributeError(f"module 'cnconvert' has no attribute {name!r}")
