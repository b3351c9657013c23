"""Which notes share a beam, and each note's <beam> elements."""

from bisect import bisect_right
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate, groupby

from cnconvert.analysis.rhythm.values import FilledLength, Piece, notate
from cnconvert.model import Meter

_QUARTER, _EIGHTH = 2, 3


@lru_cache(maxsize=4096)
def beamed(
    spans: tuple[FilledLength, ...], meter: Meter | None, resolution: int, lead: int
) -> tuple[tuple[Piece, ...], tuple[str, ...]]:
    """What `notate` gives, and the beams of each piece."""
    pieces = notate(spans, meter, resolution, lead)
    flagged = [piece.value > _QUARTER and not spans[piece.span][1].silent for piece in pieces]
    groups = _groups(pieces, flagged, meter, resolution, lead)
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


def _groups(
    pieces: Sequence[Piece], flagged: list[bool], meter: Meter | None, resolution: int, lead: int
) -> list[tuple[str, int] | None]:
    """For each piece, a name that it shares with the neighbours on its beam."""
    whole = 4 * resolution
    edges = list(accumulate((whole * group // meter.unit for group in meter.beat_groups()), initial=0)) if meter else []
    if meter and meter.unit < 4 and max(meter.beat_groups()) == 1:
        edges = []
    eighths = _eighth_runs(pieces, flagged, meter, resolution, lead)
    groups: list[tuple[str, int] | None] = []
    for index, piece in enumerate(pieces):
        outer = piece.tuplets[0] if piece.tuplets else None
        tick = lead + piece.offset
        if not flagged[index]:
            groups.append(None)
        elif index in eighths:
            groups.append(("eighths", eighths[index]))
        elif outer and outer.value is not None and outer.normal * 4 >= 1 << outer.value:
            groups.append(("tuplet", outer.offset))
        else:
            tick = outer.offset if outer else tick
            in_meter = edges and tick < edges[-1]
            groups.append(("beat", bisect_right(edges, tick)) if in_meter else ("quarter", tick // resolution))
    return groups


def _eighth_runs(
    pieces: Sequence[Piece], flagged: list[bool], meter: Meter | None, resolution: int, lead: int
) -> dict[int, int]:
    """Plain eighths that fill half a bar of 4/4 or 2/2, or a whole bar of 2/4 or 3/4, share one beam."""
    if not meter or meter.unit > 4 or meter.groups or (meter.unit == 4 and meter.beats > 4):
        return {}
    count = 6 if (meter.beats, meter.unit) == (3, 4) else 4
    runs: dict[int, list[int]] = {}
    for index, piece in enumerate(pieces):
        if flagged[index] and piece.value == _EIGHTH and not piece.dots and not piece.tuplets:
            runs.setdefault((lead + piece.offset) // (count * piece.length), []).append(index)
    return {index: run for run, members in runs.items() if len(members) == count for index in members}
