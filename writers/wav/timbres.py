"""The built-in sounds: a few partials for each family of instruments, and sines and noise for the drums."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

RATE = 44_100
Samples = NDArray[np.float32]

_TABLE_SIZE = 8192
_HIGHEST_PARTIAL = 12_000.0  # hertz


class Timbre(NamedTuple):
    """Times are seconds."""

    partials: tuple[float, ...]  # their strengths; the fundamental is the strongest, so that the pitch is plain
    attack: float
    decay: float | None  # to a third, at middle C; None for a sound that is held
    release: float


_PIANO = Timbre((1, 0.55, 0.3, 0.2, 0.12, 0.07, 0.04, 0.03, 0.02), 0.004, 1.1, 0.09)
_MALLET = Timbre((1, 0.05, 0.02, 0.3, 0, 0, 0, 0, 0, 0.06), 0.002, 0.6, 0.25)
_ORGAN = Timbre((0.6, 0.35, 0.15, 0.2, 0, 0.08, 0, 0.08), 0.015, None, 0.06)
_PLUCKED = Timbre((1, 0.6, 0.45, 0.25, 0.18, 0.14, 0.08, 0.05), 0.003, 0.7, 0.08)
_BASS = Timbre((1.2, 0.7, 0.3, 0.12, 0.05), 0.005, 0.6, 0.06)
_BOWED = Timbre((0.55, 0.3, 0.2, 0.12, 0.1, 0.06, 0.04, 0.03, 0.02, 0.01), 0.04, None, 0.12)
_VOICE = Timbre((0.65, 0.28, 0.14, 0.06, 0.02), 0.045, None, 0.14)
_BRASS = Timbre((0.55, 0.34, 0.26, 0.18, 0.1, 0.06, 0.03), 0.025, None, 0.08)
_REED = Timbre((0.6, 0.12, 0.3, 0.06, 0.14, 0.03, 0.05), 0.02, None, 0.07)
_FLUTE = Timbre((0.75, 0.18, 0.07, 0.02), 0.03, None, 0.08)
# By General MIDI family, eight programs each.
_FAMILIES = (
    *(_PIANO, _MALLET, _ORGAN, _PLUCKED, _BASS, _BOWED, _BOWED, _BRASS),
    *(_REED, _FLUTE, _REED, _VOICE, _VOICE, _PLUCKED, _MALLET, _FLUTE),
)
_EXCEPTIONS = {6: _PLUCKED, 7: _PLUCKED, 45: _PLUCKED, 46: _PLUCKED, 47: _BASS, 52: _VOICE, 53: _VOICE, 54: _VOICE}


def timbre_of(program: int) -> Timbre:
    return _EXCEPTIONS.get(program) or _FAMILIES[program // 8]


def _times(count: int) -> Samples:
    return np.arange(count, dtype=np.float32) / np.float32(RATE)


@lru_cache(maxsize=128)
def _cycle(partials: tuple[float, ...]) -> Samples:
    angles = np.linspace(0, 2 * np.pi, _TABLE_SIZE, endpoint=False)
    waves = np.sin(np.outer(np.arange(1, len(partials) + 1), angles))
    return np.asarray(np.dot(partials, waves), dtype=np.float32)


def tone(timbre: Timbre, hertz: NDArray[np.float64]) -> Samples:
    """A note that is not released, with a frequency for each of its samples. One that decays also mellows."""
    partials = timbre.partials[: max(1, int(_HIGHEST_PARTIAL / hertz.max()))]
    phase = (np.cumsum(np.minimum(hertz, 0.45 * RATE)) * (_TABLE_SIZE / RATE)).astype(np.int64) & (_TABLE_SIZE - 1)
    times = _times(len(hertz))
    samples: Samples = _cycle(partials)[phase]
    if timbre.decay:
        fading = np.exp(times * np.float32(-((hertz[0] / 262) ** 0.4) / timbre.decay))
        mellow = _cycle(tuple(strength / number for number, strength in enumerate(partials, 1)))[phase]
        samples = (mellow + (samples - mellow) * fading) * fading
    attack = times[: int(timbre.attack * RATE)]
    samples[: len(attack)] *= attack / np.float32(timbre.attack)
    return samples


class _Drum(NamedTuple):
    hertz: float
    body: float  # the strength of the pitched part
    noise: float
    decay: float
    is_metal: bool = False  # its noise has no lows


_CLOSED_HAT, _OPEN_HAT = _Drum(0, 0, 0.45, 0.025, True), _Drum(0, 0, 0.4, 0.14, True)
_CRASH, _RIDE = _Drum(0, 0, 0.55, 0.4, True), _Drum(3100, 0.05, 0.25, 0.3, True)
_SNARE, _SHAKER = _Drum(185, 0.7, 0.9, 0.065), _Drum(0, 0, 0.35, 0.045, True)
_DRUMS = {
    35: _Drum(52, 1.9, 0.05, 0.11),
    36: _Drum(60, 1.9, 0.08, 0.09),
    37: _Drum(820, 0.6, 0.4, 0.015),
    39: _Drum(0, 0, 1.1, 0.045),
    53: _Drum(2400, 0.3, 0.1, 0.3, True),
    56: _Drum(560, 0.7, 0.05, 0.08),
    67: _Drum(900, 0.6, 0, 0.1),
    68: _Drum(670, 0.6, 0, 0.1),
    71: _Drum(2500, 0.4, 0.05, 0.06),
    72: _Drum(2100, 0.4, 0.05, 0.2),
    75: _Drum(2450, 0.7, 0.05, 0.02),
    76: _Drum(1150, 0.8, 0.1, 0.025),
    77: _Drum(860, 0.8, 0.1, 0.03),
    80: _Drum(4200, 0.3, 0.02, 0.05, True),
    81: _Drum(4200, 0.3, 0.02, 0.4, True),
    **dict.fromkeys((38, 40), _SNARE),
    **dict.fromkeys((42, 44), _CLOSED_HAT),
    **dict.fromkeys((46, 58, 74), _OPEN_HAT),
    **dict.fromkeys((49, 52, 55, 57), _CRASH),
    **dict.fromkeys((51, 59), _RIDE),
    **dict.fromkeys((54, 69, 70, 73), _SHAKER),
    **{key: _Drum(80 * 2 ** ((key - 41) / 8), 1.3, 0.12, 0.14) for key in (41, 43, 45, 47, 48, 50)},
    **{key: _Drum(hertz, 1, 0.12, 0.06) for key, hertz in enumerate((420, 330, 300, 270, 200, 380, 290), 60)},
}
_DECAYS_HEARD = 6


@lru_cache(maxsize=128)
def drum_hit(key: int) -> Samples:
    drum = _DRUMS.get(key) or _Drum(200 + 5 * key, 0.8, 0.3, 0.05)
    times = _times(int(_DECAYS_HEARD * drum.decay * RATE))
    noise = np.random.default_rng(key).uniform(-1, 1, len(times) + 1)
    noise = (noise[1:] - noise[:-1] if drum.is_metal else noise[1:] + noise[:-1]) * 0.7
    # A skin starts sharp, and settles as it slackens.
    hertz = drum.hertz * (1 + (0.8 if drum.hertz < 450 else 0) * np.exp(-times / 0.015))
    body = np.sin(np.cumsum(hertz, dtype=np.float64) * 2 * np.pi / RATE)
    envelope = np.exp(-times / drum.decay) - np.exp(-_DECAYS_HEARD)
    return np.asarray((drum.body * body + drum.noise * noise) * envelope, dtype=np.float32)
