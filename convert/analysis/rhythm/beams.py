"""Which notes share a beam, and what each beam does at each note."""

from bisect import bisect_right
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate, groupby
from operator import itemgetter

from cnconvert.analysis.rhythm.tuplets import FINEST_VALUE, StatedTuplet
from cnconvert.analysis.rhythm.values import Beam, FilledLength, Piece, notate
from cnconvert.model import Event, GraceStyle, Meter

_QUARTER, _EIGHTH = 2, 3


@lru_cache(maxsize=4096)
def beamed(
    spans: tuple[FilledLength, ...], meter: Meter | None, resolution: int, lead: int, stated: tuple[StatedTuplet, ...]
) -> tuple[Piece, ...]:
    """What `notate` gives, with the beams of each piece."""
    pieces = notate(spans, meter, resolution, lead, stated)
    flagged = [piece.value > _QUARTER and not piece.silent for piece in pieces]
    groups = _beam_groups(pieces, flagged, meter, resolution, lead)
    for group, run in groupby(zip(groups, pieces, strict=True), key=itemgetter(0)):
        if group is not None:
            members = [piece for _, piece in run]
            beams = _under_one_beam(tuple([(piece.value, piece.dots) for piece in members]))
            for piece, own in zip(members, beams, strict=True):
                piece.beams = own
    return pieces


def grace_values(graces: Sequence[Event]) -> list[tuple[int, tuple[Beam, ...]]]:
    """The value and the beams of each grace note in a run."""
    values = [min(FINEST_VALUE, max(1, (grace.grace or GraceStyle()).value).bit_length() - 1) for grace in graces]
    beams: list[tuple[Beam, ...]] = []
    for is_flagged, run in groupby(values, key=lambda value: value > _QUARTER):
        members = tuple((value, 0) for value in run)
        beams += _under_one_beam(members) if is_flagged else [()] * len(members)
    return list(zip(values, beams, strict=True))


@lru_cache(maxsize=1024)
def _under_one_beam(notes: tuple[tuple[int, int], ...]) -> tuple[tuple[Beam, ...], ...]:
    """The beams of notes, which are given by their value and dots. One note alone has none."""
    if len(notes) == 1:
        return ((),)
    values, dots = zip(*notes, strict=True)
    counts = [0, *(value - _QUARTER for value in values), 0]
    beams = []
    for index, (before, count, after) in enumerate(zip(counts, counts[1:], counts[2:], strict=False)):
        # A lone short beam points at the dotted note that it completes.
        hook = Beam.BACKWARD_HOOK if not after or (before and dots[index - 1]) else Beam.FORWARD_HOOK
        kinds = {(True, True): Beam.CONTINUE, (True, False): Beam.END, (False, True): Beam.BEGIN, (False, False): hook}
        beams.append(tuple(kinds[level <= before, level <= after] for level in range(1, count + 1)))
    return tuple(beams)


def _beam_groups(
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
