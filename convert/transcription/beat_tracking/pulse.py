"""Follows the beat through rubato: the likeliest chain of onsets, by a beam search.

A *step* leads from one onset that is on a beat to the next such, over one or more beats. It is scored by what the
network heard at its end, at the onsets that it passes, and of the beat's length; and by its change of tempo.
"""

import numpy as np

from cnconvert.transcription.beat_tracking.network import LOG_PERIODS, PHASES, Hearing
from cnconvert.transcription.beat_tracking.onsets import Floats, Indexes

# Weights and costs, in log probability. Tuned on the performances of `benchmarks.midi_beats` that are not held out.
_BEAT_BONUS = 0.3
_PHASE_WEIGHT = 0.5
_PERIOD_WEIGHT = 0.12
_SILENT_BEAT = 2.0
_CHANGE_WEIGHT = 3.0
_USUAL_CHANGE = 0.15  # of the logarithm of the period, from one step to the next
_HINT_WEIGHT, _HINT_SLACK = 15.0, 0.4  # for each onset, as the log period strays further than the slack
_PHASE_BLUR = 0.05  # beats
_OUT_OF_RANGE = 20.0  # times the log period beyond those that the network knows
_UNLIKELY = 0.01  # is added to a probability, since the network errs

_LEAST_CHANCE = 0.02  # of being on a beat, for an onset to be tried
_ALWAYS_TRIED = 6  # but the likeliest of every so many is
_REACH = 16  # tried onsets that a step may pass
_MOST_PASSED = 64  # onsets whose phases are looked at
_LONGEST_REST = 32  # beats; a longer silence is a pause, and is not counted out
_BEAM = 8
_FEW_BEATS = np.arange(1, 5)


def follow_beat(times: Floats, hearing: Hearing, period: float | None = None) -> Floats:
    """The seconds of two or more beats, from about the first onset to about the last. `period` is a hint."""
    steps = _Steps(times, hearing, period)
    tried = _worth_trying(hearing.phases[:, 0])
    # For each tried onset, the best chains that end on it.
    scores, periods = np.full((len(tried), _BEAM), -np.inf), np.zeros((len(tried), _BEAM))
    links = np.zeros((len(tried), _BEAM, 3), np.intp)  # the node and the chain before, and the beats since
    for node, onset in enumerate(tried):
        if node:
            first = max(0, node - _REACH)
            counts, log_periods, gains = steps.to(onset, tried[first:node])
            change = (log_periods[:, :, None] - periods[first:node, None, :]) / _USUAL_CHANGE
            chains = scores[first:node, None, :] - _CHANGE_WEIGHT / 2 * np.log1p(change * change)
            totals = (chains.max(axis=2) + gains).ravel()
            best = np.argsort(-totals, kind="stable")[:_BEAM]
            scores[node, : len(best)], periods[node, : len(best)] = totals[best], log_periods.ravel()[best]
            before = (first + best // counts.shape[1], chains.argmax(axis=2).ravel()[best], counts.ravel()[best])
            links[node, : len(best)] = np.stack(before, axis=1)
        if not node or (node < len(tried) - 1 and steps.are_near(0, onset)):
            scores[node, -1], periods[node, -1] = steps.on_beat[onset] - _SILENT_BEAT * (node > 0), steps.usual[onset]
            links[node, -1] = 0
    may_end = np.array([steps.are_near(onset, len(times) - 1) or onset == tried[-1] for onset in tried])
    ends = np.where(may_end[:, None] & (links[:, :, 2] > 0), scores, -np.inf)
    node, chain = divmod(int(ends.argmax()), _BEAM)
    beats = [times[tried[node]]]
    while links[node, chain, 2]:
        node, chain, count = links[node, chain]
        beats += np.linspace(beats[-1], times[tried[node]], count + 1)[1:].tolist()
    return np.array(beats[::-1])


def _worth_trying(chances: Floats) -> Indexes:
    is_tried = chances > _LEAST_CHANCE
    rows = np.pad(chances, (0, -len(chances) % _ALWAYS_TRIED)).reshape(-1, _ALWAYS_TRIED)
    is_tried[rows.argmax(axis=1) + _ALWAYS_TRIED * np.arange(len(rows))] = True
    is_tried[[0, -1]] = True
    return np.flatnonzero(is_tried)


def phase_scores(hearing: Hearing) -> Floats:
    """For each onset, how well each phase suits it if it is not on a beat; 0 at best."""
    away = abs(np.arange(PHASES)[:, None] - np.arange(PHASES + 1)) / PHASES
    blur = np.exp(-((np.minimum(away, 1 - away) / _PHASE_BLUR) ** 2) / 2)
    blur[0] = 0
    odds = np.einsum("op,pq->oq", hearing.phases, blur) + 1e-9
    scores: Floats = np.log(odds / odds.max(axis=1, keepdims=True) + 3 * _UNLIKELY)
    return scores


def beat_scores(hearing: Hearing) -> Floats:
    """For each onset, the log odds that it is on a beat."""
    chances = hearing.phases[:, 0]
    return np.log((chances + _UNLIKELY / 3) / (1 - chances + _UNLIKELY / 3))


class _Steps:
    def __init__(self, times: Floats, hearing: Hearing, period: float | None) -> None:
        self._times = times
        self.on_beat = beat_scores(hearing) + _BEAT_BONUS
        self._phases = _PHASE_WEIGHT * phase_scores(hearing)
        periods = np.log(hearing.periods / hearing.periods.max(axis=1, keepdims=True) + _UNLIKELY)
        if period:
            periods -= _HINT_WEIGHT * np.maximum(0, abs(LOG_PERIODS - np.log(period)) - _HINT_SLACK)
        self.usual = LOG_PERIODS[periods.argmax(axis=1)]
        self._period_sums = _PERIOD_WEIGHT * np.vstack([np.zeros(len(LOG_PERIODS)), periods.cumsum(axis=0)])

    def are_near(self, onset: int, later: int) -> bool:
        return bool(self._times[later] - self._times[onset] < np.exp(self.usual[onset]))

    def to(self, onset: int, sources: Indexes) -> tuple[Indexes, Floats, Floats]:
        """The beats, log period and score of each step: a row for each source, a column for each number of beats."""
        times = self._times
        spans = (times[onset] - times[sources])[:, None]
        expected = np.round(spans / np.exp(self.usual[sources, None]))
        counts = _FEW_BEATS + np.clip(expected - 3, 0, _LONGEST_REST).astype(np.intp)
        log_periods = np.log(spans / counts)
        bins = np.searchsorted((LOG_PERIODS[1:] + LOG_PERIODS[:-1]) / 2, log_periods)
        gains = self._period_sums[onset, bins] - self._period_sums[sources[:, None], bins]
        gains += self.on_beat[onset] - _SILENT_BEAT * (counts - 1)
        gains -= _OUT_OF_RANGE * np.maximum(0, np.maximum(LOG_PERIODS[0] - log_periods, log_periods - LOG_PERIODS[-1]))
        passed = np.arange(max(sources[0] + 1, onset - _MOST_PASSED), onset)
        shares = ((times[passed] - times[sources, None]) / spans)[:, None, :]
        phases = (shares * counts[:, :, None] % 1 * PHASES + 0.5).astype(np.intp)
        gains += (self._phases[passed, phases] * (shares > 0)).sum(axis=2)
        return counts, log_periods, gains
