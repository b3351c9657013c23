"""How closely a player keeps to the recording's beat.

A player whose onsets lie on common grids is exact. Otherwise circular statistics judge them: for each lattice (an even
division of the quarter), every onset is a unit vector whose angle is its place within a step. The mean vector is the
lattice's *pull*. Its angle gives the lag, and its length the spread, as for a wrapped normal distribution. With no pull
above chance, which is 1/sqrt(onsets), the playing is free.
"""

from cmath import phase, rect
from collections import Counter
from dataclasses import dataclass
from enum import Enum, auto
from itertools import pairwise
from math import log, sqrt, tau

from cnconvert.transcription.recording import Strike

_LATTICES = (1, 2, 3, 4, 5, 6, 8)  # parts of a quarter
_MOST_SAMPLES = 1500  # onsets
_SAMPLE_RUN = 30  # successive onsets that are sampled together
_FEWEST_TO_JUDGE = 8  # onsets
_USUAL_SPREAD = 0.035  # quarters
_LEAST_SPREAD = 0.005  # quarters
_MOST_SPREAD = 0.07  # quarters
_FREE_SPREAD_PARTS = 24  # free playing is given a spread of one such part of a quarter
_CHORD_PARTS = 12  # onsets within one such part of a quarter are a chord
_COARSE_LATTICE = 4  # parts of a quarter; lattices up to this are always tried
_FINE_LATTICE_STEPS = 1.4  # and a finer one if some notes are within so many of its steps

# Pulls, from 0 to 1.
_LAG_PULL = 0.5  # the least that shows a lag
_LAG_PULL_OF_FEW = 0.98  # enough for a lag, however few the onsets
_LAG_CHANCES = 2.6  # between those two, so many times chance
_SURE_PULL = 0.995
_LEAST_PULL = 0.13  # less shows no lattice
_FREE_CHANCES = 1.7  # free playing has less than so many times chance
_LOOSE_PULL = 0.7  # and less than this, the pull of loose playing
_LOOSE_MARGIN = 1.2  # by so many times chance

# Signs of exact timing.
_SLACK_PARTS = 400  # an onset within one such part of a quarter is on its place
_FINE_RESOLUTION = 96  # ticks in a quarter
_STEP_RESOLUTION = 16  # so few that each tick is a written place
_ONSETS_PER_NEAR_MISS = 8  # at the least
_NEAR_MISS_PARTS = 48  # of a quarter
_MOST_OFF_GRID = 0.3  # of the onsets
_EARLY_PARTS = 24  # an onset within one such part of a quarter before a beat is early
_BEATS_HIT = 0.75  # of the beats with an onset near them
_HITS_PER_EARLY = 4  # at the least
_EVEN_RUN_PARTS = 100  # the steps of an even run are longer than one such part of a quarter

# Signs of a person's touch.
_TOUCH_SAMPLE = 400  # notes
_LEAST_TOUCH = 2  # the median change of velocity
_USUAL_LENGTHS, _USUAL_LENGTHS_SHARE = 5, 0.55  # a program gives so few lengths to more than this share of its notes
_RAGGED_LENGTHS, _RAGGED_SHARE = 40, 0.45  # with even velocities: so many lengths, and a share under this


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
    pulls = _pulls(starts, quarter)
    chance = 1 / sqrt(len(starts))
    strongest = max(pulls, key=lambda parts: round(abs(pulls[parts]), 6))
    lag = 0
    if abs(pulls[strongest]) > max(_LAG_PULL, min(_LAG_PULL_OF_FEW, _LAG_CHANCES * chance)):
        lag = round(phase(pulls[strongest]) / tau * quarter / strongest)
        is_sure = abs(pulls[strongest]) > _SURE_PULL or len(starts) > _SAMPLE_RUN
        if is_sure and _is_exact([start - lag for start in starts], quarter):
            return Timing(Manner.EXACT, lag=lag)
        if not is_sure and strongest.bit_count() > 1:
            lag = 0  # with one, a few dotted figures would pass for tuplets
    kept = {parts: (pull * rect(1, -tau * lag * parts / quarter)).real for parts, pull in pulls.items()}
    # Free playing keeps to no lattice better than by chance, and to each clearly worse than a few loose notes might.
    needed = max(_LEAST_PULL, min(_FREE_CHANCES * chance, _LOOSE_PULL - _LOOSE_MARGIN * chance))
    if len(starts) >= _FEWEST_TO_JUDGE and max(kept.values()) < needed:
        return Timing(Manner.FREE, quarter / _FREE_SPREAD_PARTS)
    spreads = [sqrt(-2 * log(min(1.0, pull))) / (tau * parts) for parts, pull in kept.items() if pull > _LEAST_PULL]
    return Timing(
        Manner.LOOSE,
        quarter * max(_LEAST_SPREAD, tempered(min([_MOST_SPREAD, *spreads]), len(starts), _USUAL_SPREAD)),
        lag,
    )


def has_human_touch(strikes: list[Strike], by_lengths_alone: bool) -> bool:
    """Whether velocities and lengths change from note to note, as no program's do.

    Where onsets are loose, a program's releases make ragged lengths too, and so those cannot tell alone.
    """
    sample = strikes[len(strikes) // 4 :][:_TOUCH_SAMPLE]
    changes = sorted(abs(later.velocity - strike.velocity) for strike, later in pairwise(sample))
    if len(changes) < _FEWEST_TO_JUDGE:
        return False
    lengths = Counter(strike.stop - strike.start for strike in sample)
    usual = sum(count for _, count in lengths.most_common(min(_USUAL_LENGTHS, len(sample) // _USUAL_LENGTHS)))
    if changes[len(changes) // 2] >= _LEAST_TOUCH:
        return usual < _USUAL_LENGTHS_SHARE * len(sample)
    return by_lengths_alone and len(lengths) >= _RAGGED_LENGTHS and usual < _RAGGED_SHARE * len(sample)


def _pulls(starts: list[int], quarter: int) -> dict[int, complex]:
    """The pull of each lattice that is worth trying, under its parts of a quarter."""
    quickest = min((two - one for one, two in pairwise(starts) if two - one > quarter / _CHORD_PARTS), default=quarter)
    # Onsets that keep to a lattice point the same way when each of its steps is taken as a full turn.
    return {
        parts: sum(rect(1, tau * (start * parts % quarter) / quarter) for start in starts) / len(starts)
        for parts in _LATTICES
        if parts <= _COARSE_LATTICE
        or quickest * parts < _FINE_LATTICE_STEPS * quarter  # slow notes keep to a fine lattice only by chance
    }


def tempered(spread: float, count: int, usual: float) -> float:
    """A few notes fit some grid by luck, so what `count` of them show is drawn towards the usual spread."""
    return sqrt((count * spread**2 + _FEWEST_TO_JUDGE * usual**2) / (count + _FEWEST_TO_JUDGE))


def _is_exact(starts: list[int], quarter: int) -> bool:
    """Whether most onsets lie on a common grid, or (as among rarer tuplets) most of those near a beat lie on it."""
    slack = quarter // _SLACK_PARTS

    def away(start: int, *lattices: int) -> float:
        return min(min(start * parts % quarter, -start * parts % quarter) / parts for parts in lattices)

    # At a coarse resolution, nearly every tick is on a fine lattice.
    lattices = (8, 6) if quarter >= _FINE_RESOLUTION or quarter <= _STEP_RESOLUTION else (4, 3)
    odd = {start for start in starts if away(start, *lattices) > slack}
    strays = odd - _in_even_runs(starts, quarter)
    # Nobody writes a near miss of a plain place, so more than a few show a loose hand.
    if _ONSETS_PER_NEAR_MISS * sum(away(start, 4, 3) < quarter / _NEAR_MISS_PARTS for start in strays) > len(starts):
        return False
    if len(odd) <= _MOST_OFF_GRID * len(starts):
        return True
    # A few loose notes, or one in each loose chord, fall on the beat by chance.
    near = {(start + quarter // 8) // quarter for start in starts if (start + quarter // 8) % quarter < quarter // 4}
    on = {(start + slack) // quarter for start in starts if away(start, 1) <= slack}
    early = sum(slack < -start % quarter < quarter / _EARLY_PARTS for start in starts)
    return len(on) >= _BEATS_HIT * len(near) and 2 * len(strays) <= len(starts) and _HITS_PER_EARLY * early < len(on)


def _in_even_runs(starts: list[int], quarter: int) -> set[int]:
    """The starts that follow each other at equal steps, as those of a sequenced tuplet or ornament do."""
    even: set[int] = set()
    for one, two, three in zip(starts, starts[1:], starts[2:], strict=False):
        if quarter / _EVEN_RUN_PARTS < two - one < quarter and abs(one + three - 2 * two) <= 1:
            even.update((one, two, three))
    return even
