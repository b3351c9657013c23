"""Turns what was heard at one level of the beat into what it means at another."""

from dataclasses import fields
from fractions import Fraction
from itertools import product
from math import ceil

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cnconvert.transcription.beat_tracking.features import BEATS_IN_BAR
from cnconvert.transcription.beat_tracking.levels import usual_period
from cnconvert.transcription.beat_tracking.network import BAR_PLACES, LOG_PERIODS, PHASES, Hearing
from cnconvert.transcription.beat_tracking.onsets import Floats

_PASSAGE = 15  # onsets
_OTHER_LEVEL = 1.5  # times the period


def at_period(hearing: Hearing, period: float) -> Hearing:
    """What was heard, with its beats split or joined if that brings them nearer to `period`."""
    is_compound = hearing.is_compound
    is_triple = hearing.share_of(3, False) + hearing.share_of(3, True) > 0.5
    wanted = period / usual_period(hearing)
    factors = (Fraction(1), Fraction(1, 3 if is_compound else 2), Fraction(3 if is_triple else 2))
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


def kept_near(hearing: Hearing, period: float) -> Hearing:
    """As `at_period`, for each passage that was heard at another level than the rest."""
    heard = np.pad(LOG_PERIODS[hearing.periods.argmax(axis=1)], _PASSAGE // 2, "edge")
    ratios = np.exp(np.median(sliding_window_view(heard, _PASSAGE), axis=1)) / period
    usual, kept = usual_period(hearing), {field.name: getattr(hearing, field.name).copy() for field in fields(hearing)}
    for rows, wanted in ((ratios > _OTHER_LEVEL, usual / 2), (ratios < 1 / _OTHER_LEVEL, usual * 2)):
        if rows.any():
            recounted = at_period(hearing, wanted)
            for name, values in kept.items():
                values[rows] = getattr(recounted, name)[rows]
    return Hearing(**kept)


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
