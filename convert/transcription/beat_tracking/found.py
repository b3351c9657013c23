"""What is asked of beat finding, and what it gives back."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from cnconvert.transcription.beat_tracking.features import Hints
from cnconvert.transcription.beat_tracking.file_grid import supported_share
from cnconvert.transcription.beat_tracking.meters import Counting
from cnconvert.transcription.beat_tracking.onsets import Floats
from cnconvert.transcription.beat_tracking.tempo_marks import lasting_tempos


class Way(Enum):
    SHIFTED = auto()  # at the file's tempo
    STEADY = auto()
    TRACKED = auto()


class Doubt(Enum):
    BEAT = auto()
    BARS = auto()


@dataclass(frozen=True, slots=True)
class Wishes:
    """What the user, or the file, says of the music."""

    hints: Hints
    even_bars: bool = False  # every bar is to be of the one meter
    usual_count: int = 4  # of beats in a bar, where two counts fit alike
    unit: int | None = None  # the meter's lower number
    pickup: float | None = None  # quarters from the first note to the first bar line

    def counting(self, beats: int, compound: bool) -> Counting:
        return Counting(beats, compound, self.unit or (8 if compound else 4))

    def pickup_beats(self, compound: bool) -> float | None:
        if self.pickup is None:
            return None
        # So that 0.33 is a triplet eighth.
        return round(48 * self.pickup / self.counting(1, compound).beat_quarters) / 48


class FoundBar(NamedTuple):
    first: int  # the index of its first beat; below 0 if the music starts within it
    beats: int
    compound: bool
    usual_beats: int  # in the bars around it


class Alternative(NamedTuple):
    """Another way to count the same notes."""

    beats_in_bar: int
    compound: bool
    period: float  # seconds in a beat
    pickup_beats: float | None = None


@dataclass(frozen=True, slots=True)
class Found:
    way: Way
    seconds: Floats  # of each beat, from the first note's to past the last note's
    ticks: Floats
    bars: list[FoundBar]
    doubt: Doubt | None = None
    alternative: Alternative | None = None  # the next likeliest, if there is doubt
    anchors: tuple[Floats, Floats] | None = None  # ticks, and their places in beats, where more than beats are known
    pauses: int = 0  # that take no written time

    @property
    def period(self) -> float:
        return float(np.median(np.diff(self.seconds)))

    def tempos(self) -> list[tuple[int, float]]:
        """The bars at which to print a tempo, and its beats a minute."""
        periods = np.diff(self.seconds)
        inside = [periods[min(max(0, bar.first), len(periods) - 1) : bar.first + bar.beats] for bar in self.bars]
        return lasting_tempos(np.array([60 / own.mean() for own in inside]))

    def supported_share(self, times: Floats) -> float:
        return supported_share(np.interp(times, self.seconds, np.arange(len(self.seconds))).tolist())
