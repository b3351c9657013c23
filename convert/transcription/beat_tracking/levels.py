"""Which of several pulses is the beat: the same music can be counted twice as fast, or half as fast."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cnconvert.transcription.beat_tracking.features import Hints
from cnconvert.transcription.beat_tracking.network import LOG_PERIODS, Hearing
from cnconvert.transcription.beat_tracking.onsets import Floats

_SAME_LEVEL = 0.17  # of the log period
_UNLIKELY = 0.02
# Music in strict time is mostly sequenced, at tempos that lie closer together than those of pianists.
_STEADY_PERIOD, _STEADY_SPREAD = 0.55, 0.35  # seconds, and the standard deviation of their logarithm
_NEAR_PHASE = 0.06  # beats
_OFTEN = 0.4  # of the beats
_MORE_THIRDS = 3  # times as many as are halved
# How a recital's music reads. Tuned on the performances of `benchmarks.midi_beats` that are not held out.
_USUAL_NOTES = {False: 3.9, True: 4.6}  # of the commonest value, in a simple beat and in a compound one
_NOTES_SPREAD, _NOTES_WEIGHT = 0.5, 2.4  # of their logarithm
_USUAL_PERIOD, _PERIOD_SPREAD = 0.75, 0.7  # seconds
_RECOUNT = 0.4  # the credit that a level gets for being a grouping or a division of the one that was heard
_OTHER_DIVISION = 0.3  # of that, for three eighths in place of two, or two for three
_SHORT, _LONG = 200, 600  # onsets; a short take is mostly an easy piece, at a moderate tempo
_EASY_PERIODS, _EASY_SPREAD = {False: 0.6, True: 1.0}, 0.33
_CHORD_GAP = 0.07  # seconds
# A slow compound beat with so few onsets is a bar of a waltz.
_SLOW_WITH_CHORDS, _SLOW_LINE, _FEW_IN_COMPOUND = 1.1, 1.6, 4.4
_MAY_BE_COMPOUND = 0.35


class Level(NamedTuple):
    period: float  # seconds in a beat
    compound: bool


def usual_period(hearing: Hearing) -> float:
    """The seconds in a beat, as heard in most of the piece."""
    return float(np.exp(LOG_PERIODS[_shares(LOG_PERIODS, hearing).argmax()]))


def ranked_levels(times: Floats, free: Hearing, hinted: Hearing, hints: Hints) -> list[Level]:
    """The beat that was heard, and its groupings and divisions; first those that would read best.

    `free` is the hearing with no hints. In print, most music moves in about four notes to a beat, whatever its tempo.
    """
    gaps = np.diff(times)
    usual_gap = float(np.median(gaps[gaps > _CHORD_GAP] if (gaps > _CHORD_GAP).any() else gaps))
    weight = np.clip((len(times) - _SHORT) / (_LONG - _SHORT), 0, 1)
    credits = _recountings(free, hints)
    credits.setdefault(Level(usual_period(hinted), bool(hints.compound) or hinted.is_compound), 0.0)

    def score(level: Level) -> float:
        log_period = np.log(level.period)
        heard = np.log(_shares(np.array([log_period]), hinted)[0] + _RECOUNT * credits[level] + _UNLIKELY / 10)
        notes = (log_period - np.log(usual_gap * _USUAL_NOTES[level.compound])) / _NOTES_SPREAD
        tempo = (log_period - np.log(_USUAL_PERIOD)) / _PERIOD_SPREAD
        as_recital = _NOTES_WEIGHT * np.log1p(notes**2) + tempo**2 / 2
        as_easy_piece = ((log_period - np.log(_EASY_PERIODS[level.compound])) / _EASY_SPREAD) ** 2 / 2
        return float(heard - weight * as_recital - (1 - weight) * as_easy_piece)

    return sorted(credits, key=score, reverse=True)


def _recountings(hearing: Hearing, hints: Hints) -> dict[Level, float]:
    """The levels that fit the hints, each with the chance that the bars and beats that were heard allow it."""
    period, is_compound = usual_period(hearing), hearing.is_compound
    compound = float(hearing.compound.mean())
    triple = hearing.share_of(3, False)
    duple = 1 - triple - hearing.share_of(3, True)
    levels = {
        Level(period, is_compound): 1.0,
        Level(period * 2, is_compound): duple,
        Level(period * 3, True): triple,
        Level(period / 2, False): 1 - compound,
        Level(period / 3, False): compound,
    }
    if hints.compound is None:
        return levels
    levels[Level(period * 1.5, True)] = _OTHER_DIVISION * (1 - compound)
    levels[Level(period / 1.5, False)] = _OTHER_DIVISION * compound
    return {level: chance for level, chance in levels.items() if level.compound == hints.compound}


def waltz_period(times: Floats, hearing: Hearing, is_single_line: bool) -> float | None:
    """A third of the beat, if that is compound, slow, and hardly divided any further."""
    period = usual_period(hearing)
    is_slow = period > (_SLOW_LINE if is_single_line else _SLOW_WITH_CHORDS)
    is_plain = period / np.mean(np.diff(times)) < _FEW_IN_COMPOUND
    return (
        period / 3
        if hearing.compound.mean() > _MAY_BE_COMPOUND and is_slow and is_plain and len(times) < _LONG
        else None
    )


def likeliest_level(period: float, hearing: Hearing) -> float:
    """A steady `period`, or its half or its double."""
    periods = period * np.array([1, 0.5, 2])
    usualness = -((np.log(periods / _STEADY_PERIOD) / _STEADY_SPREAD) ** 2) / 2
    is_compound = hearing.is_compound  # then a half is no pulse at all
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


def _shares(log_periods: Floats, hearing: Hearing) -> Floats:
    nearness = np.exp(-(((log_periods[:, None] - LOG_PERIODS) / _SAME_LEVEL) ** 2) / 2)
    shares: Floats = nearness @ hearing.periods.mean(axis=0)
    return shares
