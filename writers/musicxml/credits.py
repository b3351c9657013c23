"""The texts on the first page, and as much of a page as gives them their places."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cnconvert.model import Alignment, Credit, Metadata
from cnconvert.writers.musicxml.markup import element, wrap

# An A4 page with 7 mm staves, in tenths of a staff space.
_WIDTH, _HEIGHT, _MARGIN = 1200, 1697, 70
_TOP = _HEIGHT - _MARGIN
_HEADING, _LINE = 160, 25  # the heights of the title and creators together, and of a line of other text
_SIDES = {
    Alignment.LEFT: (_MARGIN, "left"),
    Alignment.CENTRE: (_WIDTH // 2, "center"),
    Alignment.RIGHT: (_WIDTH - _MARGIN, "right"),
}


class _Spot(NamedTuple):
    side: Alignment
    y: int
    points: int = 10
    # MuseScore 3 takes only the order from the places, so empty lines keep a centred text under the title.
    empty_lines: int = 0


_FIELDS = {
    "title": _Spot(Alignment.CENTRE, _TOP, 22),
    "subtitle": _Spot(Alignment.CENTRE, _TOP - 5, 14, 2),
    "composer": _Spot(Alignment.RIGHT, _TOP - 110, 11),
    "lyricist": _Spot(Alignment.LEFT, _TOP - 110, 11),
}


def defaults(has_page: bool, concert_pitch: bool) -> str:
    margins = "".join(f"<{side}-margin>{_MARGIN}</{side}-margin>" for side in ("left", "right", "top", "bottom"))
    size = f"<page-height>{_HEIGHT}</page-height><page-width>{_WIDTH}</page-width>"
    page = wrap("page-layout", size + wrap("page-margins", margins))
    scaling = "<scaling><millimeters>7</millimeters><tenths>40</tenths></scaling>"
    return wrap("defaults", scaling * has_page + "<concert-score/>" * concert_pitch + page * has_page)


def credit_lines(metadata: Metadata, credits: Sequence[Credit]) -> Iterator[str]:
    """A text that says a field and more, such as a composer with dates, is printed in place of the field."""
    spots: dict[Credit, _Spot] = {}
    for name, spot in _FIELDS.items():
        text = getattr(metadata, name)
        fuller = next((credit for credit in credits if _says(credit, name, text)), None)
        if not fuller:
            yield _credit(text, spot, element("credit-type", name))
        elif fuller.alignment is spot.side:
            spots.setdefault(fuller, spot)
    others = [credit for credit in credits if credit not in spots]
    spots |= zip(others, _spots(others, metadata.subtitle), strict=True)
    yield from (_credit(credit.text, spots[credit], "") for credit in credits)


def _says(credit: Credit, name: str, text: str) -> bool:
    """A subtitle has no other place in the file. A title may be a common word, so it has to come first."""
    whole, part = " ".join(credit.text.split()), " ".join(text.split())
    if credit.below or not part or name == "subtitle":
        return False
    return whole.startswith(part) if name == "title" else part in whole


def _spots(credits: Sequence[Credit], subtitle: str) -> Iterator[_Spot]:
    """Those of one side stand under each other: from below the creators, or down to the bottom margin."""
    tops = {(False, side): _TOP - _HEADING for side in Alignment}
    for side in Alignment:
        heights = (_LINE * _lines(each.text) for each in credits if each.below and each.alignment is side)
        tops[True, side] = _MARGIN + sum(heights)
    lines_taken = 3 + (1 + _lines(subtitle)) * bool(subtitle)
    for credit in credits:
        corner = (credit.below, credit.alignment)
        # However long it is, a text stays in its half of the page.
        y = min(tops[corner], _HEIGHT // 2 - _LINE) if credit.below else max(tops[corner], _HEIGHT // 2 + _LINE)
        tops[corner] -= _LINE * _lines(credit.text)
        if corner == (False, Alignment.CENTRE):
            yield _Spot(credit.alignment, y, empty_lines=lines_taken)
            lines_taken += _lines(credit.text)
        else:
            yield _Spot(credit.alignment, y)


def _lines(text: str) -> int:
    return text.count("\n") + 1


def _credit(text: str, spot: _Spot, kind: str) -> str:
    x, justify = _SIDES[spot.side]
    place = f' default-x="{x}" default-y="{spot.y}" justify="{justify}" valign="top" font-size="{spot.points}"'
    words = element("credit-words", "\n" * spot.empty_lines + text, place)
    return f'<credit page="1">{kind}{words}</credit>' if text else ""
