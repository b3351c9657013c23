"""ABC."""

from cnconvert.registry.format import Format, Signs

_SIGNS = Signs(opening=(r"\A%abc(-\d|$)",), likely=(r"^X: ?\d+\n(.*\n){0,40}?K:",))

FORMATS = (
    Format("abc", (".abc",), "ABC 2.1", "cnconvert.readers.abc:read", "cnconvert.writers.abc:write", signs=_SIGNS),
)
