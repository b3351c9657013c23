"""Humdrum **kern."""

from cnconvert.registry.format import Format, Signs

FORMATS = (
    Format(
        "kern",
        (".krn",),
        "Humdrum **kern",
        "cnconvert.readers.kern:read",
        signs=Signs(sure=(r"^(\*\*[\w-]++ )*\*\*kern\b",)),
    ),
)
