"""Finds beats and bars with the network's help: within the file's grid, at a steady tempo, or through rubato."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cnconvert.transcription.beat_tracking.bars import find_bars, next_likeliest_bars, with_even_bars, with_line_at
from cnconvert.transcription.beat_tracking.doubts import beat_confidence, doubt_of, is_beyond_doubt, unevenness
from cnconvert.transcription.beat_tracking.features import BEATS_IN_BAR, Hints
from cnconvert.transcription.beat_tracking.file_grid import NEAR_BEAT
from cnconvert.transcription.beat_tracking.found import Alternative, Doubt, Found, Way, Wishes
from cnconvert.transcription.beat_tracking.levels import (
    Level,
    LevelJudge,
    are_near,
    divides_in_three,
    likeliest_level,
    usual_period,
    waltz_period,
)
from cnconvert.transcription.beat_tracking.listening import Listener
from cnconvert.transcription.beat_tracking.network import Hearing
from cnconvert.transcription.beat_tracking.onsets import Floats
from cnconvert.transcription.beat_tracking.pulse import follow_beat
from cnconvert.transcription.beat_tracking.recounting import kept_near
from cnconvert.transcription.beat_tracking.steady import beat_phase, phase_weights, steady_period
from cnconvert.transcription.beat_tracking.tunes import as_tune

_EARLY = 0.05  # seconds by which the first note may come before the first beat
_CLEARLY = 2.0  # times the weight of the file's own beat, for another place on its grid to be taken instead
_SIXTEENTH_SLACK = 0.01  # beats
_SURE_OF_LEVEL = 2.5  # the lead of its score
_SEQUENCED = 0.015  # less unevenness is a program's, whose music the network hears at the right level
_MOST_IN_EASY_PIECE = 300  # onsets
_FEW_IN_BEAT = {False: 2.2, True: 3.4}  # onsets, in a simple beat and a compound one, for a tune with chords


class _Pulse(NamedTuple):
    level: Level
    hearing: Hearing
    beats: Floats

    @property
    def period(self) -> float:
        return float(np.median(np.diff(self.beats)))


def on_file_grid(listener: Listener, origin: int, beat: float, wishes: Wishes, may_shift: bool) -> Found:
    """Beats that are `beat` ticks long. The file has one at `origin`."""
    ticks = listener.ticks(listener.times)
    period = float(np.median(listener.seconds(ticks + beat) - listener.times))
    hearing = listener.hear(replace(wishes.hints, period=period))
    places, chances = (ticks - origin) / beat, hearing.phases[:, 0]
    note_places, pickup = (listener.note_ticks - origin) / beat, wishes.pickup_beats(hearing.is_compound)
    phase = beat_phase(places, chances, note_places, pickup) if may_shift or pickup is not None else 0.0
    if pickup is None and abs(phase) > NEAR_BEAT and abs(12 * phase - round(12 * phase)) < 12 * _SIXTEENTH_SLACK:
        own, other = phase_weights(places, chances, np.array([0, phase]))
        phase = phase if other > _CLEARLY * own else 0.0
    beats = _covering(round(origin + phase * beat), beat, ticks)
    return _with_bars(Way.SHIFTED, listener, listener.seconds(beats), hearing, wishes, beats)


def by_ear(listener: Listener, wishes: Wishes) -> Found:
    """With no regard to the file's grid."""
    hints, is_single_line = wishes.hints, listener.is_single_line()
    if hints == Hints() and (period := waltz_period(listener.times, listener.hear(hints), is_single_line)):
        wishes = replace(wishes, hints=Hints(period, 3, False))
    if is_single_line and (len(listener.times) < _MOST_IN_EASY_PIECE or listener.is_sparse()):
        return as_tune(listener, wishes) or _as_piece(listener, wishes)
    found = _as_piece(listener, wishes)
    is_plain = len(listener.times) < min(_MOST_IN_EASY_PIECE, _FEW_IN_BEAT[found.bars[0].compound] * len(found.seconds))
    if found.way is Way.TRACKED and is_plain and listener.is_sparse():
        return as_tune(listener, wishes) or found
    return found


def _as_piece(listener: Listener, wishes: Wishes) -> Found:
    times, hints = listener.times, wishes.hints
    first_hearing = listener.hear(hints)
    if hints.period:
        hearing = kept_near(first_hearing, hints.period)
    else:  # a second hearing keeps to one reading of the tempo throughout
        hearing = first_hearing.mean_with(listener.hear(replace(hints, period=usual_period(first_hearing))))
    beats = follow_beat(times, hearing, hints.period)
    if period := steady_period(times, beats):
        return _steady(listener, period, _with_division(wishes, times, beats))
    if hints.period or (len(times) > _MOST_IN_EASY_PIECE and unevenness(beats) < _SEQUENCED):
        return _tracked(listener, beats, hearing, _with_division(wishes, times, beats))
    judge = LevelJudge(times, listener.hear(Hints()), first_hearing, hints)
    pulses = [_Pulse(judge.heard, hearing, beats)]
    for level in judge.others():
        hearing = listener.hear(replace(hints, period=level.period))
        pulses.append(_Pulse(level, hearing, follow_beat(times, hearing)))
    scores = {
        one.level: judge.score(one.level, one.beats, beat_confidence(one.beats, times, one.hearing)) for one in pulses
    }
    pulses.sort(key=lambda one: -scores[one.level])
    best = pulses[0]
    found = _tracked(listener, best.beats, best.hearing, _with_division(wishes, times, best.beats))
    other = next((pulse for pulse in pulses if not are_near(pulse.period, best.period)), None)
    if not other or (found.doubt is not Doubt.BEAT and scores[best.level] - scores[other.level] > _SURE_OF_LEVEL):
        return found
    compound = other.hearing.is_compound if hints.compound is None else hints.compound
    count = hints.beats_in_bar or max(BEATS_IN_BAR, key=lambda count: other.hearing.share_of(count, compound))
    return replace(found, doubt=Doubt.BEAT, alternative=Alternative(count, compound, other.period))


def _with_division(wishes: Wishes, times: Floats, beats: Floats) -> Wishes:
    if wishes.hints.compound is None and divides_in_three(times, beats):
        return replace(wishes, hints=replace(wishes.hints, compound=True))
    return wishes


def _steady(listener: Listener, period: float, wishes: Wishes) -> Found:
    times, hints = listener.times, wishes.hints
    if not hints.period and not hints.compound:
        period = likeliest_level(period, listener.hear(hints))
    hearing = listener.hear(replace(hints, period=period))
    note_places, pickup = listener.seconds(listener.note_ticks) / period, wishes.pickup_beats(hearing.is_compound)
    phase = beat_phase(times / period, hearing.phases[:, 0], note_places, pickup)
    return _with_bars(Way.STEADY, listener, _covering(phase * period, period, times), hearing, wishes)


def _tracked(listener: Listener, beats: Floats, hearing: Hearing, wishes: Wishes) -> Found:
    times = listener.times
    before, after = _covering(beats[0], beats[1] - beats[0], times), _covering(beats[-1], beats[-1] - beats[-2], times)
    beats = np.concatenate([before[before < beats[0] - _EARLY], beats, after[after > beats[-1] + _EARLY]])
    return _with_bars(Way.TRACKED, listener, beats, hearing, wishes)


def _covering(beat: float, period: float, onsets: Floats) -> Floats:
    """Even beats through `beat`, from the one that holds the first onset to the one after the last."""
    first, last = np.floor((onsets[[0, -1]] - beat) / period + NEAR_BEAT)
    return beat + period * np.arange(first, last + 2, dtype=np.float64)


def _with_bars(
    way: Way, listener: Listener, beats: Floats, hearing: Hearing, wishes: Wishes, ticks: Floats | None = None
) -> Found:
    times, is_tracked = listener.times, way is Way.TRACKED
    if wishes.pickup is not None:  # its quarters were turned into beats of this kind
        wishes = replace(wishes, hints=replace(wishes.hints, compound=wishes.hints.compound or hearing.is_compound))
    pickup = wishes.pickup_beats(bool(wishes.hints.compound))
    if is_tracked and pickup is not None:
        beats = _starting_at_phase(beats, times[0], -pickup % 1)
    bars = find_bars(beats[:-1], times, hearing, wishes, is_tracked)
    if is_tracked:
        is_clear = not wishes.even_bars and is_beyond_doubt(beats, bars, times, hearing)
        beats, bars = with_even_bars(beats, bars, times, always=not is_clear)
    first_note = float(np.interp(times[0], beats, np.arange(len(beats))))
    if pickup is not None:
        bars = with_line_at(bars, round(first_note + pickup), len(beats) - 1)
    found = Found(way, beats, listener.ticks(beats) if ticks is None else ticks, bars)
    if not (doubt := doubt_of(way, beats, bars, times, hearing)):
        return found
    count, line = next_likeliest_bars(beats[:-1], times, hearing, bars, wishes.hints)
    alternative = Alternative(
        count, bars[0].compound, found.period, (line - _plain(first_note, bars[0].compound)) % count
    )
    return replace(found, doubt=doubt, alternative=alternative)


def _plain(beats: float, compound: bool) -> float:
    """The nearest sixteenth."""
    parts = 6 if compound else 4
    return round(beats * parts) / parts


def _starting_at_phase(beats: Floats, first_onset: float, phase: float) -> Floats:
    """The first beat is moved, so that the first onset lies at `phase` in it."""
    place = np.interp(first_onset, beats, np.arange(len(beats)))
    following = max(round(place - phase) + 1, int(np.searchsorted(beats, first_onset + _EARLY)))
    later = beats[min(following, len(beats) - 1) :]
    return np.insert(later, 0, later[0] - (later[0] - first_onset) / (1 - phase))
