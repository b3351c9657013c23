"""Humdrum **kern."""

from cnconvert.registry.format import Format, Signs

FORMATS = (
    Format(
        "kern",
        (".krn",),
        "Humdrum **kern, through music21",
        "cnconvert.readers.music21:read_kern",
        signs=Signs(sure=(r"^(\*\*\w++ )*\*\*kern\b",)),
    ),
)
