"""Finds beats and bars with the network's help: within the file's grid, at a steady tempo, or through rubato."""

from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from cnconvert.transcription.beat_tracking.bars import FoundBar, find_bars, first_beat_chances, with_even_bars
from cnconvert.transcription.beat_tracking.features import Hints
from cnconvert.transcription.beat_tracking.file_grid import NEAR_BEAT, supported_share
from cnconvert.transcription.beat_tracking.levels import (
    coarser_period,
    divides_in_three,
    finer_period,
    likeliest_level,
    usual_period,
)
from cnconvert.transcription.beat_tracking.listening import Listener
from cnconvert.transcription.beat_tracking.network import Hearing
from cnconvert.transcription.beat_tracking.onsets import Floats
from cnconvert.transcription.beat_tracking.pulse import follow_beat
from cnconvert.transcription.beat_tracking.steady import beat_phase, phase_weights, steady_period
from cnconvert.transcription.beat_tracking.tempo_marks import lasting_tempos

_EARLY = 0.05  # seconds by which the first note may come before the first beat
_SAME_ONSET = 0.04  # seconds
_CLEARLY = 2.0  # times the weight of the file's own beat, for another place on its grid to be taken instead
_SIXTEENTH_SLACK = 0.01  # beats


class Way(Enum):
    SHIFTED = auto()  # at the file's tempo
    STEADY = auto()
    TRACKED = auto()


@dataclass(frozen=True, slots=True)
class Wishes:
    """What the user, or the file, says of the music."""

    hints: Hints
    even_bars: bool = False  # every bar is to be of the one meter
    usual_count: int = 4  # of beats in a bar, where two counts fit alike


@dataclass(frozen=True, slots=True)
class Found:
    way: Way
    seconds: Floats  # of each beat, from the first note's to past the last note's
    ticks: Floats
    bars: list[FoundBar]
    beat_confidence: float  # the F1 that the network expects of them
    bar_confidence: float

    def tempos(self) -> list[tuple[int, float]]:
        """The bars at which to print a tempo, and its beats a minute."""
        periods = np.diff(self.seconds)
        inside = [periods[min(max(0, bar.first), len(periods) - 1) : bar.first + bar.beats] for bar in self.bars]
        return lasting_tempos(np.array([60 / own.mean() for own in inside]))

    def unevenness(self) -> float:
        """The usual change from one beat's length to the next, as a logarithm."""
        changes = abs(np.diff(np.log(np.diff(self.seconds))))
        return float(np.median(changes)) if len(changes) else 0.0

    def supported_share(self, listener: Listener) -> float:
        return supported_share(np.interp(listener.times, self.seconds, np.arange(len(self.seconds))).tolist())


def on_file_grid(listener: Listener, origin: int, beat: float, wishes: Wishes, may_shift: bool) -> Found:
    """Beats that are `beat` ticks long. The file has one at `origin`."""
    ticks = listener.ticks(listener.times)
    period = float(np.median(listener.seconds(ticks + beat) - listener.times))
    hearing = listener.hear(replace(wishes.hints, period=period))
    places, chances = (ticks - origin) / beat, hearing.phases[:, 0]
    phase = beat_phase(places, chances, (listener.note_ticks - origin) / beat) if may_shift else 0.0
    if abs(phase) > NEAR_BEAT and abs(12 * phase - round(12 * phase)) < 12 * _SIXTEENTH_SLACK:
        own, other = phase_weights(places, chances, np.array([0, phase]))
        phase = phase if other > _CLEARLY * own else 0.0
    beats = _covering(round(origin + phase * beat), beat, ticks)
    return _with_bars(Way.SHIFTED, listener, listener.seconds(beats), hearing, wishes, beats)


def by_ear(listener: Listener, wishes: Wishes) -> Found:
    """With no regard to the file's grid."""
    times, hints = listener.times, wishes.hints
    hearing = first_hearing = listener.hear(hints)
    if not hints.period:  # a second hearing keeps to one reading of the tempo throughout
        hearing = hearing.mean_with(listener.hear(replace(hints, period=usual_period(hearing))))
    beats = follow_beat(times, hearing, hints.period)
    if not hints.period and (other := _other_level(listener, beats, first_hearing, hints)):
        hints = replace(hints, period=other)
        hearing = listener.hear(hints)
        beats = follow_beat(times, hearing)
    if hints.compound is None and divides_in_three(times, beats):
        hints = replace(hints, compound=True)
    wishes = replace(wishes, hints=hints)
    if period := steady_period(times, beats):
        period = period if hints.period or hints.compound else likeliest_level(period, first_hearing)
        hearing = listener.hear(replace(hints, period=period))
        phase = beat_phase(times / period, hearing.phases[:, 0], listener.seconds(listener.note_ticks) / period)
        return _with_bars(Way.STEADY, listener, _covering(phase * period, period, times), hearing, wishes)
    before, after = _covering(beats[0], beats[1] - beats[0], times), _covering(beats[-1], beats[-1] - beats[-2], times)
    beats = np.concatenate([before[before < beats[0] - _EARLY], beats, after[after > beats[-1] + _EARLY]])
    return _with_bars(Way.TRACKED, listener, beats, hearing, wishes)


def _other_level(listener: Listener, beats: Floats, hearing: Hearing, hints: Hints) -> float | None:
    """The seconds in a likelier beat. For music in strict time, `likeliest_level` decides on a longer one."""
    times = listener.times
    if finer := finer_period(times, beats, len(listener.note_ticks), hints):
        return finer
    coarser = coarser_period(times, beats, hearing, hints)
    return coarser if coarser and not steady_period(times, beats) else None


def _covering(beat: float, period: float, onsets: Floats) -> Floats:
    """Even beats through `beat`, from the one that holds the first onset to the one after the last."""
    first, last = np.floor((onsets[[0, -1]] - beat) / period + NEAR_BEAT)
    return beat + period * np.arange(first, last + 2, dtype=np.float64)


def _with_bars(
    way: Way, listener: Listener, beats: Floats, hearing: Hearing, wishes: Wishes, ticks: Floats | None = None
) -> Found:
    times, hints = listener.times, wishes.hints
    bars = find_bars(beats[:-1], times, hearing, hints, wishes.usual_count, wishes.even_bars, way is Way.TRACKED)
    if way is Way.TRACKED:
        beats, bars = with_even_bars(beats, bars, times, wishes.even_bars)
    on_beat = hearing.phases[:, 0]
    lines = beats[[bar.first for bar in bars if bar.first >= 0]]
    on_line = on_beat * first_beat_chances(hearing.bar_places)
    confidences = _expected_f1(on_beat, times, beats), _expected_f1(on_line, times, lines)
    return Found(way, beats, listener.ticks(beats) if ticks is None else ticks, bars, *confidences)


def _expected_f1(chances: Floats, times: Floats, chosen: Floats) -> float:
    is_chosen = np.searchsorted(chosen, times - _SAME_ONSET) < np.searchsorted(chosen, times + _SAME_ONSET)
    return float(2 * chances[is_chosen].sum() / (is_chosen.sum() + chances.sum() + 1e-9))
