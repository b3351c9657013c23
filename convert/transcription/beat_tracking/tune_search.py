"""Finds a simple tune's rhythm, tempo and bars together, by a beam search over the place of each onset in the bar.

This is a metrical hidden Markov model, as in Temperley's and Nakamura's work. Each path follows the tempo with its own
Kalman filter. A step is scored by its timing, by how likely its rhythm is, by what the network heard, and by how many
bars lie between a phrase and its repeat. A late note may follow a *pause*, which takes no written time.
Times are in seconds, and places in phases: `PHASES` of them make a beat.
"""

from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cnconvert.transcription.beat_tracking.network import BAR_PLACES, LOG_PERIODS, PHASES, Hearing
from cnconvert.transcription.beat_tracking.onsets import Floats, Indexes, Line
from cnconvert.transcription.beat_tracking.phrases import earlier_statements, repeat_scores
from cnconvert.transcription.beat_tracking.rhythms import BarKind, rhythm_scores

# Weights and costs, in log probability. Tuned on the tunes of `benchmarks.midi_tunes` that are not held out.
_RHYTHM_WEIGHT = 0.7
_PHASE_WEIGHT = 0.3
_PLACE_WEIGHT = 0.3
_PERIOD_WEIGHT = 0.1
_REPEAT_WEIGHT = 1.0
_UNLIKELY = 0.04  # is added to a probability, since the network errs
_OTHER_HALF = 0.35  # the chance that it takes the third beat of four for the first
_PAUSE = 5.0
_REST = 2.5  # a silence that is written
_LONE_REST = 6.0  # more, shared among the tune's silences, since a tune with rests has several
_MOST_MISFIT = 5.0  # the note before a pause is held for another time than its value asks
_LONG_PICKUP = 0.2  # for each onset, if the tune starts half a bar or more before its first bar line
_EMPTY_BAR = 3.0
_JOIN_HELD, _JOIN_RELEASED = 1.5, 5.0  # two onsets on one place: a spread chord, or a grace note
_HINT_WEIGHT, _HINT_SLACK = 5.0, 0.25  # for each onset, as the log period strays further than the slack

# Standard deviations of a usual player. Each path learns how much tighter or looser this one is.
_JITTER = 0.03  # seconds
_SLIP = 0.025  # of a beat, for each beat: lateness that is not made up
_DRIFT = 0.018  # of the period, for each beat
_FIRST_DOUBT = 0.12  # of the period
_USUAL_WEIGHT = 6  # onsets that the usual looseness counts as
_TAIL = 6.0  # degrees of freedom of the errors' t distribution
_USUAL_PAUSE, _PAUSE_SPREAD = 0.9, 0.6  # seconds, and the spread of their logarithm
_SHORTEST_PAUSE = 0.25  # seconds
_SHORTEST_REST = 0.4  # seconds
_HOLD_SPREAD = 0.3  # of the logarithm of the time that a key is held
_WIDEST_JOIN = 0.14  # seconds
_MOST_EMPTY_BARS = 8

_BEAM = 40
_FIRST_BEAM = 200
_SAME_TEMPO = 0.06  # of the log period


class TuneReading(NamedTuple):
    score: float
    kind: BarKind
    places: Indexes  # of each onset, from the line of the first bar
    pauses: Floats  # the seconds lost before each onset
    timing: float  # the part of the score that timing gave
    looseness: float  # the player's errors, over a usual player's


@dataclass(frozen=True, slots=True)
class _Paths:
    """Each field has an entry for each path."""

    score: Floats
    timing: Floats  # the part of the score that timing gave
    index: Indexes  # of the last onset's place, among those of the bar
    places: Indexes  # a row, with a column for each onset
    pauses: Floats  # likewise
    time: Floats  # at which the last onset was meant
    period: Floats
    time_variance: Floats
    covariance: Floats
    period_variance: Floats
    squared_errors: Floats  # their sum, each in its usual variance

    def chosen(self, rows: Indexes) -> "_Paths":
        return _Paths(*(getattr(self, field.name)[rows] for field in fields(self)))


class TuneSearch:
    def __init__(self, line: Line, hearing: Hearing, period: float | None) -> None:
        """`period` is a hint."""
        self._line, self._hearing = line, hearing
        self._sources, self._sureness = earlier_statements(line.times, line.tops)
        self._is_held = line.is_held
        gate = np.median(np.minimum(line.holds / line.gaps, 1))  # the share of its value for which a note is held
        self._values = line.holds / gate  # the seconds that each seems to be meant to last
        self._is_silent = line.gaps - self._values > _SHORTEST_REST
        self._period_scores = _PERIOD_WEIGHT * np.log(hearing.periods + _UNLIKELY / 4)
        if period:
            self._period_scores -= _HINT_WEIGHT * np.maximum(0, abs(LOG_PERIODS - np.log(period)) - _HINT_SLACK)

    def readings(self, kind: BarKind, first_place: int | None) -> list[TuneReading]:
        """The best first. `first_place` is that of the first onset, if it is known."""
        places, rhythms, heard = kind.places(), _RHYTHM_WEIGHT * rhythm_scores(kind), self._heard(kind)
        bar = kind.beats * PHASES
        paths = self._first_paths(places, rhythms[-1] + heard[0], first_place)
        for onset in range(1, len(self._line.times)):
            steps = (places - places[paths.index, None]) % bar
            paths = self._extended(paths, onset, steps, bar, rhythms[paths.index], heard[onset])
        looseness = np.sqrt(paths.squared_errors / (_USUAL_WEIGHT + len(self._line.times) - 1))
        return [
            TuneReading(
                paths.score[path], kind, paths.places[path], paths.pauses[path], paths.timing[path], looseness[path]
            )
            for path in np.argsort(-paths.score, kind="stable")
        ]

    def _heard(self, kind: BarKind) -> Floats:
        """The network's score for each onset at each place."""
        beats, phases = np.divmod(kind.places(), PHASES)
        hearing = self._hearing
        division = hearing.compound if kind.compound else 1 - hearing.compound
        in_bar = hearing.bar_places[:, BAR_PLACES.index((kind.beats, 0)) + beats] * division[:, None]
        if kind.beats == 4:
            in_bar += _OTHER_HALF * (np.roll(in_bar, len(beats) // 2, axis=1) - in_bar)
        scores: Floats = _PHASE_WEIGHT * np.log(hearing.phases[:, phases] + _UNLIKELY)
        return scores + _PLACE_WEIGHT * np.log(in_bar + _UNLIKELY)

    def _first_paths(self, places: Indexes, place_scores: Floats, first_place: int | None) -> _Paths:
        if first_place is not None:
            place_scores = np.where(np.arange(len(places)) == abs(places - first_place).argmin(), 0, -np.inf)
        scores = place_scores[:, None] + self._period_scores[:10].sum(axis=0)
        best = np.argsort(-scores.ravel(), kind="stable")[:_FIRST_BEAM]
        index, bins = np.unravel_index(best[np.isfinite(scores.ravel()[best])], scores.shape)
        periods, zeros = np.exp(LOG_PERIODS[bins]), np.zeros(len(index))
        history = np.zeros((len(index), len(self._line.times)))
        return _Paths(
            score=place_scores[index] + self._period_scores[0, bins],
            timing=zeros,
            index=index,
            places=history.astype(np.intp) + places[index, None],
            pauses=history,
            time=zeros + self._line.times[0],
            period=periods,
            time_variance=zeros + _JITTER**2,
            covariance=zeros,
            period_variance=(_FIRST_DOUBT * periods) ** 2,
            squared_errors=zeros + _USUAL_WEIGHT,
        )

    def _extended(self, paths: _Paths, onset: int, steps: Indexes, bar: int, rhythms: Floats, heard: Floats) -> _Paths:
        """`steps` and `rhythms` have a row for each path and a column for each place that the onset may take."""
        times = self._line.times
        elapsed, period = (times[onset] - paths.time)[:, None], paths.period[:, None]
        may_join = times[onset] - times[onset - 1] < _WIDEST_JOIN
        shortest = steps + bar * (steps == 0)
        least = steps if may_join else shortest
        empty_bars = np.clip(np.round((elapsed / period * PHASES - least) / bar), 0, _MOST_EMPTY_BARS)
        in_time = least + bar * empty_bars.astype(np.intp)

        beats = in_time / PHASES
        errors = elapsed - beats * period
        variances = _predicted(paths, beats.T)[0].T + _JITTER**2
        variances *= (paths.squared_errors / (_USUAL_WEIGHT + onset - 1))[:, None]
        timing = -0.5 * np.log(2 * np.pi * variances) - (_TAIL + 1) / 2 * np.log1p(errors**2 / variances / _TAIL)
        join = _JOIN_HELD if self._is_held[onset - 1] else _JOIN_RELEASED
        timing += np.where(in_time, rhythms - _EMPTY_BAR * (in_time > bar) * np.sqrt(empty_bars), -join)
        pauses = elapsed - shortest / PHASES * period
        pausing = rhythms + _pause_scores(pauses)
        if self._is_silent[onset - 1]:
            misfit = np.log(self._values[onset - 1] / (shortest / PHASES * period)) / _HOLD_SPREAD
            pausing += _REST + _LONE_REST / self._is_silent[:-1].sum() - np.minimum(misfit**2 / 2, _MOST_MISFIT)

        is_pause = pausing > timing
        steps = np.where(is_pause, shortest, in_time)
        places = paths.places[:, onset - 1, None] + steps
        scores = np.maximum(timing, pausing) + heard
        scores += (paths.score + np.interp(np.log(paths.period), LOG_PERIODS, self._period_scores[onset]))[:, None]
        pickups = -paths.places[:, :1] % bar
        scores -= _LONG_PICKUP * (pickups >= max(bar / 2, PHASES + 1))
        if self._sureness[onset]:
            distances = places - paths.places[:, self._sources[onset], None]
            scores += _REPEAT_WEIGHT * self._sureness[onset] * repeat_scores(distances, bar)

        best = _best_distinct(scores, paths, steps, beam=_FIRST_BEAM if onset < 3 else _BEAM)
        kept = paths.chosen(best[0])
        kept.score[:], kept.index[:], kept.places[:, onset] = scores[best], best[1], places[best]
        kept.timing[:] += (np.maximum(timing, pausing) - rhythms)[best]
        kept.pauses[:, onset] = pauses[best] * is_pause[best]
        _follow(kept, steps[best] / PHASES, times[onset], is_pause[best])
        return kept


def _pause_scores(seconds: Floats) -> Floats:
    logs = np.log(np.maximum(seconds, _SHORTEST_PAUSE) / _USUAL_PAUSE)
    scores = -_PAUSE - logs - 2 * np.log1p((logs / _PAUSE_SPREAD) ** 2 / 3)
    return np.where(seconds > _SHORTEST_PAUSE, scores, -np.inf)


def _best_distinct(scores: Floats, paths: _Paths, steps: Indexes, beam: int) -> tuple[Indexes, Indexes]:
    """The rows and columns of the best steps. Of paths that have come to the same state, only the best goes on."""
    flat = scores.ravel()
    best = np.argpartition(-flat, min(4 * beam, len(flat) - 1))[: 4 * beam]
    rows, columns = np.divmod(best[np.argsort(-flat[best], kind="stable")], scores.shape[1])
    tempos = np.round(np.log(paths.period[rows]) / _SAME_TEMPO)
    states = (tempos * 1024 + steps[rows, columns]) * 64 + columns
    firsts = np.sort(np.unique(states, return_index=True)[1])[:beam]
    return rows[firsts], columns[firsts]


def _predicted(paths: _Paths, beats: Floats) -> tuple[Floats, Floats, Floats]:
    """The variance of the time, its covariance with the period, and the period's variance, so many `beats` later."""
    period_variance = paths.period_variance + beats * (_DRIFT * paths.period) ** 2
    covariance = paths.covariance + beats * period_variance
    slip = beats * (_SLIP * paths.period) ** 2
    return paths.time_variance + beats * (paths.covariance + covariance) + slip, covariance, period_variance


def _follow(paths: _Paths, beats: Floats, time: float, is_pause: NDArray[np.bool_]) -> None:
    """The Kalman filter's update, in place. After a pause the clock starts again, at the same tempo."""
    time_variance, covariance, period_variance = _predicted(paths, beats)
    errors = np.where(is_pause, 0, time - paths.time - beats * paths.period)
    variances = time_variance + _JITTER**2
    covariance = np.where(is_pause, 0, covariance)
    gain = np.where(is_pause, 1, time_variance / variances)
    # An outlier moves the tempo no more than a large usual error does.
    usual_errors = np.clip(errors, -3 * np.sqrt(variances), 3 * np.sqrt(variances))
    paths.time[:] = time - (1 - gain) * usual_errors
    paths.period[:] = np.maximum(paths.period + covariance / variances * usual_errors, paths.period / 2)
    paths.time_variance[:] = gain * _JITTER**2
    paths.covariance[:] = (1 - gain) * covariance
    paths.period_variance[:] = period_variance - covariance**2 / variances
    paths.squared_errors[:] += usual_errors**2 / variances
