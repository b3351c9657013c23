"""A pandoc for music. The names in `__all__`, with `cnconvert.model` and `cnconvert.corpora`, are public."""

from cnconvert.api import convert, read, write
from cnconvert.diagnostics import ConversionError, Diagnostic, Log, Place, Severity
from cnconvert.limits import Limits
from cnconvert.model import Score
from cnconvert.options import Options
from cnconvert.registry import formats
from cnconvert.source import Source
from cnconvert.version import __version__

__all__ = [
    "ConversionError",
    "Diagnostic",
    "Limits",
    "Log",
    "Options",
    "Place",
    "Score",
    "Severity",
    "Source",
    "__version__",
    "convert",
    "formats",
    "read",
    "write",
]
