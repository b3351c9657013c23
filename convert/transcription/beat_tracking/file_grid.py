"""Judges the file's own grid, quickly and without numpy, since most files' grids are right."""

from bisect import bisect_left, bisect_right
from collections import Counter
from enum import Enum, auto
from itertools import pairwise
from math import ceil, log2, remainder
from statistics import median
from typing import NamedTuple

from cnconvert.analysis.tempo_map import DEFAULT_TEMPO
from cnconvert.model import Meter
from cnconvert.transcription.beat_tracking.lattices import drifts, keeps_to_grid
from cnconvert.transcription.beat_tracking.meters import Counting
from cnconvert.transcription.beats import COMMON_TIME
from cnconvert.transcription.recording import Recording, Strike

# Tuned on the files of `benchmarks.midi_beats` that are not held out, and on its exported scores with 15 ms of error.
_FEWEST_ONSETS = 12  # fewer fit some other grid by luck
_FEWEST_QUARTERS = 5
_SHORT_TAKE, _PULL_OF_SHORT_TAKE = 150, 0.3  # onsets; and see `lattices`
_EXACT_HITS = 0.7  # of the beats that have an onset near them
_NEAR_PARTS = 8  # of a quarter
_EXACT_PARTS = 400
NEAR_BEAT = 0.07  # beats
_MOST_SAMPLES = 1200  # notes
_MOST_BEATS = 100
_BINS = 48  # in a beat
_SHORTEST_WEIGHT = 0.25  # a note weighs so much, and its length in beats up to 1
_HEAVY_ENOUGH = 0.6  # the weight on the beat, over that on the heaviest other place
_LEAST_SHIFT = 0.012  # beats; notes that lie closer to each other than this, and further from the beat, were moved
_FEW_SUPPORTED = 0.6
_PLAIN_LENGTH = 0.2  # the most by which its binary logarithm misses a whole number


class Verdict(Enum):
    FITS = auto()
    NO_BARS = auto()  # the beats fit, but each is a bar
    DOUBTFUL = auto()  # the notes keep to the grid, but seem to have another beat in it
    UNRELATED = auto()


class Stretch(NamedTuple):
    start: int
    end: int
    meter: Meter


def stretches_of(recording: Recording, end: int) -> list[Stretch]:
    """The file's meters up to `end`, each with the ticks that it covers."""
    changes = [(tick, meter) for tick, meter in {0: COMMON_TIME, **dict(recording.meters)}.items() if tick <= end]
    ends = [*(tick for tick, _ in changes[1:]), end + 1]
    return [Stretch(tick, until, meter) for (tick, meter), until in zip(changes, ends, strict=True)]


class FileGrid:
    """Where a recording's notes lie among its own beats."""

    def __init__(self, recording: Recording, strikes: list[Strike]) -> None:
        self.starts = sorted({strike.start for strike in strikes})
        self.stretches = stretches_of(recording, self.starts[-1])
        self.main = max(self.stretches, key=lambda stretch: stretch.end - stretch.start)
        self.beat = Counting.of(self.main.meter).beat_quarters * recording.resolution
        self._recording = recording
        self._strikes = strikes

    def verdict(self) -> Verdict:
        quarters = (self.starts[-1] - self.starts[0]) / self._recording.resolution
        if len(self.starts) < _FEWEST_ONSETS or quarters < _FEWEST_QUARTERS:
            return Verdict.FITS
        if not self._hits_beats_exactly():
            places = self._places()
            # A short take at a tempo that nobody chose may have passed near it by luck.
            is_suspect = len(places) < _SHORT_TAKE and self.has_default_tempo()
            keeps = keeps_to_grid(places, _PULL_OF_SHORT_TAKE) if is_suspect else keeps_to_grid(places)
            if not keeps or (len(self.stretches) == 1 and drifts(places)):
                return Verdict.UNRELATED
        if self.seems_shifted() or self._seems_at_another_tempo():
            return Verdict.DOUBTFUL
        is_barless = self.main.meter.beats == 1 and self.main.meter.unit >= 4
        return Verdict.NO_BARS if is_barless else Verdict.FITS

    def _hits_beats_exactly(self) -> bool:
        """As a sequencer does, whatever tuplets and trills lie between."""
        quarter, starts = self._recording.resolution, self.starts
        hits = []
        for start in starts[:: len(starts) // _MOST_BEATS + 1]:
            origin = self.stretches[bisect_right(self.stretches, start, key=lambda one: one.start) - 1].start
            beat = origin + (start - origin + quarter // 2) // quarter * quarter
            index = bisect_left(starts, beat)
            hits.append((beat, min(abs(near - beat) for near in starts[max(0, index - 1) : index + 1])))
        errors = [error for error in dict(hits).values() if error * _NEAR_PARTS <= quarter]
        exact = sum(error * _EXACT_PARTS <= quarter for error in errors)
        return exact >= max(_EXACT_HITS * len(errors), len(dict(hits)) / 2)

    def _places(self) -> list[float]:
        """Of the onsets, in quarters from the start of their meter."""
        places: list[float] = []
        quarter = self._recording.resolution
        for start, end, _ in self.stretches:
            ticks = self.starts[bisect_left(self.starts, start) : bisect_left(self.starts, end)]
            places += [(tick - start) / quarter for tick in ticks]
        return places

    def seems_shifted(self) -> bool:
        """Whether the notes lie tightly beside the beat, or clearly weigh more at some other place."""
        start, end, meter = self.main
        strikes = self._strikes[:: len(self._strikes) // _MOST_SAMPLES + 1]
        beat = self.beat
        notes = [((one.start - start) / beat, one.stop - one.start) for one in strikes if start <= one.start < end]
        errors = [error for place, _ in notes if abs(error := place - round(place)) < NEAR_BEAT]
        if not errors:
            return bool(notes)
        lag = median(errors)
        if median([abs(error - lag) for error in errors]) < _LEAST_SHIFT < abs(lag):
            return True
        if self.starts[0] % max(1, meter.ticks(self._recording.resolution)) == 0 and not lag:
            return False  # music that starts right on a bar line is syncopated on purpose
        weights = [0.0] * _BINS
        for place, length in notes:
            weights[round(place * _BINS) % _BINS] += _SHORTEST_WEIGHT + min(length / beat, 1)
        reach = int(NEAR_BEAT * _BINS)
        around = [sum(weights[(at + step) % _BINS] for step in range(-reach, reach + 1)) for at in range(_BINS)]
        return max(around[-1], around[0], around[1]) < _HEAVY_ENOUGH * max(around)

    def has_default_tempo(self) -> bool:
        tempos = {round(speed, 2) for _, speed in self._recording.tempos}
        return tempos <= {DEFAULT_TEMPO} and len(self.stretches) == 1 and self.main.meter == COMMON_TIME

    def _seems_at_another_tempo(self) -> bool:
        """Eighths at 90 are triplets at 120, and so on. But then they pass over most beats, at a tempo nobody chose."""
        if not self.has_default_tempo():
            return False
        return supported_share([tick / self.beat for tick in self.starts[:_MOST_SAMPLES]]) < _FEW_SUPPORTED


def supported_share(places: list[float]) -> float:
    """How plainly the onsets would be written at these places, in beats: from 0 or less to 1."""
    return min(_share_after_struck_beats(places), 1 - 2 * _share_of_tied_oddities(places))


def _share_of_tied_oddities(places: list[float]) -> float:
    """Of the notes, those that start off the beat, last over the next, and are no half, whole or double beat."""
    tied = [
        later - place
        for place, later in pairwise(places)
        if abs(remainder(place, 1)) > 2 * NEAR_BEAT and later > ceil(place) + 2 * NEAR_BEAT
    ]
    return sum(abs(remainder(log2(length), 1)) > _PLAIN_LENGTH for length in tied) / len(places)


def _share_after_struck_beats(places: list[float]) -> float:
    """Of the onsets that are finer than half beats, the share whose beat has an onset at its start."""
    struck = {round(place) for place in places if abs(place - round(place)) < 1.5 * NEAR_BEAT}
    divided = Counter(int(place) in struck for place in places if abs(place % 0.5 - 0.25) <= 0.25 - 1.5 * NEAR_BEAT)
    return divided[True] / divided.total() if 4 * divided.total() > len(places) else 1.0
