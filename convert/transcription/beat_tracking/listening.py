"""A recording as the network hears it, in seconds."""

from dataclasses import replace
from math import ceil, exp

import numpy as np

from cnconvert.analysis.tempo_map import DEFAULT_TEMPO
from cnconvert.transcription.beat_tracking.features import Hints, describe
from cnconvert.transcription.beat_tracking.network import LOG_PERIODS, Hearing, Singles, hear
from cnconvert.transcription.beat_tracking.onsets import Floats, Line, Playing, gather_onsets
from cnconvert.transcription.beat_tracking.recounting import at_period
from cnconvert.transcription.recording import Recording

_FAR = 2.0**40  # ticks, before and after anything
_MOST_IN_TUNE = 1500  # onsets
_SINGLE_SHARE = 0.85  # of the onsets, which in a single line are one note that gives way to the next
_QUICK_GAP, _QUICK_SHARE = 0.2, 0.25  # seconds, and how many of the gaps in sparse music may be shorter
_CHORD_GAP = 0.08  # seconds; a shorter gap may lie within a chord
_PART = 48  # onsets
_HURRY_BINS = 2  # of `LOG_PERIODS`
_BIN = float(LOG_PERIODS[1] - LOG_PERIODS[0])
_SLOWEST_HEARD = 0.85  # seconds in a beat


class Listener:
    def __init__(self, recording: Recording) -> None:
        speeds = {0: DEFAULT_TEMPO, **dict(recording.tempos)}
        self._ticks = np.array([*speeds, _FAR])
        self._rates = np.array([*speeds.values()]) * recording.resolution / 60
        self._seconds = np.concatenate([[0], np.cumsum(np.diff(self._ticks) / self._rates)])
        rows = [
            (strike.start, strike.stop, strike.pitch, strike.velocity, player.drums)
            for player in recording.players
            for staff in player.staves
            for strike in staff
        ]
        notes = np.array(sorted(rows), float)
        self.note_ticks = notes[:, 0].copy()
        notes[:, :2] = self.seconds(notes[:, :2])
        pedals = np.array([press for player in recording.players for press in player.pedals], float)
        playing = Playing.of(notes, self.seconds(pedals))
        onsets = gather_onsets(playing.starts)
        self.times = onsets.times
        self.line = Line.of(playing, onsets)
        self._may_be_tune = len(self.times) <= _MOST_IN_TUNE and not playing.is_drum.any()
        self._single_share = float(np.mean((onsets.sizes == 1) & ~self.line.is_held))
        self._hearings: dict[Hints, Hearing] = {}
        self._playing, self._onsets = playing, onsets
        self._descriptions: dict[int, Singles] = {}

    def is_single_line(self) -> bool:
        return self._may_be_tune and self._single_share >= _SINGLE_SHARE

    def is_sparse(self) -> bool:
        """Whether it moves as a hymn or a beginner's piece does, with few quick notes."""
        gaps = np.diff(self.times)
        return self._may_be_tune and bool(np.mean((gaps > _CHORD_GAP) & (gaps < _QUICK_GAP)) < _QUICK_SHARE)

    def hear(self, hints: Hints) -> Hearing:
        if hints not in self._hearings:
            self._hearings[hints] = self._heard(hints)
        return self._hearings[hints]

    def hear_in_parts(self, hints: Hints) -> Hearing:
        """A few bars at a time."""
        return hear([(self._features(0), hints)], _PART)[0]

    def _heard(self, hints: Hints) -> Hearing:
        """The mean of two hearings, one of them a little faster, since they err in different places.

        The network knows moderate tempos best, so music that is said to be slow is played faster to it.
        """
        least = max(0, ceil(np.log(hints.period / _SLOWEST_HEARD) / _BIN)) if hints.period else 0
        hurries = (least, least + _HURRY_BINS)
        hurried_hints = [replace(hints, period=hints.period and hints.period * exp(-bins * _BIN)) for bins in hurries]
        hearings = hear(list(zip(map(self._features, hurries), hurried_hints, strict=True)))
        one, other = (
            replace(hearing, periods=hearing.periods[:, np.maximum(0, np.arange(len(LOG_PERIODS)) - bins)])
            for hearing, bins in zip(hearings, hurries, strict=True)
        )
        return at_period(one.mean_with(other), hints.period) if hints.period else one.mean_with(other)

    def _features(self, bins: int) -> Singles:
        """Of the playing when it is faster by so many bins of `LOG_PERIODS`."""
        if bins not in self._descriptions:
            factor = exp(-bins * _BIN)
            onsets = replace(self._onsets, times=factor * self.times)
            self._descriptions[bins] = describe(self._playing.scaled(factor), onsets)
        return self._descriptions[bins]

    def seconds(self, ticks: Floats) -> Floats:
        stretch = np.searchsorted(self._ticks[1:-1], ticks, "right")
        seconds: Floats = self._seconds[stretch] + (ticks - self._ticks[stretch]) / self._rates[stretch]
        return seconds

    def ticks(self, seconds: Floats) -> Floats:
        stretch = np.searchsorted(self._seconds[1:-1], seconds, "right")
        ticks: Floats = self._ticks[stretch] + (seconds - self._seconds[stretch]) * self._rates[stretch]
        return ticks
