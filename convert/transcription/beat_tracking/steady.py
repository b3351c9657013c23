"""Beats of one length: where they fall, and, if it is not the file's, how long they are."""

import numpy as np

from cnconvert.transcription.beat_tracking.lattices import keeps_to_grid
from cnconvert.transcription.beat_tracking.onsets import Floats

_PHASES = np.arange(96) / 96
_PHASE_REACH = 0.04  # beats; the standard deviation of a beat's onsets about it
_ON_BEAT = 0.07  # beats

_BIN = 0.004  # seconds
_OVERSAMPLING = 8
_MOST_BINS = 1 << 22
_PERIOD_RANGE = 0.05  # on either side of the tracked one
_HARMONICS = (1, 2, 3, 4, 6)
_ON_GRID = 0.03  # seconds
_MOSTLY = 0.85


def phase_weights(places: Floats, chances: Floats, phases: Floats = _PHASES) -> Floats:
    """For each phase, how many of the onsets there were heard as beats."""
    bins = np.bincount(np.round(places * len(_PHASES)).astype(int) % len(_PHASES), chances, len(_PHASES))
    away = (_PHASES - phases[:, None] + 0.5) % 1 - 0.5
    weights: Floats = (np.exp(-((away / _PHASE_REACH) ** 2) / 2) * bins).sum(axis=1)
    return weights


def beat_phase(places: Floats, chances: Floats, note_places: Floats, pickup: float | None) -> float:
    """Where the beat falls, from -1/2 to 1/2. A median makes it exact if most notes are. `pickup` is in beats."""
    rough = _PHASES[phase_weights(places, chances).argmax()] if pickup is None else places[0] + pickup
    errors = (note_places - rough + 0.5) % 1 - 0.5
    near = np.sort(errors[abs(errors) < _ON_BEAT])
    return float((rough + (near[len(near) // 2] if len(near) else 0) + 0.5) % 1 - 0.5)


def steady_period(times: Floats, beats: Floats) -> float | None:
    """The seconds in a beat, if the onsets keep to one tempo that is near that of the tracked `beats`."""
    times, beats = times - times[0], beats - times[0]
    size = 1 << int(_OVERSAMPLING * (times[-1] / _BIN + 1)).bit_length()
    if size > _MOST_BINS:
        return None
    power = abs(np.fft.rfft(np.bincount(np.round(times / _BIN).astype(int)), size)) ** 2
    cycles = size * _BIN / np.median(np.diff(beats))
    tried = np.arange(cycles * (1 - _PERIOD_RANGE), cycles * (1 + _PERIOD_RANGE), 1 / max(_HARMONICS))
    strength = sum(power.take(np.round(tried * harmonic).astype(int), mode="clip") for harmonic in _HARMONICS)
    period = _refined(times, float(size * _BIN / tried[np.argmax(strength)]))
    # The tracker may have slipped by a half or a third of a beat, but not by less.
    on_grid = max(np.mean(abs(_errors(beats / period, parts)) * period < _ON_GRID / 2**0.5) for parts in (2, 3))
    return period if on_grid >= _MOSTLY and keeps_to_grid((times / period).tolist()) else None


def _errors(places: Floats, parts: int) -> Floats:
    """In beats, from the nearest points of the lattice that lies best."""
    turns = np.exp(2j * np.pi * parts * places)
    errors: Floats = np.angle(turns * turns.mean().conjugate()) / (2 * np.pi * parts)
    return errors


def _refined(times: Floats, period: float) -> float:
    """By least squares, on the strongest lattice; and to whole beats a minute if that moves no note noticeably."""
    parts = max((2, 3, 4, 6), key=lambda parts: abs(np.exp(2j * np.pi * parts * times / period).mean()))
    for reach in (0.25, 0.1):
        errors = _errors(times / period, parts)
        near = abs(errors) * parts < reach
        if near.sum() > 2:
            places = (times[near] - times[near].mean()) / period
            period /= 1 - (places * errors[near]).sum() / (places * places).sum()
    whole = 60 / max(1, round(60 / period))
    return float(whole if abs(whole / period - 1) * times[-1] < _BIN else period)
