"""Which pulse is the beat."""

import numpy as np
import pytest

from cnconvert.transcription.beat_tracking.features import Hints
from cnconvert.transcription.beat_tracking.levels import coarser_period
from cnconvert.transcription.beat_tracking.network import BAR_PLACES, Hearing


@pytest.mark.parametrize(
    ("period", "notes_in_beat", "beats_in_bar", "stated", "wanted"),
    [
        (0.3, 2, 4, None, 0.6),
        (0.3, 4, 4, None, None),
        (0.5, 2, 4, None, None),
        (0.3, 2, 3, None, None),
        (0.3, 2, 4, 4, None),
    ],
    ids=["quick and plain", "divided", "moderate", "a waltz", "a stated meter"],
)
def test_a_quick_plain_pulse_is_half_a_beat(period, notes_in_beat, beats_in_bar, stated, wanted):
    beats, times = period * np.arange(32), period / notes_in_beat * np.arange(32 * notes_in_beat)
    places = np.tile([(count == beats_in_bar) / count for count, _ in BAR_PLACES], (len(times), 1))
    hearing = Hearing(phases=None, bar_places=places, periods=None, compound=None)
    assert coarser_period(times, beats, hearing, Hints(beats_in_bar=stated)) == pytest.approx(wanted)
