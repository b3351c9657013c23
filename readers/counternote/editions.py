"""Reads a tweak as the edition of its text meant it."""

from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

from cnconvert.notations.counternote.short_forms import spelled_out
from cnconvert.notations.counternote.tweaks import OFFSET, Tweak, parse_tweaks
from cnconvert.readers.counternote.first_edition import ON_THE_STAGE, UNKNOWN, carried_over

_NEW_IN_THE_THIRD = frozenset(
    {"tuplet", "stretch", "unplayed", "tie-out", "tie-in", "multi-rest", "staff-swing", "fretted", "chart", "/barline"}
)


@lru_cache(maxsize=4096)
def tweaks_in(written: str, edition: int, also_known: frozenset[str] = frozenset()) -> tuple[Tweak, ...]:
    """The items of one `#[…]#`. One that came after the edition is text. `also_known` is as for `carried_over`."""
    tweaks = parse_tweaks(written)
    if edition < 2:
        return tuple(carried_over(tweak, also_known) for tweak in tweaks)
    if edition == 2:
        return tuple(replace(tweak, name=UNKNOWN) if tweak.name in _NEW_IN_THE_THIRD else tweak for tweak in tweaks)
    if len(tweaks) > 1 and not tweaks[0].arguments and OFFSET.fullmatch(tweaks[0].name):  # it serves all the items
        offset = Fraction(tweaks[0].name)
        tweaks = tuple(replace(tweak, offset=offset + (tweak.offset or 0)) for tweak in tweaks[1:])
    return tuple(item for tweak in tweaks for item in spelled_out(tweak, also_known is ON_THE_STAGE))
