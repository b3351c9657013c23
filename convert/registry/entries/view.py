"""Pages to look at."""

from cnconvert.options import Option, one_of
from cnconvert.registry.entries import counternote, midi
from cnconvert.registry.format import Format

PAPER_SIZES = {"a4": (210.0, 297.0), "letter": (215.9, 279.4)}  # millimetres
PAPER = Option("paper", "PDF, SVG: a4 (the default) or letter.", "a4", one_of(*PAPER_SIZES), metavar="SIZE")

FORMATS = (
    Format(
        "html",
        (".html", ".htm"),
        "a page that shows and plays the score",
        writer="cnconvert.writers.html:write",
        writing_options=(*counternote.OPTIONS, midi.LITERAL),
    ),
    Format(
        "svg",
        (".svg",),
        "staff notation, a file a page",
        writer="cnconvert.writers.svg:write",
        writing_options=(PAPER,),
        paged=True,
    ),
    Format("pdf", (".pdf",), "staff notation to print", writer="cnconvert.writers.pdf:write", writing_options=(PAPER,)),
)
