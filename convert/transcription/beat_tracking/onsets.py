"""Played notes as arrays in seconds, gathered into onsets: groups that were struck together."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indexes = NDArray[np.intp]

_CHORD_GAP = 0.035  # seconds from one note of a chord to the next, at most
_CHORD_SPAN = 0.06  # and from its first note to its last


@dataclass(frozen=True, slots=True)
class Playing:
    """One entry for each note, in order of start. A drum's pitch is its General MIDI key."""

    starts: Floats
    stops: Floats
    pitches: Indexes
    velocities: Floats
    is_drum: NDArray[np.bool_]
    pedals: Floats  # a row for each press, in order: down and up

    @classmethod
    def of(cls, notes: Floats, pedals: Floats) -> "Playing":
        """`notes` has sorted rows of start, stop, pitch, velocity, and 1 for a drum."""
        pitches = notes[:, 2].astype(np.intp)
        return cls(notes[:, 0], notes[:, 1], pitches, notes[:, 3], notes[:, 4] > 0, pedals.reshape(-1, 2))

    def scaled(self, factor: float) -> "Playing":
        return replace(self, starts=factor * self.starts, stops=factor * self.stops, pedals=factor * self.pedals)


@dataclass(frozen=True, slots=True)
class Onsets:
    firsts: Indexes  # the index of each onset's first note
    sizes: Indexes
    times: Floats  # the mean start of its notes

    def sums(self, of_notes: Floats) -> Floats:
        return np.add.reduceat(of_notes, self.firsts)

    def greatest(self, of_notes: Floats) -> Floats:
        return np.maximum.reduceat(of_notes, self.firsts)

    def least(self, of_notes: Floats) -> Floats:
        return np.minimum.reduceat(of_notes, self.firsts)


class Line(NamedTuple):
    """Onsets as a tune."""

    times: Floats
    tops: Floats  # the highest pitch of each
    holds: Floats  # the seconds until all keys that were struck so far are up

    @classmethod
    def of(cls, playing: Playing, onsets: Onsets) -> "Line":
        holds = np.maximum.accumulate(onsets.greatest(playing.stops)) - onsets.times
        return cls(onsets.times, onsets.greatest(playing.pitches.astype(float)), np.maximum(holds, _CHORD_GAP))

    @property
    def gaps(self) -> Floats:
        """From each onset to the next."""
        return np.diff(self.times, append=np.inf)

    @property
    def is_held(self) -> NDArray[np.bool_]:
        """Whether each onset sounds on well into the next."""
        return self.holds > 2 * self.gaps


def gather_onsets(starts: Floats) -> Onsets:
    firsts = []
    first = before = -np.inf
    for index, start in enumerate(starts.tolist()):
        if start - before > _CHORD_GAP or start - first > _CHORD_SPAN:
            firsts.append(index)
            first = start
        before = start
    sizes = np.diff([*firsts, len(starts)])
    return Onsets(np.array(firsts), sizes, np.add.reduceat(starts, firsts) / sizes)
