"""Deals systems, and the stanzas under them, onto pages. Lengths are in millimetres."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from cnconvert.writers.pdf.systems import System
from cnconvert.writers.svg.fitting import Layout

_GAP, _WIDEST_GAP = 2.0, 14.0  # between systems
_STANZA_GAP, _COLUMN_GAP = 5.0, 10.0
_MOST_COLUMNS = 3


@dataclass(frozen=True, slots=True)
class Room:
    width: float
    height: float
    first_height: float  # what the titles and the rights leave of the first page


@dataclass(frozen=True, slots=True)
class Row:
    """A system, or stanzas side by side."""

    height: float
    gap: float  # above it
    system: System | None = None
    stanzas: Sequence[int] = ()


@dataclass(slots=True)
class Page:
    free: float
    rows: list[Row] = field(default_factory=list)

    @property
    def stretch(self) -> float:
        """What to add to each gap, so that the systems spread over the page as far as looks well."""
        return max(0.0, min(_WIDEST_GAP - _GAP, self.free / max(1, len(self.rows))))


def stanza_rows(sizes: Sequence[tuple[float, float]], in_columns: Sequence[bool], width: float) -> list[Row]:
    """`sizes` has each stanza's width and height."""
    rows: list[list[int]] = []
    for index in range(len(sizes)):
        beside = [*rows[-1], index] if rows else []
        needed = sum(sizes[other][0] + _COLUMN_GAP for other in beside) - _COLUMN_GAP
        if 1 < len(beside) <= _MOST_COLUMNS and needed <= width and all(in_columns[other] for other in beside):
            rows[-1] = beside
        else:
            rows.append([index])
    return [Row(max(sizes[index][1] for index in row), _STANZA_GAP, stanzas=row) for row in rows]


def paginate(systems: Sequence[System], stanzas: Sequence[Row], room: Room) -> Layout[Page]:
    """A system that is too tall for its page is drawn smaller. The first shares a page with the titles if it can."""
    first_room = room.first_height if room.first_height >= room.height / 2 else room.height
    limits = [(room.height if index else first_room) - _GAP for index in range(len(systems))]
    rows = [Row(min(system.height, limit), _GAP, system) for system, limit in zip(systems, limits, strict=True)]
    pages = [Page(room.first_height)]
    for row in (*rows, *stanzas):
        if row.gap + row.height > pages[-1].free + 0.01:
            pages.append(Page(room.height))
        pages[-1].rows.append(row)
        pages[-1].free -= row.gap + row.height
    last = [row.system for row in pages[-1].rows if row.system]
    overflow = max(1.0, *(system.height / limit for system, limit in zip(systems, limits, strict=True)))
    return Layout(pages, len(last), sum(system.bars for system in last), len(systems), overflow)
