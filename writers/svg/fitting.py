"""Chooses the size of the staff: the one asked for, or a smaller one that fits the pages better."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from cnconvert.diagnostics import Log
from cnconvert.options import Options
from cnconvert.registry.entries.view import LANDSCAPE, PAGES, PAPER, PAPER_SIZES, SMALLEST_STAFF, STAFF_SIZE

_Page = TypeVar("_Page")
_USUAL_STAFF = 6.8  # millimetres
_VEROVIO_STAFF = 72  # in its own units
_SLIGHTLY_SMALLER = (0.95, 0.9, 0.86)
_FEW_BARS = 4
_FITTING_STEPS = 5  # halvings, which leave about a tenth of a millimetre


@dataclass(frozen=True, slots=True)
class Layout(Generic[_Page]):
    pages: list[_Page]
    last_systems: int  # on the last page
    last_bars: int
    systems: int  # in all
    overflow: float = 1.0  # how many times as tall as its page the tallest system is, if it is too tall

    @property
    def ends_in_stub(self) -> bool:
        """One system alone is no stub where most pages hold just one, unless it is very short."""
        is_short = self.last_bars <= _FEW_BARS or self.systems >= 2 * len(self.pages) - 1
        return len(self.pages) > 1 and self.last_systems <= 1 and is_short


def paper_size(options: Options) -> tuple[float, float]:
    """The width and height, in millimetres."""
    short, long = PAPER_SIZES[options.get(PAPER)]
    return (long, short) if options.get(LANDSCAPE) else (short, long)


def verovio_units(millimetres: float, staff_size: float) -> int:
    return round(millimetres * _VEROVIO_STAFF / staff_size)


def view_box(svg: str) -> tuple[float, float]:
    """The width and height of one of Verovio's pages, in its units."""
    width, height = re.findall(r'class="definition-scale"[^>]* viewBox="0 0 ([\d.]+) ([\d.]+)"', svg)[0]
    return float(width) / 10, float(height) / 10


def fitted(lay_out: Callable[[float], Layout[_Page]], options: Options, log: Log) -> list[_Page]:
    """`lay_out` takes the height of a staff in millimetres."""
    asked, most_pages = options.get(STAFF_SIZE), options.get(PAGES)
    size = asked or _USUAL_STAFF
    layout = lay_out(size)
    if layout.overflow > 1 and not asked:
        size = max(SMALLEST_STAFF, size / layout.overflow)
        layout = lay_out(size)
    if most_pages and len(layout.pages) > most_pages:
        layout = _largest_within(most_pages, lay_out, size, log)
    elif layout.ends_in_stub and not asked and not most_pages:
        smaller = (lay_out(size * share) for share in _SLIGHTLY_SMALLER if size * share >= SMALLEST_STAFF)
        layout = next((other for other in smaller if len(other.pages) < len(layout.pages)), layout)
    if layout.overflow > 1 and asked:
        log.warn(
            "staff-size", f"at a staff size of {asked:g} mm a system is too tall for the page, and is drawn smaller"
        )
    return layout.pages


def _largest_within(
    most_pages: int, lay_out: Callable[[float], Layout[_Page]], too_large: float, log: Log
) -> Layout[_Page]:
    fits, best = SMALLEST_STAFF, None
    for _ in range(_FITTING_STEPS):
        size = (fits + too_large) / 2
        layout = lay_out(size)
        if len(layout.pages) <= most_pages:
            fits, best = size, layout
        else:
            too_large = size
    best = best or lay_out(SMALLEST_STAFF)
    if len(best.pages) > most_pages:
        needed = f"the music needs {len(best.pages)} pages even at the smallest staff size, {SMALLEST_STAFF:g} mm"
        log.warn("too-many-pages", f"{needed}, so it does not fit on {most_pages}")
    return best
