"""Whether notes keep to a grid throughout, wherever its beat may fall.

A *lattice* is an even division of the beat, and its *pull* the mean of the onsets as unit vectors, with a full turn for
each of its steps. Playing at another tempo has no pull, or one that turns as the piece goes on; so the pulls of several
stretches are compared.
"""

from cmath import rect
from collections import Counter
from collections.abc import Sequence
from math import sqrt, tau

_LATTICES = (1, 2, 3, 4, 5, 6, 8)  # parts of a beat
_BINS = 240  # in a beat
_TURNS = [rect(1, tau * place / _BINS) for place in range(_BINS)]
# Tuned on the files of `benchmarks.midi_beats` that are not held out, and on its exported scores with 15 ms of error.
_MOST_STRETCHES = 12
_FEWEST_IN_STRETCH = 16  # onsets
_MOST_IN_STRETCH = 200
_LEAST_PULL, _ENOUGH_PULL = 0.1, 0.8
_CHANCES_ON_BEAT, _CHANCES_OFF_BEAT = 2.1, 2.8  # a pull must pass the least by so many times what chance gives
_COHERENT = 0.3  # of the power of the stretches' pulls, what is left in that of the whole
_LOST_PULL, _LOST_SHARE = 0.2, 0.3  # a stretch has lost the grid if its pull is under this, and this share of the best
_MOST_LOST = 0.3  # of the stretches
_DRIFT_SAMPLES = 60  # onsets
_DRIFT_STEP = 0.08  # beats
_TIGHT_PULL, _BETTER_PULL = 0.94, 0.15


def keeps_to_grid(places: Sequence[float], least_pull: float = _LEAST_PULL) -> bool:
    """`places` are in beats, in order of time."""
    count = max(1, min(_MOST_STRETCHES, len(places) // _FEWEST_IN_STRETCH))
    size = min(len(places) // count, _MOST_IN_STRETCH)
    firsts = (index * len(places) // count for index in range(count))
    stretches = [_pulls(places[first : first + size]) for first in firsts]
    whole = [sum(pulls) / count for pulls in zip(*stretches, strict=True)]
    on_beat, off_beat = (
        min(_ENOUGH_PULL, least_pull + chances / sqrt(count * size))
        for chances in (_CHANCES_ON_BEAT, _CHANCES_OFF_BEAT)
    )
    if not any(pull.real > on_beat or abs(pull) > off_beat for pull in whole):
        return False
    if count * _power(whole) < _COHERENT * sum(map(_power, stretches)):
        return False
    ways = [pull.conjugate() / (abs(pull) + 1e-9) for pull in whole]
    kept = sorted(max((pull * way).real for pull, way in zip(pulls, ways, strict=True)) for pulls in stretches)
    return sum(pull < min(_LOST_PULL, _LOST_SHARE * kept[3 * count // 4]) for pull in kept) <= _MOST_LOST * count


def drifts(places: Sequence[float]) -> bool:
    """Whether a tempo that is only just another fits far better: one that gains or loses part of a beat in all."""
    sample, span = places[:: len(places) // _DRIFT_SAMPLES + 1], places[-1] - places[0]

    def pull(drift: float) -> float:
        turns = [rect(1, tau * place * (1 + drift / span)) for place in sample]
        return max(abs(sum([turn**parts for turn in turns])) for parts in (2, 3, 4)) / len(sample)

    if len(sample) < _FEWEST_IN_STRETCH or span <= 0:
        return False
    return max(pull(step * _DRIFT_STEP) for step in range(-6, 7)) > max(_TIGHT_PULL, pull(0) + _BETTER_PULL)


def _power(pulls: Sequence[complex]) -> float:
    return sum(abs(pull) ** 2 for pull in pulls)


def _pulls(places: Sequence[float]) -> list[complex]:
    bins = Counter([round(place * _BINS) % _BINS for place in places]).items()
    return [sum([times * _TURNS[at * parts % _BINS] for at, times in bins]) / len(places) for parts in _LATTICES]
