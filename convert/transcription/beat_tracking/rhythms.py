"""How likely a rhythm is in a meter: for each place in the bar, the chances of the next note's place.

`training/beats` counts them in songs and tunes.
"""

from functools import cache
from importlib.resources import files
from typing import NamedTuple

import numpy as np

from cnconvert.transcription.beat_tracking.features import BEATS_IN_BAR
from cnconvert.transcription.beat_tracking.network import PHASES
from cnconvert.transcription.beat_tracking.onsets import Floats, Indexes


class BarKind(NamedTuple):
    beats: int
    compound: bool

    @property
    def name(self) -> str:
        return f"{'compound' if self.compound else 'simple'}-{self.beats}"

    def places(self) -> Indexes:
        """Where a note may start, in phases from the bar line: on 32nds, or on the triplets of a simple beat."""
        phases = np.arange(self.beats * PHASES)
        return np.flatnonzero(phases % 2 == 0 if self.compound else (phases % 3 == 0) | (phases % 4 == 0))


BAR_KINDS = tuple(BarKind(beats, compound) for compound in (False, True) for beats in BEATS_IN_BAR)


@cache
def rhythm_scores(kind: BarKind) -> Floats:
    """Log probabilities, with a row for each of `kind.places()` and a last row for a tune's first note."""
    with (files(__package__) / "rhythms.npz").open("rb") as file, np.load(file) as stored:
        scores: Floats = stored[kind.name].astype(float)
    return scores
