"""How closely a player keeps to the recording's beat."""

from cmath import phase, rect
from dataclasses import dataclass
from enum import Enum, auto
from math import log, sqrt, tau

_LATTICES = (1, 2, 3, 4, 6, 8)  # parts of a quarter
_MOST_SAMPLES = 1500
_FEWEST_TO_JUDGE = 8


class Manner(Enum):
    EXACT = auto()  # sequenced, or exported from a score
    LOOSE = auto()  # played to a click
    FREE = auto()  # played with no regard to the beat


@dataclass(frozen=True, slots=True)
class Timing:
    manner: Manner
    spread: float = 0.0  # the standard deviation of onsets about their places, in ticks
    lag: int = 0  # ticks by which they are late on the whole


def measure_timing(starts: list[int], quarter: int) -> Timing:
    """`starts` are the distinct ticks at which notes start, rising."""
    starts = starts[:: len(starts) // _MOST_SAMPLES + 1]
    if _is_exact(starts, quarter):
        return Timing(Manner.EXACT)
    # Onsets that keep to a lattice point the same way when each of its steps is taken as a full turn.
    pulls = {
        parts: sum(rect(1, tau * (start * parts % quarter) / quarter) for start in starts) / len(starts)
        for parts in _LATTICES
    }
    chance = 1 / sqrt(len(starts))
    strongest = max(pulls, key=lambda parts: round(abs(pulls[parts]), 6))
    lag = 0
    if abs(pulls[strongest]) > max(0.5, min(0.98, 2.6 * chance)):
        lag = round(phase(pulls[strongest]) / tau * quarter / strongest)
        if _is_exact([start - lag for start in starts], quarter):
            return Timing(Manner.EXACT, lag=lag)
    kept = {parts: (pull * rect(1, -tau * lag * parts / quarter)).real for parts, pull in pulls.items()}
    if len(starts) >= _FEWEST_TO_JUDGE and max(kept.values()) < max(0.13, 1.7 * chance):
        return Timing(Manner.FREE, quarter / 24)
    spreads = [sqrt(-2 * log(min(1.0, pull))) / (tau * parts) for parts, pull in kept.items() if pull > 0.13]
    return Timing(Manner.LOOSE, quarter * max(0.005, min([0.07, *spreads])), lag)


def _is_exact(starts: list[int], quarter: int) -> bool:
    """Whether most onsets lie on a common grid, or (as among rarer tuplets) most of those near a beat lie on it."""
    slack = quarter // 400

    def on_lattice(start: int, parts: int) -> bool:
        return (start * parts + slack * parts) % quarter <= 2 * slack * parts

    # At a coarse resolution, nearly every tick is on a fine lattice.
    plain, triple = (8, 6) if quarter >= 96 or quarter <= 16 else (4, 3)
    if sum(on_lattice(start, plain) or on_lattice(start, triple) for start in starts) >= 0.7 * len(starts):
        return True
    near = {(start + quarter // 8) // quarter for start in starts if (start + quarter // 8) % quarter < quarter // 4}
    on = {(start + slack) // quarter for start in starts if on_lattice(start, 1)}
    return bool(on) and len(on) >= 0.75 * len(near) and (len(on) > 1 or len(starts) < 24)
