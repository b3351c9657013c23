"""Which of several pulses is the beat: the same music can be counted twice as fast, or half as fast."""

from fractions import Fraction
from itertools import product
from math import ceil

import numpy as np
from numpy.typing import NDArray

from cnconvert.transcription.beat_tracking.features import BEATS_IN_BAR, Hints
from cnconvert.transcription.beat_tracking.network import BAR_PLACES, LOG_PERIODS, PHASES, Hearing
from cnconvert.transcription.beat_tracking.onsets import Floats

_SAME_LEVEL = 0.17  # of the log period
_UNLIKELY = 0.02
# Music in strict time is mostly sequenced, at tempos that lie closer together than those of pianists.
_STEADY_PERIOD, _STEADY_SPREAD = 0.55, 0.35  # seconds, and the standard deviation of their logarithm
_NEAR_PHASE = 0.06  # beats
_OFTEN = 0.4  # of the beats
_MORE_THIRDS = 3  # times as many as are halved
_SLOW_SIMPLE, _SLOW_COMPOUND = 0.85, 1.1  # seconds in a beat
_FEW_IN_SIMPLE, _FEW_IN_COMPOUND = 2.7, 4.3  # onsets in a beat
_THICK = 2.2  # notes in an onset; full chords do go slowly
_MANY_IN_SIMPLE = 7.5  # so many would be written as thirty-seconds
# Tuned on the performances of `benchmarks.midi_beats` that are not held out.
_HASTY, _FEW_IN_HASTY = 0.4, 2.4  # seconds and onsets in a beat


def usual_period(hearing: Hearing) -> float:
    """The seconds in a beat, as heard in most of the piece."""
    return float(np.exp(LOG_PERIODS[_shares(LOG_PERIODS, hearing).argmax()]))


def likeliest_level(period: float, hearing: Hearing) -> float:
    """A steady `period`, or its half or its double."""
    periods = period * np.array([1, 0.5, 2])
    usualness = -((np.log(periods / _STEADY_PERIOD) / _STEADY_SPREAD) ** 2) / 2
    is_compound = hearing.compound.mean() > 0.5  # then a half is no pulse at all
    scores = np.log(_shares(np.log(periods), hearing) + _UNLIKELY) + usualness - [0, np.inf if is_compound else 0, 0]
    return float(periods[scores.argmax()])


def divides_in_three(times: Floats, beats: Floats) -> bool:
    """Whether many beats have a note at their first third, and few are divided in two. Swing has only the second."""
    places = np.interp(times, beats, np.arange(len(beats)))

    def having(*phases: float) -> NDArray[np.bool_]:
        is_near = (abs(places[:, None] % 1 - phases) < _NEAR_PHASE).any(axis=1)
        return np.bincount(places[is_near].astype(int), minlength=len(beats)) > 0

    first, second, quarters = having(1 / 3), having(2 / 3), having(1 / 4, 3 / 4)
    in_three, in_two = first & second & ~quarters, quarters | (having(1 / 2) & ~first & ~second)
    return bool(in_three.mean() > max(_OFTEN, _MORE_THIRDS * in_two.mean()))


def finer_period(times: Floats, beats: Floats, notes: int, hints: Hints) -> float | None:
    """A part of the beat, if that is the likelier beat: the network leans to many notes in each."""
    period, onsets = float(np.median(np.diff(beats))), len(times) / len(beats)
    if notes > _THICK * len(times) and hints.beats_in_bar != 3:
        return None
    if not divides_in_three(times, beats):
        is_long = period > _SLOW_SIMPLE and not _FEW_IN_SIMPLE < onsets < _MANY_IN_SIMPLE
        return period / 2 if is_long and not hints.compound else None
    is_sparse = period > _SLOW_COMPOUND and onsets < _FEW_IN_COMPOUND and hints.compound is None
    return (
        period / 3
        if is_sparse or (hints.beats_in_bar == 3 and not hints.compound and onsets < 2 * _FEW_IN_SIMPLE)
        else None
    )


def coarser_period(times: Floats, beats: Floats, hearing: Hearing, hints: Hints) -> float | None:
    """Two beats, if a pianist's quick pulse is seldom divided: it is then mostly the composer's eighth."""
    period, onsets = float(np.median(np.diff(beats))), len(times) / len(beats)
    is_open = not hints.beats_in_bar and not _is_triple(hearing)
    return 2 * period if is_open and period < _HASTY and onsets < _FEW_IN_HASTY else None


def _is_triple(hearing: Hearing) -> bool:
    return bool(hearing.bar_places[:, [count == 3 for count, _ in BAR_PLACES]].sum(axis=1).mean() > 0.5)


def at_period(hearing: Hearing, period: float) -> Hearing:
    """What was heard, with its beats split or joined if that brings them nearer to `period`."""
    is_compound = hearing.compound.mean() > 0.5
    wanted = period / usual_period(hearing)
    factors = (Fraction(1), Fraction(1, 3 if is_compound else 2), Fraction(3 if _is_triple(hearing) else 2))
    factor = min(factors, key=lambda factor: abs(np.log(factor / wanted)))
    if factor == 1:
        return hearing
    to_phases, to_places = _recounting(factor)
    both = (hearing.bar_places[:, :, None] * hearing.phases[:, None, :]).reshape(len(hearing.phases), -1)
    shift = round(np.log(float(factor)) / (LOG_PERIODS[1] - LOG_PERIODS[0]))
    return Hearing(
        np.einsum("ob,bp->op", both, to_phases),
        np.einsum("ob,bp->op", both, to_places),
        hearing.periods[:, np.clip(np.arange(len(LOG_PERIODS)) - shift, 0, len(LOG_PERIODS) - 1)],
        np.full(len(both), float(factor == 3)),
    )


def _recounting(factor: Fraction) -> tuple[Floats, Floats]:
    """From each pair of a place in the bar and a phase, to those under a beat that is `factor` times as long."""
    to_phases, to_places = [], []
    for (count, beat), phase in product(BAR_PLACES, range(PHASES)):
        new_beat, new_phase = divmod(ceil((beat * PHASES + phase) / factor), PHASES)
        new_count = next((beats for beats in BEATS_IN_BAR[::-1] if count / factor % beats == 0), None)
        to_phases.append(np.arange(PHASES) == new_phase)
        # Where a bar is no whole number of new bars, nothing is known of them.
        places = [not new_count or place == (new_count, new_beat % new_count) for place in BAR_PLACES]
        to_places.append(np.array(places) / sum(places))
    return np.array(to_phases, float), np.array(to_places)


def _shares(log_periods: Floats, hearing: Hearing) -> Floats:
    nearness = np.exp(-(((log_periods[:, None] - LOG_PERIODS) / _SAME_LEVEL) ** 2) / 2)
    shares: Floats = nearness @ hearing.periods.mean(axis=0)
    return shares
