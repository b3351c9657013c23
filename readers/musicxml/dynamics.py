"""Dynamics: what <dynamics> prints and <sound> plays."""

from functools import lru_cache

from cnconvert.model import Dynamic, Glyph, Symbol
from cnconvert.notations.musescore import is_stock_velocity
from cnconvert.notations.musicxml import DYNAMICS
from cnconvert.readers.musicxml.drafts import PartDraft
from cnconvert.readers.musicxml.notes import velocity_of
from cnconvert.readers.musicxml.values import Element, number, tidy


def read_dynamics(draft: PartDraft, element: Element, tick: int, staff: int) -> list[Dynamic]:
    found = []
    for child in element:
        mark = child.tag
        if mark == "other-dynamics":
            mark = tidy(child.text)
            if not mark and child.get("smufl"):
                draft.part.directions.append(Symbol(tick, staff, Glyph(tidy(child.get("smufl"))), below=True))
        if mark:
            found.append(Dynamic(tick, staff, mark))
    draft.part.directions += found
    return found


def read_level(draft: PartDraft, percent: str, printed: list[Dynamic], tick: int, staff: int) -> None:
    """The `dynamics` of a <sound>, and the marks of its direction."""
    velocity = _velocity(percent)
    if velocity is None:
        return
    if not printed:
        draft.part.directions.append(Dynamic(tick, staff, "", velocity))
    elif not any(is_stock_velocity(each.mark, velocity) for each in printed):
        next((each for each in reversed(printed) if each.mark in DYNAMICS), printed[-1]).velocity = velocity


@lru_cache(maxsize=256)
def _velocity(percent: str) -> int | None:
    level = number(percent)
    return None if level is None or level < 0 else velocity_of(level)
