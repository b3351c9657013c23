"""<credit>: the texts on the page."""

from typing import NamedTuple

from cnconvert.model import Alignment, Credit, Metadata
from cnconvert.readers.musicxml.header import said
from cnconvert.readers.musicxml.values import Element, number, tidy

_FIELDS = ("title", "subtitle", "composer", "lyricist", "arranger", "rights")
_ALIGNMENTS = {"left": Alignment.LEFT, "right": Alignment.RIGHT}
_USUAL_PAGE_HEIGHT = 1200  # tenths


class _Text(NamedTuple):
    credit: Credit
    kind: str  # its <credit-type>
    size: float


def read_credits(root: Element, metadata: Metadata) -> list[Credit]:
    """Fills what `metadata` lacks, by a text's stated type or else by where it stands, and returns the other texts."""
    middle = float(number(root.findtext("defaults/page-layout/page-height")) or _USUAL_PAGE_HEIGHT) / 2
    texts = [text for element in root.iterchildren("credit") if (text := _text(element, middle))]
    for credit, kind, _ in texts:
        if kind in _FIELDS and not getattr(metadata, kind):
            setattr(metadata, kind, credit.text)
    # Our own writer gives every title and composer its type.
    if not (root.findtext("identification/encoding/software") or "").startswith("cnconvert"):
        _guess_heading(_unknown(texts, metadata), metadata)
    firsts: dict[str, Credit] = {}  # a running head is on every page
    for text in _unknown(texts, metadata):
        firsts.setdefault(text.credit.text, text.credit)
    return list(firsts.values())


def _guess_heading(texts: list[_Text], metadata: Metadata) -> None:
    heads = [text for text in texts if not text.kind and not text.credit.below]
    titles = [text for text in heads if text.credit.alignment is Alignment.CENTRE]
    if titles and not metadata.title:
        metadata.title = max(titles, key=lambda text: text.size).credit.text
    on_the_right = (text.credit.text for text in heads if text.credit.alignment is Alignment.RIGHT)
    metadata.composer = metadata.composer or next(on_the_right, "")


def _text(element: Element, middle: float) -> _Text | None:
    words = element.findall("credit-words")
    text = said("\n".join(filter(None, (tidy(piece.text) for piece in words))))
    kind = tidy(element.findtext("credit-type"))
    if not text or text.isdigit() or kind == "page number":
        return None
    first = words[0]
    height = number(first.get("default-y"))
    below = element.get("page", "1") != "1" or (kind == "rights" if height is None else height < middle)
    alignment = _ALIGNMENTS.get(first.get("halign") or first.get("justify", ""), Alignment.CENTRE)
    return _Text(Credit(text, below, alignment), kind, float(number(first.get("font-size")) or 0))


def _unknown(texts: list[_Text], metadata: Metadata) -> list[_Text]:
    known = {tuple(getattr(metadata, name).split()) for name in (*_FIELDS, "work", "performer")}
    return [text for text in texts if tuple(text.credit.text.split()) not in known]
