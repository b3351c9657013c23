"""Pages to look at."""

from cnconvert.registry.entries import counternote, midi
from cnconvert.registry.format import Format

FORMATS = (
    Format(
        "html",
        (".html", ".htm"),
        "a page that shows and plays the score",
        writer="cnconvert.writers.html:write",
        writing_options=(*counternote.OPTIONS, midi.LITERAL),
    ),
    Format("svg", (".svg",), "staff notation, a file a page", writer="cnconvert.writers.svg:write", paged=True),
)
