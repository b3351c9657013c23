"""Where a tune repeats itself. It mostly does so a whole number of bars later, and that number is often 2, 4 or 8."""

import numpy as np

from cnconvert.transcription.beat_tracking.onsets import Floats, Indexes

_LAGS = np.arange(3, 96)  # onsets
_SAME_GAP, _OTHER_GAP = 0.33, 0.45  # in the logarithm
# What a step from note to note adds to the likeness of two passages. Even notes and scales match themselves anywhere,
# so changes of length and of direction count for most.
_IN_TIME, _SAME_CHANGE, _OUT_OF_TIME = 0.1, 0.8, -1.5
_SAME_NOTES, _SAME_STEP, _SAME_TURN, _OTHER_STEP = 0.3, 0.2, 0.4, -0.4
_LEAST_LIKENESS, _SURE_LIKENESS = 2.5, 7.0
_EVEN_BARS, _ODD_BARS = 0.8, 0.55  # against 1 for a repeat after 1, 2, 4 or 8 bars


def earlier_statements(times: Floats, pitches: Floats) -> tuple[Indexes, Floats]:
    """For each onset, the one that it repeats, and how sure that is, from 0 to 1."""
    likeness = _likeness_of_steps(np.log(np.diff(times)), pitches)
    through = _best_runs(likeness) + _best_runs(likeness[::-1])[::-1] - np.nan_to_num(likeness, neginf=0)
    sources = np.arange(1, len(times)) - _LAGS[through.argmax(axis=1)]
    sureness = np.clip((through.max(axis=1) - _LEAST_LIKENESS) / (_SURE_LIKENESS - _LEAST_LIKENESS), 0, 1)
    return np.insert(sources, 0, 0), np.insert(sureness, 0, 0)


def _likeness_of_steps(gaps: Floats, pitches: Floats) -> Floats:
    """A row for each step, with a column for the step that is each of `_LAGS` earlier."""
    earlier = np.arange(len(gaps))[:, None] - _LAGS
    exists, earlier = earlier >= 0, np.maximum(earlier, 0)
    steps = np.diff(pitches)
    is_change = abs(np.diff(gaps, prepend=gaps[0])) > _OTHER_GAP
    is_turn = np.diff(np.sign(steps), prepend=0) != 0
    apart = abs(gaps[:, None] - gaps[earlier])
    rhythm = np.select(
        [apart < _SAME_GAP, apart > _OTHER_GAP], [_IN_TIME + _SAME_CHANGE * is_change[:, None], _OUT_OF_TIME]
    )
    same_step = _SAME_STEP + _SAME_TURN * is_turn[:, None] + _SAME_NOTES * (pitches[1:, None] == pitches[earlier + 1])
    melody = np.where(abs(steps[:, None] - steps[earlier]) <= 1, same_step, _OTHER_STEP)
    return np.where(exists, rhythm + melody, -np.inf)


def _best_runs(likeness: Floats) -> Floats:
    """The greatest sum of a run of rows that ends on each."""
    sums = likeness.copy()
    for row in range(1, len(sums)):
        sums[row] += np.maximum(sums[row - 1], 0)
    return sums


def repeat_scores(distances: Indexes, bar: int) -> Floats:
    """From 0 to 1, for a repeat after each of `distances`."""
    bars, rest = np.divmod(distances, bar)
    is_square = bars & (bars - 1) == 0
    scores: Floats = (rest == 0) * np.where(is_square, 1.0, np.where(bars % 2, _ODD_BARS, _EVEN_BARS))
    return scores
