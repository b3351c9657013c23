"""Figured bass."""

from cnconvert.model import Figure, FiguredBass
from cnconvert.notations.musicxml import FIGURE_SIGNS
from cnconvert.readers.musicxml.drafts import PartDraft
from cnconvert.readers.musicxml.values import Element, fields, is_hidden, within

_SIGNS = {name: sign for sign, name in FIGURE_SIGNS.items()} | {
    "": "",
    "sharp-sharp": "##",
    "backslash": "\\",
    "cross": "+",
}


def read_figures(draft: PartDraft, element: Element, tick: int) -> None:
    """Several before one note follow one another under it."""
    onset = draft.figures[-1][1].end if draft.figures and draft.figures[-1][0] == tick else tick
    end = onset + max(0, draft.clock.ticks(element.findtext("duration")))
    figures = tuple(_figure(draft, figure) for figure in element.iterchildren("figure"))
    found = FiguredBass(onset, draft.part.staves - 1, end, figures, element.get("parentheses") == "yes")
    draft.figures.append((tick, found))
    if any(figure != Figure() for figure in figures) and not is_hidden(element):
        draft.part.directions.append(found)


def _figure(draft: PartDraft, element: Element) -> Figure:
    found = fields(element)
    text = found.get("figure-number", "")
    prefix, suffix = (_SIGNS.get(found.get(tag, "")) for tag in ("prefix", "suffix"))
    count = within(text, 0, 99)
    if prefix is None or suffix is None or (text and count is None):
        draft.skip("unusual signs in a figured bass")
    extend = any(line.get("type") != "stop" for line in element.iterchildren("extend"))
    return Figure(count, prefix or "", suffix or "", extend)


def settle_figures(draft: PartDraft) -> None:
    """Figures with no duration last as long as their note."""
    ends = {event.onset: event.end for events in draft.builder.events.values() for event in events}
    for _, figures in draft.figures:
        if figures.end == figures.onset:
            figures.end = ends.get(figures.onset, figures.end)
