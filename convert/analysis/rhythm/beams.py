"""Which notes share a beam."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate

from cnconvert.analysis.rhythm.values import Piece
from cnconvert.model import Meter

_EIGHTH = 3


def beam_groups(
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
        elif outer and outer.value is not None and outer.normal * 4 >= 2**outer.value:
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
