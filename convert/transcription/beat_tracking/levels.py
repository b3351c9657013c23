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
_USUAL_NOTES = 3.8  # in a beat, of the mean value
_NOTES_SPREAD, _NOTES_WEIGHT = 0.44, 4.5  # of their logarithm
_USUAL_PERIOD, _PERIOD_SPREAD = 0.77, 0.9  # seconds
_QUICKEST, _SLOWEST = 0.25, 4.0  # seconds in a beat that is tried
_MOST_OTHERS = 2
_CONFIDENCE_WEIGHT = 25.0
_DIVISION_WEIGHT = 10.0  # for beats that divide as the meter does
_RECOUNT = 0.6  # the credit that a level gets for being a grouping of the one that was heard
_FAR_RECOUNT = 0.3  # of that, for a division or for a grouping by four,
_OTHER_DIVISION = 0.3  # and for three eighths in place of two, or two for three
_SHORT, _LONG = 150, 400  # onsets; a short take is mostly an easy piece, at a moderate tempo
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


class LevelJudge:
    """Weighs the beat that was heard against its groupings and divisions, by how each would read.

    In print, a recital's music mostly moves in about four notes to a beat, whatever its tempo.
    """

    def __init__(self, times: Floats, free: Hearing, hinted: Hearing, hints: Hints) -> None:
        """`free` is the hearing with no hints."""
        gaps = np.diff(times)
        self._log_gap = float(np.log(gaps[gaps > _CHORD_GAP] if (gaps > _CHORD_GAP).any() else gaps).mean())
        self._recital = float(np.clip((len(times) - _SHORT) / (_LONG - _SHORT), 0, 1))
        self._times, self._hearing, self._must_be_compound = times, hinted, bool(hints.compound)
        self.heard = Level(usual_period(hinted), hinted.is_compound if hints.compound is None else hints.compound)
        self._credits = {self.heard: 0.0} | _recountings(free, hints)

    def others(self) -> list[Level]:
        """The levels that are most worth tracking, besides the one that was heard."""
        others = [level for level in self._credits if not are_near(level.period, self.heard.period)]
        others = [level for level in others if _QUICKEST < level.period < _SLOWEST]
        return sorted(others, key=lambda level: -self._expected(level, level.period))[:_MOST_OTHERS]

    def score(self, level: Level, beats: Floats, confidence: float) -> float:
        """`beats` were tracked at the level, and `confidence` is the F1 that the network expects of them."""
        score = self._expected(level, float(np.median(np.diff(beats)))) + _CONFIDENCE_WEIGHT * confidence
        if self._must_be_compound:
            in_three, in_two = _divisions(self._times, beats)
            score += _DIVISION_WEIGHT * (in_three - in_two)
        return score

    def _expected(self, level: Level, period: float) -> float:
        share = _shares(np.log([level.period]), self._hearing)[0]
        heard = np.log(share + _RECOUNT * self._credits[level] + _UNLIKELY / 10)
        notes = (np.log(period / _USUAL_NOTES) - self._log_gap) / _NOTES_SPREAD
        as_recital = _NOTES_WEIGHT * np.log1p(notes**2) + (np.log(period / _USUAL_PERIOD) / _PERIOD_SPREAD) ** 2 / 2
        as_easy_piece = (np.log(period / _EASY_PERIODS[level.compound]) / _EASY_SPREAD) ** 2 / 2
        return float(heard - self._recital * as_recital - (1 - self._recital) * as_easy_piece)


def are_near(period: float, other: float) -> bool:
    return bool(abs(np.log(period / other)) < _SAME_LEVEL)


def _recountings(hearing: Hearing, hints: Hints) -> dict[Level, float]:
    """The levels that fit the hints, each with the chance that the bars and beats that were heard allow it."""
    period, is_compound = usual_period(hearing), hearing.is_compound
    compound = float(hearing.compound.mean())
    triple = hearing.share_of(3, False)
    duple = 1 - triple - hearing.share_of(3, True)
    levels = {
        Level(period, is_compound): 1.0,
        Level(period * 2, is_compound): duple,
        Level(period * 3, True): 1.0 if hints.compound else triple,
        Level(period * 4, False): _FAR_RECOUNT * hearing.share_of(4, False),
        Level(period / 2, False): _FAR_RECOUNT * (1 - compound),
        Level(period / 3, False): _FAR_RECOUNT * compound,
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
    in_three, in_two = _divisions(times, beats)
    return in_three > max(_OFTEN, _MORE_THIRDS * in_two)


def _divisions(times: Floats, beats: Floats) -> tuple[float, float]:
    """The shares of the beats that are divided in three, and in two."""
    places = np.interp(times, beats, np.arange(len(beats)))

    def having(*phases: float) -> NDArray[np.bool_]:
        is_near = (abs(places[:, None] % 1 - phases) < _NEAR_PHASE).any(axis=1)
        return np.bincount(places[is_near].astype(int), minlength=len(beats)) > 0

    first, second, quarters = having(1 / 3), having(2 / 3), having(1 / 4, 3 / 4)
    in_three, in_two = first & second & ~quarters, quarters | (having(1 / 2) & ~first & ~second)
    return float(in_three.mean()), float(in_two.mean())


def _shares(log_periods: Floats, hearing: Hearing) -> Floats:
    nearness = np.exp(-(((log_periods[:, None] - LOG_PERIODS) / _SAME_LEVEL) ** 2) / 2)
    shares: Floats = nearness @ hearing.periods.mean(axis=0)
    return shares
