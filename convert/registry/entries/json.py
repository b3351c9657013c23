"""The event IR as JSON."""

from cnconvert.registry.format import Format, Signs

FORMATS = (
    Format(
        "json",
        (".json",),
        "cnconvert's event IR",
        "cnconvert.readers.json:read",
        "cnconvert.writers.json:write",
        signs=Signs(opening=(r'\A\{(?s:.*?)"format"\s?:\s?"cnconvert',)),
    ),
)
