"""Puts a voice's tweaks in their places: short ones before their sounds, and words and long ones above the voice."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import groupby
from operator import itemgetter

from cnconvert.model import Bar
from cnconvert.notations.counternote.tweaks import tweak_text
from cnconvert.writers.counternote.cells import SoundCell, come_apart
from cnconvert.writers.counternote.rhythm import FINER

# A tweak above a voice: the onset that it stands over, and its items
Above = tuple[int, list[str]]

_LONGEST_INLINE = 16  # characters between the brackets
# Above a voice these would mean something else: the bar's key, and a fermata at some time.
_ONLY_INLINE = ("key ", "fermata")


def place_tweaks(cells: list[SoundCell], bar: Bar, resolution: int) -> list[Above]:
    """Adds the short ones to their cells, and returns the others."""
    above: list[Above] = []
    for cell in [cell for cell in cells if cell.tweaks or cell.directions]:
        onset = cell.event.onset if cell.event else bar.start
        directions = cell.directions or ()
        items = [_with_offset(item, tick - onset, resolution) for tick, item in directions] + [*cell.tweaks]
        is_in_cut = cell.glued and cell.loose_tail is None
        is_within_rep = cell.event is None and any(tick > onset for tick, _ in directions)
        if is_in_cut or is_within_rep or _is_long(items, cell.lead):
            items = _lift(cell, onset, bar, resolution, above)
        if items and is_in_cut:
            brackets = cell.piece.before if cell.piece else ""
            cell.lead = brackets + tweak_text(items) + cell.lead.removeprefix(brackets)
        elif items:
            cell.lead = f"{tweak_text(items)} {cell.lead}"
            if cell.glued:
                come_apart(cells, [other is cell for other in cells].index(True))
    return above


def _is_long(items: Sequence[str], lead: str) -> bool:
    """`lead` is what else stands before the sound, such as its grace notes."""
    text = ", ".join(items)
    return len(text) + max(0, len(lead) - 2) > _LONGEST_INLINE or '"' in text


def _lift(cell: SoundCell, onset: int, bar: Bar, resolution: int, above: list[Above]) -> list[str]:
    """Adds the cell's tweaks to `above`, but for those that must stay, which it returns."""
    inline: list[str] = []
    lifted: list[tuple[int, str]] = []  # each with its time in the bar
    for tick, item in cell.directions or ():
        if item.startswith(_ONLY_INLINE):
            inline.append(_with_offset(item, tick - onset, resolution))
        else:
            lifted.append(((tick - bar.start) * FINER, item))
    is_in_cut = cell.glued and cell.loose_tail is None
    may_lift = (is_in_cut or _is_long(cell.tweaks, cell.lead)) and not (cell.piece and cell.piece.is_rounded)
    for item in cell.tweaks:
        if may_lift and not item.startswith(_ONLY_INLINE):
            lifted.append((cell.onset, item))
        else:
            inline.append(item)
    for time, together in groupby(sorted(lifted, key=itemgetter(0)), itemgetter(0)):
        above.append((time, [item for _, item in together]))
    return inline


def above_texts(above: Above, resolution: int, room: int) -> list[str]:
    """One tweak, or one for each item if that is too wide."""
    time, unplaced = above
    items = [_with_offset(item, time, resolution * FINER) for item in unplaced]
    whole = tweak_text([f"+{Fraction(time, resolution * FINER)}", *unplaced] if time and len(items) > 1 else items)
    return [whole] if len(whole) <= room else [tweak_text([item]) for item in items]


@lru_cache(maxsize=4096)
def _with_offset(item: str, ticks: int, resolution: int) -> str:
    return f"{item} +{Fraction(ticks, resolution)}" if ticks > 0 else item
