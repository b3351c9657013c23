"""MEI."""

from cnconvert.registry.format import Format, Signs

FORMATS = (
    Format(
        "mei",
        (".mei",),
        "MEI, through music21",
        "cnconvert.readers.music21:read_mei",
        signs=Signs(opening=(r"\A<(?s:.*?)(?<=<)mei[\s>]",)),
    ),
)
