"""Dynamics: what <dynamics> prints and <sound> plays."""

import re
from functools import lru_cache

from cnconvert.model import Dynamic, Glyph, Symbol
from cnconvert.notations.musicxml import DYNAMICS
from cnconvert.readers.musicxml.drafts import PartDraft
from cnconvert.readers.musicxml.notes import velocity_of
from cnconvert.readers.musicxml.values import Element, number, tidy

# The velocities that MuseScore states beside every mark. They say no more than the mark does.
_STOCK = {"pppppp": 1, "ppppp": 5, "pppp": 10, "ppp": 16, "pp": 33, "p": 49, "mp": 64, "mf": 80, "f": 96, "ff": 112}
_STOCK |= {"fff": 126, "fp": 96, "pf": 64} | dict.fromkeys(("sf", "sfz", "sfp", "sfpp", "fz", "rf", "rfz"), 112)
_STOCK |= dict.fromkeys(("ffff", "fffff", "ffffff", "sff", "sffz"), 127)
_WORD = re.compile(r"[a-z]+")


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
    elif not any(_STOCK.get(word) == velocity for each in printed for word in _WORD.findall(each.mark)):
        next((each for each in reversed(printed) if each.mark in DYNAMICS), printed[-1]).velocity = velocity


@lru_cache(maxsize=256)
def _velocity(percent: str) -> int | None:
    level = number(percent)
    return None if level is None or level < 0 else velocity_of(level)
