"""A recording as the network hears it, in seconds."""

import numpy as np

from cnconvert.analysis.beat_tracking.features import Hints, describe
from cnconvert.analysis.beat_tracking.network import Hearing, hear
from cnconvert.analysis.beat_tracking.onsets import Floats, Playing, gather_onsets
from cnconvert.analysis.performance.tempo import DEFAULT_TEMPO
from cnconvert.analysis.transcription.recording import Recording

_FAR = 2.0**40  # ticks, before and after anything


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
        self._playing = Playing.of(notes, self.seconds(pedals))
        self._onsets = gather_onsets(self._playing.starts)
        self.times = self._onsets.times
        self._features = describe(self._playing, self._onsets)

    def hear(self, hints: Hints) -> Hearing:
        return hear(self._features, hints)

    def seconds(self, ticks: Floats) -> Floats:
        stretch = np.searchsorted(self._ticks[1:-1], ticks, "right")
        seconds: Floats = self._seconds[stretch] + (ticks - self._ticks[stretch]) / self._rates[stretch]
        return seconds

    def ticks(self, seconds: Floats) -> Floats:
        stretch = np.searchsorted(self._seconds[1:-1], seconds, "right")
        ticks: Floats = self._ticks[stretch] + (seconds - self._seconds[stretch]) * self._rates[stretch]
        return ticks
