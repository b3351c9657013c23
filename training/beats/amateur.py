"""A simulated player who means to keep time, but is uneven, drifts, and now and then stops to find the next note."""

import numpy as np
from numpy.random import Generator

from training.beats.corpus import Note, Role
from training.beats.pianist import Performance, pedalling, wander

_NEAREST = 0.4  # of the time meant between two onsets, the least that is left


def play(notes: list[Note], beats_in_bar: int, period: float, chance: Generator) -> Performance:
    onsets, lengths, pitches, roles, _, _ = map(np.array, zip(*notes, strict=True))
    count = int((onsets + lengths).max()) + 2
    slowness = chance.uniform(0, 0.08) * wander(count, chance.uniform(4, 24), chance)
    slowness += chance.uniform(0, 0.03) * chance.normal(size=count)
    slowness += chance.exponential(0.2) * (chance.random() < 0.3) * np.exp((np.arange(count) - count + 2) / 3)
    periods = period * np.exp(slowness.clip(-0.4, 0.6))
    clock = np.concatenate([[0], np.cumsum(periods)])
    places, chord = np.unique(onsets, return_inverse=True)
    meant = np.interp(places, np.arange(count + 1), clock)
    gaps = np.diff(meant, prepend=meant[0] - period)
    pauses = _pauses(gaps, chance)
    errors = chance.uniform(0.008, 0.045) * chance.standard_t(10, len(places))
    hurry = chance.uniform(-0.03, 0.12) * (chance.random() < 0.4) * np.maximum(0, gaps - 1.5 * period)
    struck = np.cumsum(np.maximum(gaps + np.diff(errors, prepend=0) - hurry, _NEAREST * gaps) + pauses)
    held = np.interp(onsets + lengths, np.arange(count + 1), clock) - meant[chord]
    held += np.append(pauses[1:], 0)[chord] * (chance.random() < 0.35)
    held *= chance.choice((0.5, 0.7, 0.8, 0.85, 0.9, 0.9, 0.95, 1, 1.05))
    held *= np.exp(chance.uniform(0, 0.17) * chance.normal(size=len(held)))
    starts = struck[chord] + _spread(chord, roles, chance)
    velocities = _velocities(onsets, roles, beats_in_bar, chance)
    rows = np.stack([starts, starts + np.maximum(held, 0.03), pitches, velocities, np.zeros(len(held))], axis=1)
    presses = pedalling(onsets, pitches, beats_in_bar, chance) if chance.random() < 0.08 else []
    pedals = np.interp(np.array(presses, float).reshape(-1, 2), places, struck) + np.array([0.12, 0.02])
    beats = clock + np.interp(np.arange(count + 1), places, struck - meant)
    return Performance(rows, onsets, pedals, beats, periods)


def _pauses(gaps: np.ndarray, chance: Generator) -> np.ndarray:
    """The seconds lost before each onset: anywhere, but more often after a long note."""
    odds = gaps ** chance.uniform(0, 1.5)
    expected = chance.choice((0, 1, 1, 2)) * max(1, len(gaps) / 60)
    return (chance.random(len(gaps)) < expected * odds / odds.sum()) * chance.lognormal(-0.1, 0.45, len(gaps))


def _spread(chord: np.ndarray, roles: np.ndarray, chance: Generator) -> np.ndarray:
    """Of notes that are meant to sound together; the left hand may be early or late by habit."""
    if (roles == roles[0]).all():
        return np.zeros(len(chord))
    hands = chance.uniform(0.003, 0.025) * chance.normal(size=(chord.max() + 1, len(Role)))[chord, roles]
    habit = chance.normal(-0.01, 0.025) * (roles == Role.LEFT)
    return hands + habit + chance.uniform(0.002, 0.015) * chance.normal(size=len(chord))


def _velocities(onsets: np.ndarray, roles: np.ndarray, beats_in_bar: int, chance: Generator) -> np.ndarray:
    accents = chance.uniform(0, 5) * (onsets % 1 == 0) * (chance.random() < 0.7)
    accents += chance.uniform(0, 10) * (onsets % beats_in_bar == 0)
    level = accents * (chance.random() < 0.7) + chance.uniform(2, 9) * chance.normal(size=len(onsets))
    level += chance.uniform(0, 6) * wander(len(onsets), 10, chance) - chance.uniform(0, 15) * (roles == Role.LEFT)
    return (70 + level * (chance.random() < 0.93)).clip(8, 125)
