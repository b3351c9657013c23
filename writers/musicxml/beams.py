"""Each note's <beam> elements."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby

from cnconvert.analysis.rhythm.beams import beam_groups
from cnconvert.analysis.rhythm.tuplets import StatedTuplet
from cnconvert.analysis.rhythm.values import FilledLength, Piece, notate
from cnconvert.model import Meter

_QUARTER = 2


@lru_cache(maxsize=4096)
def beamed(
    spans: tuple[FilledLength, ...], meter: Meter | None, resolution: int, lead: int, stated: tuple[StatedTuplet, ...]
) -> tuple[tuple[Piece, ...], tuple[str, ...]]:
    """What `notate` gives, and the beams of each piece."""
    pieces = notate(spans, meter, resolution, lead, stated)
    flagged = [piece.value > _QUARTER and not spans[piece.span][1].silent for piece in pieces]
    groups = beam_groups(pieces, flagged, meter, resolution, lead)
    beams: list[str] = []
    for group, run in groupby(zip(groups, pieces, strict=True), key=lambda pair: pair[0]):
        members = [piece for _, piece in run]
        beams += [""] * len(members) if group is None else beam_elements([piece.value for piece in members], members)
    return pieces, tuple(beams)


def beam_elements(values: Sequence[int], pieces: Sequence[Piece] = ()) -> list[str]:
    """The beams of notes that stand under one."""
    if len(values) < 2:
        return [""] * len(values)
    counts = [0, *(value - _QUARTER for value in values), 0]
    found = []
    for index, (before, own, after) in enumerate(zip(counts, counts[1:], counts[2:], strict=False)):
        # A lone short beam points at the dotted note that it completes.
        backward = not after or (before and pieces and pieces[index - 1].dots)
        hook = "backward hook" if backward else "forward hook"
        kinds = (
            ("continue" if level <= after else "end") if level <= before else "begin" if level <= after else hook
            for level in range(1, own + 1)
        )
        found.append("".join(f'<beam number="{level}">{kind}</beam>' for level, kind in enumerate(kinds, 1)))
    return found
