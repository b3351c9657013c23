"""How a score shows in a notebook."""

from base64 import b64encode
from dataclasses import replace
from html import escape

from cnconvert.api import write
from cnconvert.diagnostics import ConversionError, Log
from cnconvert.limits import Limits
from cnconvert.model import Score
from cnconvert.transforms.excerpt import excerpt

_MOST_BARS = 120  # more than a page holds; engraving all of a symphony would keep the cell waiting
_MOST_LINES = 60


def as_html(score: Score) -> str:
    """The first page of staff notation, or the first lines of Counternote where that cannot be engraved."""
    caption = f"<p><code>{escape(repr(score))}</code></p>"
    opening = _opening(score)
    if not opening.movements:
        return caption
    try:
        page = write(opening, format="svg")
    except ConversionError:
        return _as_text(opening) + caption
    assert isinstance(page, list) and isinstance(page[0], str)
    # As an image, the page's styles and ids cannot reach the rest of the notebook.
    source = "data:image/svg+xml;base64," + b64encode(page[0].encode()).decode()
    return f'<img alt="The first page of the score" style="max-width:100%" src="{source}">{caption}'


def _opening(score: Score) -> Score:
    movements = [movement for movement in score.movements if movement.bars][:1]
    if movements and len(movements[0].bars) > _MOST_BARS:
        movements = [excerpt(movements[0], range(_MOST_BARS), Limits(), Log())]
    return replace(score, movements=movements)


def _as_text(score: Score) -> str:
    lines = str(write(score, format="counternote")).splitlines()
    shown = lines if len(lines) <= _MOST_LINES else [*lines[:_MOST_LINES], "…"]
    return "<pre>" + escape("\n".join(shown)) + "</pre>"
