"""How closely a player keeps to the recording's beat."""

from cmath import phase, rect
from dataclasses import dataclass
from enum import Enum, auto
from itertools import pairwise
from math import log, sqrt, tau

_LATTICES = (1, 2, 3, 4, 5, 6, 8)  # parts of a quarter
_MOST_SAMPLES, _SAMPLE_RUN = 1500, 30
_FEWEST_TO_JUDGE = 8
_USUAL_SPREAD = 0.035  # quarters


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
    stride = _SAMPLE_RUN * (len(starts) // _MOST_SAMPLES + 1)
    starts = [start for first in range(0, len(starts), stride) for start in starts[first : first + _SAMPLE_RUN]]
    if _is_exact(starts, quarter):
        return Timing(Manner.EXACT)
    quickest = min((two - one for one, two in pairwise(starts) if two - one > quarter / 12), default=quarter)
    # Onsets that keep to a lattice point the same way when each of its steps is taken as a full turn.
    pulls = {
        parts: sum(rect(1, tau * (start * parts % quarter) / quarter) for start in starts) / len(starts)
        for parts in _LATTICES
        if parts <= 4 or quickest * parts < 1.4 * quarter  # slow notes keep to a fine lattice only by chance
    }
    chance = 1 / sqrt(len(starts))
    strongest = max(pulls, key=lambda parts: round(abs(pulls[parts]), 6))
    lag = 0
    if abs(pulls[strongest]) > max(0.5, min(0.98, 2.6 * chance)):
        lag = round(phase(pulls[strongest]) / tau * quarter / strongest)
        is_sure = abs(pulls[strongest]) > 0.995 or len(starts) > _SAMPLE_RUN
        if is_sure and _is_exact([start - lag for start in starts], quarter):
            return Timing(Manner.EXACT, lag=lag)
        if not is_sure and strongest % 4 and strongest > 2:
            lag = 0  # with one, a few dotted figures would pass for tuplets
    kept = {parts: (pull * rect(1, -tau * lag * parts / quarter)).real for parts, pull in pulls.items()}
    # Free playing keeps to no lattice better than by chance, and to each clearly worse than a few loose notes might.
    if len(starts) >= _FEWEST_TO_JUDGE and max(kept.values()) < max(0.13, min(1.7 * chance, 0.7 - 1.2 * chance)):
        return Timing(Manner.FREE, quarter / 24)
    spreads = [sqrt(-2 * log(min(1.0, pull))) / (tau * parts) for parts, pull in kept.items() if pull > 0.13]
    return Timing(Manner.LOOSE, quarter * max(0.005, tempered(min([0.07, *spreads]), len(starts), _USUAL_SPREAD)), lag)


def tempered(spread: float, count: int, usual: float) -> float:
    """A few notes fit some grid by luck, so what `count` of them show is drawn towards the usual spread."""
    return sqrt((count * spread**2 + _FEWEST_TO_JUDGE * usual**2) / (count + _FEWEST_TO_JUDGE))


def _is_exact(starts: list[int], quarter: int) -> bool:
    """Whether most onsets lie on a common grid, or (as among rarer tuplets) most of those near a beat lie on it."""
    slack = quarter // 400

    def away(start: int, *lattices: int) -> float:
        return min(min(start * parts % quarter, -start * parts % quarter) / parts for parts in lattices)

    # At a coarse resolution, nearly every tick is on a fine lattice.
    lattices = (8, 6) if quarter >= 96 or quarter <= 16 else (4, 3)
    odd = {start for start in starts if away(start, *lattices) > slack}
    strays = odd - _in_even_runs(starts, quarter)
    # Nobody writes a near miss of a plain place, so more than a few show a loose hand.
    if 8 * sum(away(start, 4, 3) < quarter / 48 for start in strays) > len(starts):
        return False
    if len(odd) <= 0.3 * len(starts):
        return True
    # A few loose notes, or one in each loose chord, fall on the beat by chance.
    near = {(start + quarter // 8) // quarter for start in starts if (start + quarter // 8) % quarter < quarter // 4}
    on = {(start + slack) // quarter for start in starts if away(start, 1) <= slack}
    early = sum(slack < -start % quarter < quarter / 24 for start in starts)
    return len(on) >= 0.75 * len(near) and 2 * len(strays) <= len(starts) and 4 * early < len(on)


def _in_even_runs(starts: list[int], quarter: int) -> set[int]:
    """The starts that follow each other at equal steps, as those of a sequenced tuplet or ornament do."""
    even: set[int] = set()
    for one, two, three in zip(starts, starts[1:], starts[2:], strict=False):
        if quarter / 100 < two - one < quarter and abs(one + three - 2 * two) <= 1:
            even.update((one, two, three))
    return even
