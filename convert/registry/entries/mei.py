"""MEI."""

from cnconvert.registry.format import Format, Signs

FORMATS = (
    Format(
        "mei",
        (".mei",),
        "MEI 3 to 5, common notation",
        "cnconvert.readers.mei:read",
        "cnconvert.writers.mei:write",
        signs=Signs(opening=(r"\A<(?s:.*?)(?<=<)mei[\s>]",)),
    ),
)
