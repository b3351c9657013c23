"""Pages to look at."""

from collections.abc import Callable

from cnconvert.options import Option, one_of, whole_number
from cnconvert.registry.entries import counternote, midi
from cnconvert.registry.format import Format

PAPER_SIZES = {"a4": (210.0, 297.0), "letter": (215.9, 279.4)}  # millimetres
SMALLEST_STAFF, _LARGEST_STAFF = 3.0, 20.0
_POINT = 25.4 / 72


def _staff_size(text: str) -> float:
    try:
        size = float(text.removesuffix("pt")) * _POINT if text.endswith("pt") else float(text.removesuffix("mm"))
    except ValueError:
        size = 0
    if not SMALLEST_STAFF <= size <= _LARGEST_STAFF:
        limits = f"from {SMALLEST_STAFF:g} to {_LARGEST_STAFF:g} mm"
        raise ValueError(f"{text!r} is not the height of a whole staff {limits}, such as 7 or 20pt")
    return size


def _number_within(lowest: int, highest: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not lowest <= whole_number(text) <= highest:
            raise ValueError(f"{text} is not from {lowest} to {highest}")
        return int(text)

    return parse


PAPER = Option("paper", "PDF, PNG, SVG: a4 (the default) or letter.", "a4", one_of(*PAPER_SIZES), metavar="SIZE")
LANDSCAPE = Option("landscape", "PDF, PNG, SVG: turn the paper on its side.", False)
STAFF_SIZE: Option[float | None] = Option(
    "staff_size", "PDF, PNG, SVG: the height of a staff; about 6.8 mm by default.", None, _staff_size, metavar="MM"
)
PAGES: Option[int | None] = Option(
    "pages", "PDF, PNG, SVG: shrink the music to fit N pages.", None, _number_within(1, 9999), metavar="N"
)
DPI = Option("dpi", "PNG: dots per inch; 150 by default.", 150, _number_within(30, 600), metavar="N")
_PAGE_OPTIONS = (PAPER, LANDSCAPE, STAFF_SIZE, PAGES)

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
        writing_options=_PAGE_OPTIONS,
        paged=True,
    ),
    Format(
        "pdf", (".pdf",), "staff notation to print", writer="cnconvert.writers.pdf:write", writing_options=_PAGE_OPTIONS
    ),
    Format(
        "png",
        (".png",),
        "staff notation, a picture a page",
        writer="cnconvert.writers.pdf:write_png",
        writing_options=(*_PAGE_OPTIONS, DPI),
        paged=True,
    ),
)
