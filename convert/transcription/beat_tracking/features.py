"""What the network is told of each onset. Nothing here depends on the key, or on how loud the whole piece is.

The shipped weights were fitted to exactly these columns and scales: train again after any change.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from cnconvert.transcription.beat_tracking.onsets import Floats, Onsets, Playing

BEATS_IN_BAR = (2, 3, 4)
USUAL_PERIOD = 0.65  # seconds in a beat

_USUAL_GAP = 0.2  # seconds between onsets
_SHORTEST, _LONGEST = 0.02, 5.0  # seconds; times beyond these tell no more
_GAP_RATIOS = np.log([1 / 4, 1 / 3, 1 / 2, 1, 2, 3, 4])
_NEIGHBOURS = 16  # onsets on each side
_LAGS = (1, 2, 3, 4, 6, 8, 12, 16)  # onsets after which a figure may come again
_HARMONY_SPANS = (0.2, 0.4, 0.8, 1.6, 3.2)  # seconds
_KEY_SPAN = 8  # seconds on each side
_SAME_REGISTER = 4  # semitones
_MIDDLE_C = 60
_KICKS, _SNARES, _CRASHES = (35, 36), (37, 38, 39, 40), (49, 52, 55, 57)
_FIFTHS = np.exp(2j * np.pi * (np.arange(12) * 7 % 12) / 12)  # each pitch class on the circle of fifths


@dataclass(frozen=True, slots=True)
class Hints:
    """What is known beforehand, from the user or from a first hearing."""

    period: float | None = None  # seconds in a beat, roughly
    beats_in_bar: int | None = None
    compound: bool | None = None

    def columns(self) -> list[float]:
        period = [1.0, 2 * float(np.log(self.period / USUAL_PERIOD))] if self.period else [0.0, 0.0]
        division = [float(self.compound is False), float(self.compound is True)]
        return [*period, *division, *(float(self.beats_in_bar == count) for count in BEATS_IN_BAR)]


def describe(playing: Playing, onsets: Onsets) -> NDArray[np.float32]:
    """A row for each onset."""
    pitches = playing.pitches.astype(float)
    low = onsets.least(np.where(playing.is_drum, np.inf, pitches))
    high = onsets.greatest(np.where(playing.is_drum, -np.inf, pitches))
    # An onset of drums alone takes the pitches of the one before.
    is_pitched = np.isfinite(low)
    latest = np.maximum.accumulate(np.where(is_pitched, np.arange(len(low)), 0))
    low, high = (np.where(is_pitched[latest], line[latest], _MIDDLE_C) for line in (low, high))
    chroma = _chroma(playing, onsets)
    columns = [
        *_rhythm(onsets.times),
        *_touch(playing, onsets, low, high),
        *_line(-low, onsets.times),
        *_line(high, onsets.times),
        (low - _MIDDLE_C) / 15,
        (high - _MIDDLE_C - 12) / 15,
        (high - low) / 15,
        *_harmony(chroma, low, onsets.times),
        *_repetition(chroma, low, high),
        *_pedalling(playing.pedals, onsets.times),
        *_drums(playing, onsets),
    ]
    return np.clip(np.stack(columns, axis=1, dtype=np.float32), -4, 4)


def _log_seconds(seconds: Floats) -> Floats:
    return np.log(np.clip(seconds, _SHORTEST, _LONGEST) / _USUAL_GAP)


def _around(values: Floats) -> Floats:
    """For each value, a row with it in the middle of its neighbours."""
    indexes = np.clip(np.arange(-_NEIGHBOURS, len(values) + _NEIGHBOURS), 0, len(values) - 1)
    return sliding_window_view(values[indexes], 2 * _NEIGHBOURS + 1)


def _earlier(values: Floats, lag: int) -> Floats:
    return values[np.clip(np.arange(len(values)) - lag, 0, len(values) - 1)]


def _gaps(times: Floats) -> tuple[Floats, Floats]:
    """The logarithm of the time before each onset, and of that after it."""
    gaps = _log_seconds(np.concatenate([[_LONGEST], np.diff(times), [_LONGEST]]))
    return gaps[:-1], gaps[1:]


def _rhythm(times: Floats) -> list[Floats]:
    before, after = _gaps(times)
    usual = np.sort(_around(after), axis=1)[:, _NEIGHBOURS]
    columns = [before, after, usual, np.exp(before) / 3, np.exp(after) / 3]
    for ratio in (after - before, after - usual, before - usual):
        columns += [ratio, np.tanh(5 * ratio)]
    for ratio in (after - before, after - usual):
        columns += list(np.exp(-(((ratio - _GAP_RATIOS[:, None]) / 0.2) ** 2)))
    return columns


def _touch(playing: Playing, onsets: Onsets, low: Floats, high: Floats) -> list[Floats]:
    """How many notes, how loud and how long, and what else sounds meanwhile."""
    after = _gaps(onsets.times)[1]
    lengths = np.where(playing.is_drum, _SHORTEST, playing.stops - playing.starts)
    sizes = np.log1p(onsets.sums(np.where(playing.is_drum, 0.0, 1.0)))
    columns = [sizes - 1, 2 * (sizes - _around(sizes).mean(axis=1))]
    outer = [playing.pitches == np.repeat(line, onsets.sizes) for line in (low, high)]
    for chosen in (True, *outer):
        length = _log_seconds(onsets.greatest(lengths * chosen))
        columns += [length, length - after]
    columns.append(_log_seconds(onsets.least(lengths)) - after)
    loudest = onsets.greatest(playing.velocities)
    usual = _around(loudest).mean(axis=1)
    mean, bass = onsets.sums(playing.velocities) / onsets.sizes, onsets.greatest(playing.velocities * outer[0])
    columns += [(velocity - usual) / 15 for velocity in (loudest, mean, bass)]
    columns.append((loudest - _earlier(loudest, 1)) / 15)
    stops = np.sort(playing.starts + lengths)
    for delay in (-0.04, 0.06):
        held = onsets.firsts - np.searchsorted(stops, onsets.times + delay)
        columns.append(np.log1p(np.maximum(held, 0)))
    return columns


def _line(heights: Floats, times: Floats) -> list[Floats]:
    """The shape of an outer line, and how long each of its notes stands out. A bass line is given upside down."""
    near, when = _around(heights), _around(times)
    columns = [(heights - near.mean(axis=1)) / 10]
    for side in (slice(_NEIGHBOURS - 1, None, -1), slice(_NEIGHBOURS + 1, None)):
        above = heights[:, None] - near[:, side]
        columns += [np.tanh(above[:, 0] / 3), above[:, 0] / 12, (abs(above[:, 0]) <= 2).astype(float)]
        columns += [np.tanh(above[:, :count].min(axis=1) / 4) for count in (3, 8)]
        rivals = above <= _SAME_REGISTER
        rivals[:, -1] = True
        columns.append(_log_seconds(abs(when[:, side][np.arange(len(times)), rivals.argmax(axis=1)] - times)))
    return columns


def _chroma(playing: Playing, onsets: Onsets) -> Floats:
    """The weight of each pitch class in each onset."""
    weights = np.sqrt(np.clip(playing.stops - playing.starts, 0.1, 1.0)) * ~playing.is_drum
    cells = 12 * np.repeat(np.arange(len(onsets.times)), onsets.sizes) + playing.pitches % 12
    return np.bincount(cells, weights, 12 * len(onsets.times)).reshape(-1, 12).astype(float)


def _unit(rows: Floats) -> Floats:
    unit: Floats = rows / (np.sqrt((rows * rows).sum(axis=1, keepdims=True)) + 1e-6)
    return unit


def _harmony(chroma: Floats, low: Floats, times: Floats) -> list[Floats]:
    """How much the harmony changes at each onset, over several spans; and where in the key its notes lie."""
    totals = np.concatenate([np.zeros((1, 12)), chroma.cumsum(axis=0)])
    own, columns = _unit(chroma), []
    for span in _HARMONY_SPANS:
        before = _unit(totals[:-1] - totals[np.searchsorted(times, times - span)])
        after = _unit(totals[np.searchsorted(times, times + 0.9 * span)] - totals[:-1])
        likeness = (before * after).sum(axis=1)
        peak = 2 * likeness - _earlier(likeness, 1) - _earlier(likeness, -1)
        columns += [3 * likeness - 1.5, 3 * peak, 3 * (own * (after - before)).sum(axis=1)]
    near = totals[np.searchsorted(times, times + _KEY_SPAN)] - totals[np.searchsorted(times, times - _KEY_SPAN)]
    key = (near * _FIFTHS).sum(axis=1)
    turn = key.conj() / (abs(key) + 1e-6)
    for place in (_FIFTHS[low.astype(int) % 12] * turn, (own * _FIFTHS).sum(axis=1) * turn):
        columns += [place.real, place.imag]
    return columns


def _repetition(chroma: Floats, low: Floats, high: Floats) -> list[Floats]:
    """Whether the notes, and the steps of the outer lines, are those of some onsets earlier."""
    own = _unit(chroma)
    steps = np.tanh(np.stack([line - _earlier(line, 1) for line in (low, high)], axis=1) / 4)
    columns = []
    for lag in _LAGS:
        columns.append(2 * (own * _earlier(own, lag)).sum(axis=1) - 0.5)
        columns.append(2 * np.exp(-2 * abs(steps - _earlier(steps, lag)).sum(axis=1)) - 0.5)
    return columns


def _pedalling(pedals: Floats, times: Floats) -> list[Floats]:
    """Whether the pedal is down, and whether it is pressed or let go at each onset."""
    downs, ups = np.sort(pedals[:, 0]), np.sort(pedals[:, 1])
    columns = [(np.searchsorted(downs, times) > np.searchsorted(ups, times)).astype(float)]
    for moves in (downs - 0.1, ups):
        nearest = np.searchsorted((times[1:] + times[:-1]) / 2, moves)
        columns.append(np.minimum(np.bincount(nearest, minlength=len(times)), 1).astype(float))
    return columns


def _drums(playing: Playing, onsets: Onsets) -> list[Floats]:
    force = playing.velocities * playing.is_drum / 80
    kinds = [(playing.pitches[:, None] == keys).any(axis=1) for keys in (_KICKS, _SNARES, _CRASHES)]
    return [onsets.greatest(force * kind) for kind in (*kinds, ~np.any(kinds, axis=0))]
