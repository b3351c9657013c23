"""The network that hears where in the beat and the bar each onset falls: a stack of bidirectional LSTMs, in numpy.

`training/beats` fits the weights, with the same layers in PyTorch.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cache
from importlib.resources import files
from itertools import product

import numpy as np
from numpy.typing import NDArray

from cnconvert.transcription.beat_tracking.features import BEATS_IN_BAR, Hints
from cnconvert.transcription.beat_tracking.onsets import Floats

Singles = NDArray[np.float32]

PHASES = 24  # places in a beat; place 0 is the beat itself
BAR_PLACES = tuple((count, beat) for count in BEATS_IN_BAR for beat in range(count))
LOG_PERIODS = np.linspace(np.log(0.13), np.log(4.5), 32)  # of the seconds in a beat
HEADS = (PHASES, len(BAR_PLACES), len(LOG_PERIODS), 2)
LAYERS = 3
WINDOW = 192  # onsets that are heard together

# Products are kept too small for BLAS to share out: its threads would spend far longer waiting for each other.
_BATCH = 16  # windows
_ROWS_AT_ONCE = 8


@dataclass(frozen=True, slots=True)
class Hearing:
    """Probabilities, in a row for each onset."""

    phases: Floats
    bar_places: Floats  # of the beat that holds the onset, as in `BAR_PLACES`
    periods: Floats  # as in `LOG_PERIODS`
    compound: Floats  # that the beat divides in three

    @property
    def is_compound(self) -> bool:
        return bool(self.compound.mean() > 0.5)

    def share_of(self, beats_in_bar: int, compound: bool) -> float:
        """Of the onsets, those that are heard in such a bar."""
        counted = self.bar_places[:, [count == beats_in_bar for count, _ in BAR_PLACES]].sum(axis=1)
        return float(np.mean(counted * (self.compound if compound else 1 - self.compound)))

    def mean_with(self, other: "Hearing") -> "Hearing":
        return Hearing(*((getattr(self, each.name) + getattr(other, each.name)) / 2 for each in fields(self)))


def hear(versions: Sequence[tuple[Singles, Hints]], window: int = WINDOW) -> list[Hearing]:
    """For each description of the same onsets, the mean opinion of overlapping windows, trusted most at the middle."""
    count = len(versions[0][0])
    length = min(window, count - count % -_ROWS_AT_ONCE)
    hinted = [np.hstack([rows, np.tile(hints.columns(), (count, 1))], dtype=np.float32) for rows, hints in versions]
    rows = np.pad(np.stack(hinted), ((0, 0), (0, max(0, length - count)), (0, 0)))
    last = rows.shape[1] - length
    spans = [slice(start, start + length) for start in (*range(0, last, window // 2), last)]
    windows = list(product(range(len(versions)), spans))
    taper = np.hanning(length + 2)[1:-1, None]
    logits, weights = np.zeros((*rows.shape[:2], sum(HEADS))), np.zeros((*rows.shape[:2], 1))
    for first in range(0, len(windows), _BATCH):
        batch = windows[first : first + _BATCH]
        heard = forward(np.stack([rows[place] for place in batch], axis=1))
        for column, place in enumerate(batch):
            logits[place] += taper * heard[:, column]
            weights[place] += taper
    phases, places, periods, compound = map(_softmax, np.split((logits / weights)[:, :count], np.cumsum(HEADS)[:-1], 2))
    return [Hearing(*heads) for heads in zip(phases, places, periods, compound[..., 1], strict=True)]


def forward(rows: Singles) -> Singles:
    """From features to logits. The axes are onset, window and column."""
    state = _linear("mix", np.maximum(_linear("embed", rows), 0))
    for layer in range(LAYERS):
        state += _both_ways(f"layers.{layer}", _normalised(state))
    return _linear("heads", np.maximum(_linear("gather", _normalised(state)), 0))


@cache
def _weights() -> dict[str, Singles]:
    with (files(__package__) / "weights.npz").open("rb") as file, np.load(file) as stored:
        return {name: stored[name].astype(np.float32) for name in stored.files}


def _product(rows: Singles, matrix: Singles) -> Singles:
    return (rows.reshape(-1, _ROWS_AT_ONCE, rows.shape[-1]) @ np.ascontiguousarray(matrix.T)).reshape(
        *rows.shape[:-1], -1
    )


def _linear(name: str, rows: Singles) -> Singles:
    return _product(rows, _weights()[f"{name}.weight"]) + _weights()[f"{name}.bias"]


def _normalised(rows: Singles) -> Singles:
    centred = rows - rows.mean(axis=-1, keepdims=True)
    scaled: Singles = centred / np.sqrt((centred * centred).mean(axis=-1, keepdims=True) + np.float32(1e-5))
    return scaled


def _both_ways(name: str, rows: Singles) -> Singles:
    return np.concatenate([_lstm(name, "l0", rows), _lstm(name, "l0_reverse", rows[::-1])[::-1]], axis=-1)


def _lstm(name: str, way: str, rows: Singles) -> Singles:
    given, recurrent, bias, more_bias = (
        _weights()[f"{name}.{kind}_{way}"] for kind in ("weight_ih", "weight_hh", "bias_ih", "bias_hh")
    )
    size = recurrent.shape[1]
    inputs, recurrent = _product(rows, given) + (bias + more_bias), np.ascontiguousarray(recurrent.T)
    outputs = np.empty((*rows.shape[:2], size), np.float32)
    hidden = cell = np.zeros(outputs.shape[1:], np.float32)
    for step, row in enumerate(inputs):
        gates = row + hidden @ recurrent
        opened = 0.5 + 0.5 * np.tanh(0.5 * gates)  # the logistic function, with no overflow
        cell = opened[:, size : 2 * size] * cell + opened[:, :size] * np.tanh(gates[:, 2 * size : 3 * size])
        hidden = outputs[step] = opened[:, 3 * size :] * np.tanh(cell)
    return outputs


def _softmax(logits: Floats) -> Floats:
    odds = np.exp(logits - logits.max(axis=-1, keepdims=True))
    shares: Floats = odds / odds.sum(axis=-1, keepdims=True)
    return shares
