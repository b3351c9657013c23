"""Humdrum **kern."""

from cnconvert.registry.format import Format, Signs

FORMATS = (
    Format(
        "kern",
        (".krn",),
        "Humdrum **kern",
        "cnconvert.readers.kern:read",
        "cnconvert.writers.kern:write",
        signs=Signs(sure=(r"^(\*\*[\w-]++ )*\*\*kern\b",)),
    ),
)
