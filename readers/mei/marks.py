"""Articulations and ornaments that are written on a note or a chord itself."""

from cnconvert.model import Event, Glide, Mark
from cnconvert.notations.mei import ARTICULATIONS
from cnconvert.readers.builder import add_articulation, add_mark
from cnconvert.readers.mei.reading import Document
from cnconvert.readers.mei.values import Element

_ORNAMENTS = {
    **dict.fromkeys("tT", Mark.TRILL),
    **{"m": Mark.UPPER_MORDENT, "M": Mark.LOWER_MORDENT, "S": Mark.TURN, "s": Mark.INVERTED_TURN},
}


def read_marks(document: Document, element: Element, event: Event) -> None:
    for owner in (element, *element.iterchildren("artic")) if len(element) else (element,):
        for name in owner.get("artic", "").replace("marc-stacc", "marc stacc").split():
            if name in ARTICULATIONS:
                add_articulation(event, ARTICULATIONS[name])
            else:
                document.skip(f"`{name[:20]}` articulations", owner)
    if element.get("fermata"):
        add_mark(event, Mark.FERMATA)
    if element.get("lv") == "true":
        add_mark(event, Mark.LET_RING)
    for name in element.get("ornam", "").split():
        if name in _ORNAMENTS:
            add_mark(event, _ORNAMENTS[name])
        else:
            document.skip_value(element, "ornam")
    if element.get("gliss") in ("i", "m") and event.notes:
        event.notes[-1].glide = Glide.STEPPED
