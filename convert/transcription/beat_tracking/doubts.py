"""Whether found beats and bars need checking, and what to say if so."""

from fractions import Fraction

import numpy as np

from cnconvert.transcription.beat_tracking.bars import first_beat_chances
from cnconvert.transcription.beat_tracking.found import Doubt, Found, FoundBar, Way, Wishes
from cnconvert.transcription.beat_tracking.meters import meter_name
from cnconvert.transcription.beat_tracking.network import Hearing
from cnconvert.transcription.beat_tracking.onsets import Floats

# Tuned on the files of `benchmarks.midi_beats` that are not held out. docs/inside/fidelity.md has what they catch.
_SURE_OF_BEATS = 0.82
_SURE_OF_BARS = 0.62
_BEYOND_DOUBT = 0.9
_MOST_UNEVEN = 0.1
_SAME_ONSET = 0.04  # seconds
_SLOWEST, _FASTEST = 15, 400  # beats a minute that --tempo takes


def doubt_of(way: Way, beats: Floats, bars: list[FoundBar], times: Floats, hearing: Hearing) -> Doubt | None:
    """By the F1 that the network expects of them, and by how much each beat's length differs from the last."""
    if way is Way.TRACKED and (
        beat_confidence(beats, times, hearing) < _SURE_OF_BEATS or unevenness(beats) > _MOST_UNEVEN
    ):
        return Doubt.BEAT
    return Doubt.BARS if bar_confidence(beats, bars, times, hearing) < _SURE_OF_BARS else None


def beat_confidence(beats: Floats, times: Floats, hearing: Hearing) -> float:
    return _expected_f1(hearing.phases[:, 0], times, beats)


def unevenness(beats: Floats) -> float:
    """The usual change from one beat's length to the next, as a logarithm."""
    changes = abs(np.diff(np.log(np.diff(beats))))
    return float(np.median(changes)) if len(changes) else 0.0


def is_beyond_doubt(beats: Floats, bars: list[FoundBar], times: Floats, hearing: Hearing) -> bool:
    """Whether the bars are so clear that an odd one among them is the music's, and no slip in tracking."""
    return bar_confidence(beats, bars, times, hearing) > _BEYOND_DOUBT


def bar_confidence(beats: Floats, bars: list[FoundBar], times: Floats, hearing: Hearing) -> float:
    lines = beats[[bar.first for bar in bars if bar.first >= 0]]
    return _expected_f1(hearing.phases[:, 0] * first_beat_chances(hearing.bar_places), times, lines)


def _expected_f1(chances: Floats, times: Floats, chosen: Floats) -> float:
    is_chosen = np.searchsorted(chosen, times - _SAME_ONSET) < np.searchsorted(chosen, times + _SAME_ONSET)
    return float(2 * chances[is_chosen].sum() / (is_chosen.sum() + chances.sum() + 1e-9))


def warning_of(found: Found, wishes: Wishes) -> str:
    """It ends with flags that can be pasted."""
    if found.doubt is Doubt.BEAT:
        warning = "the beat is unclear, so note values and bar lines may be wrong"
    else:
        warning = "the bar lines are unclear, and may be wrong"
    if not found.alternative:
        return warning
    count, compound, period, pickup_beats = found.alternative
    counting = wishes.counting(count, compound)
    flags = f"--meter {meter_name(counting.meter)} --tempo {np.clip(round(60 / period), _SLOWEST, _FASTEST)}"
    if pickup_beats is not None:
        quarters = Fraction(pickup_beats * counting.beat_quarters).limit_denominator(48)
        flags += f" --pickup {quarters if quarters.denominator % 3 == 0 else format(float(quarters), 'g')}"
    return f"{warning}; the next likeliest reading is {flags}"
