"""How well pitch classes fit each of the 24 keys, and the likeliest path through the keys.

A key is a number here: its tonic's pitch class, plus 12 if it is minor. A cost is a negative log likelihood.
"""

import math
import struct
from collections.abc import Iterable, Sequence
from operator import mul

KEYS = range(24)
MINOR = 12

# The share of the time for which each semitone above the tonic sounds, in percent. See the package's docstring.
_MAJOR_SHARES = (21, 0.9, 11.5, 0.9, 15, 9.5, 1.7, 20, 1.2, 8.5, 1.0, 8.8)
_MINOR_SHARES = (21, 1.3, 10.5, 14, 1.3, 10, 1.6, 20, 7.5, 2.2, 4.6, 6)
COSTS = tuple(
    tuple(-math.log(shares[(pitch_class - tonic) % 12] / 100) for pitch_class in range(12))
    for shares in (_MAJOR_SHARES, _MINOR_SHARES)
    for tonic in range(12)
)

# One big integer holds a pitch class's cost in all keys, so that twelve multiplications score them all.
_FIELDS = struct.Struct("<24Q")
_PRECISION = 1000
UNIT = _PRECISION**2  # a cost of 1, as `key_costs` gives it
_PACKED = tuple(
    int.from_bytes(_FIELDS.pack(*(round(COSTS[key][pitch_class] * _PRECISION) for key in KEYS)), "little")
    for pitch_class in range(12)
)


def key_costs(weights: Sequence[float], scale: float = 1.0) -> tuple[int, ...]:
    """For each key, the mean cost of pitch classes with these weights, times `scale`, in units of 1 / UNIT."""
    factor = scale * _PRECISION / (sum(weights) or 1)
    packed = sum(map(mul, [int(weight * factor) for weight in weights], _PACKED))
    return _FIELDS.unpack(packed.to_bytes(_FIELDS.size, "little"))


def signature_of(key: int) -> int:
    """The key's signature, as fifths modulo 12."""
    return (key * 7 - 3 * (key >= MINOR)) % 12


def cheapest_path(rows: Iterable[Iterable[float]], switches: Sequence[float], width: int = len(KEYS)) -> list[int]:
    """The key of each row of costs, when changing key just before row n costs `switches[n]` (Viterbi)."""
    history: list[list[float]] = []
    totals: list[float] = [0] * width
    for row, switch in zip(rows, switches, strict=True):
        changed = min(totals) + switch
        totals = [(total if total < changed else changed) + cost for total, cost in zip(totals, row, strict=True)]
        history.append(totals)
    path: list[int] = []
    switch = 0.0
    for totals, before in zip(reversed(history), reversed(switches), strict=True):
        least = min(totals)
        path.append(path[-1] if path and totals[path[-1]] <= least + switch else totals.index(least))
        switch = before
    return path[::-1]
