"""The key from moment to moment, and on which side of the line of fifths it is written."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import groupby
from operator import add

from cnconvert.analysis.keys.profiles import KEYS, MINOR, UNIT, cheapest_path, key_costs, signature_of
from cnconvert.model import Bar, Movement

_QUARTERS_IN_A_WINDOW = 4
# For choosing a key, against the mean cost of a window's notes times the root of their number.
_CHANGE, _AWAY_FROM_THE_SIGNATURE = 1.7, 0.12
# For choosing a side, in fifths of distance from the signature for one window.
_PER_FIFTH_MOVED, _PER_FIFTH_TO_A_NEW_SIGNATURE, _PER_SIGN_TOO_MANY = 1.5, 0.75, 2.0
_MOST_FREE_SIGNS = 4
_FIFTHS_TO_A_RELATED_KEY = 2  # whose signs are never held against it
_MINOR_LIES_SHARPER = 2  # in fifths, because of its raised notes
_SHARP_SIDE_WINS_TIES, _SHARPS_COUNT_MORE = 0.1, 0.25


@dataclass(slots=True)
class Window:
    """About a bar of notes."""

    notes: range  # indexes
    counts: list[int]  # how often each pitch class is struck
    signature: int  # as printed, or what its bar is spelled as
    key: int = 0  # numbered as in keys.profiles
    fifths: int = 0  # the signature that this key would have


def keyed_windows(
    onsets: Sequence[float], pitches: Sequence[int], movement: Movement, signatures: Sequence[int], is_trusted: bool
) -> list[Window]:
    """The notes, given in order of time, in windows that know their key. No key leaves a trusted signature's side."""
    windows = list(_windows(onsets, pitches, movement.bars, signatures, movement.resolution))
    rows = (
        map(add, key_costs([*map(math.sqrt, own.counts)], math.sqrt(len(own.notes))), _prior(own.signature % 12))
        for own in windows
    )
    for window, key in zip(windows, cheapest_path(rows, [_CHANGE * UNIT] * len(windows)), strict=True):
        window.key = key
        window.fifths = _nearest_side(key, window.signature)
    if not is_trusted:
        _choose_sides([list(run) for _, run in groupby(windows, key=lambda window: (window.signature, window.key))])
    return windows


def _windows(
    onsets: Sequence[float], pitches: Sequence[int], bars: Sequence[Bar], signatures: Sequence[int], resolution: int
) -> Iterator[Window]:
    first = 0
    for bar, signature in zip(bars, signatures, strict=True):
        count = max(1, round(bar.length / (resolution * _QUARTERS_IN_A_WINDOW)))
        while first < len(onsets) and (onsets[first] < bar.end or bar is bars[-1]):
            number = (math.floor(onsets[first]) - bar.start) * count // bar.length + 1
            end = bisect_left(onsets, bar.start - (-bar.length * number // count), first + 1)
            counts = [0] * 12
            for pitch in pitches[first:end]:
                counts[pitch % 12] += 1
            yield Window(range(first, end), counts, signature)
            first = end


@cache
def _prior(signature: int) -> list[float]:
    distances = (abs((signature_of(key) - signature + 6) % 12 - 6) for key in KEYS)
    return [UNIT * _AWAY_FROM_THE_SIGNATURE * math.sqrt(distance) for distance in distances]


def _nearest_side(key: int, signature: int) -> int:
    flattest = signature - 5 - (key >= MINOR)  # a minor key's leading note counts as a sharp
    return flattest + (signature_of(key) - flattest) % 12


def _choose_sides(runs: list[list[Window]]) -> None:
    """F sharp or G flat major, for each run of one key: near the signature and the key before, with few signs."""
    # Each way so far: its cost, its last place on the line of fifths, and the index of the way that it continues.
    ways: list[tuple[float, float | None, int]] = [(0.0, None, 0)]
    history = []
    signature = None
    for run in runs:
        per_fifth = _PER_FIFTH_MOVED if run[0].signature == signature else _PER_FIFTH_TO_A_NEW_SIGNATURE
        key, signature = run[0].key, run[0].signature
        flatter = signature - (signature - signature_of(key)) % 12
        before, ways = ways, []
        for fifths in (flatter, flatter + 12):
            place = fifths + _MINOR_LIES_SHARPER * (key >= MINOR)
            cost, previous = min(
                (cost + (0 if last is None else per_fifth * abs(place - last)), index)
                for index, (cost, last, _) in enumerate(before)
            )
            ways.append((cost + len(run) * _awkwardness(fifths, key >= MINOR, signature), place, previous))
        history.append((flatter, ways))
    side = ways.index(min(ways, key=lambda way: way[0]))
    for run, (flatter, ways) in zip(reversed(runs), reversed(history), strict=True):
        for window in run:
            window.fifths = flatter + 12 * side
        side = ways[side][2]


def _awkwardness(fifths: int, is_minor: bool, signature: int) -> float:
    """What one window costs in a key of so many fifths. A minor key's leading note counts as a sharp."""
    distance = abs(fifths - signature - _SHARP_SIDE_WINS_TIES)
    if abs(fifths - signature) <= _FIFTHS_TO_A_RELATED_KEY:
        return distance
    signs = abs(fifths + is_minor + _SHARPS_COUNT_MORE)
    return distance + _PER_SIGN_TOO_MANY * max(0.0, signs - _MOST_FREE_SIGNS)
