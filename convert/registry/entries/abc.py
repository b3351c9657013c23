"""ABC."""

from cnconvert.registry.format import Format, Signs

FORMATS = (
    Format(
        "abc",
        (".abc",),
        "ABC, through music21",
        "cnconvert.readers.music21:read_abc",
        signs=Signs(likely=(r"^X: ?\d+\n(.*\n){0,40}?K:",)),
    ),
)
