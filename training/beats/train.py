"""Fits the beat tracker's network, on one thread.

    python -m training.beats.train DATA [--output FILE]

DATA has `songs/`, `more-songs/`, `pop/` and `band/`. Nothing else in it is read.
"""

import argparse
import gc
import math
import time
from pathlib import Path
from random import Random
from typing import NamedTuple

import numpy as np
import torch
from torch import nn
from torch.nn.functional import cross_entropy, layer_norm, relu

from cnconvert.transcription.beat_tracking import network
from cnconvert.transcription.beat_tracking.network import BAR_PLACES, HEADS, LAYERS, LOG_PERIODS, WINDOW
from training.beats import corpus
from training.beats.corpus import Passage
from training.beats.examples import Example, Examples, told


class Stage(NamedTuple):
    steps: int
    learning_rate: float
    decay_steps: int  # after which the rate would have fallen to nothing
    shares: dict[str, int]  # of each source of examples
    seed: int


# First mostly hard piano music, at a high rate. Then easy music too, twice, while the rate falls.
STAGES = (
    Stage(3250, 3e-3, 12000, {"pianistic": 62, "song": 24, "pop": 13, "groove": 1}, 0),
    Stage(3500, 2e-3, 3500, {"pianistic": 50, "easy": 15, "song": 24, "pop": 10, "groove": 1}, 1),
    Stage(10000, 2e-3, 10000, {"pianistic": 54, "easy": 11, "song": 24, "pop": 10, "groove": 1}, 2),
)
_WIDTH = 128
_BATCH, _NEW_IN_BATCH = 16, 5  # examples; making one takes longer than learning from it
_POOL = 4000  # examples that a batch is drawn from
_WARM_UP = 50  # steps
_PERIOD_BLUR = 0.08  # in the logarithm
_DROPPED_COLUMNS = 0.04
_UNLABELLED = -100
_HAS_BFLOAT16 = torch.ops.mkldnn._is_mkldnn_bf16_supported()  # without the instructions, it is very slow


class Network(nn.Module):
    """The twin of `network.forward`."""

    def __init__(self, columns: int) -> None:
        super().__init__()
        self.embed, self.mix = nn.Linear(columns, 2 * _WIDTH), nn.Linear(2 * _WIDTH, _WIDTH)
        self.layers = nn.ModuleList(nn.LSTM(_WIDTH, _WIDTH // 2, bidirectional=True) for _ in range(LAYERS))
        self.gather, self.heads = nn.Linear(_WIDTH, _WIDTH), nn.Linear(_WIDTH, sum(HEADS))

    def forward(self, rows: torch.Tensor) -> torch.Tensor:
        state = self.mix(relu(self.embed(rows)))
        for layer in self.layers:
            state = state + layer(layer_norm(state, (_WIDTH,)))[0]
        return self.heads(relu(self.gather(layer_norm(state, (_WIDTH,)))))


def _batch(examples: list[Example], chance: Random) -> tuple[torch.Tensor, ...]:
    hints = [told(example.hints, chance).columns() for example in examples]
    columns = examples[0].features.shape[1]
    rows = np.zeros((WINDOW, len(examples), columns + len(hints[0])), np.float32)
    labels = np.full((WINDOW, len(examples), 3), _UNLABELLED)
    periods = np.zeros((WINDOW, len(examples)), np.float32)
    for index, example in enumerate(examples):
        size = len(example.labels)
        rows[:size, index, :columns], rows[:size, index, columns:] = example.features, hints[index]
        labels[:size, index], periods[:size, index] = example.labels, example.log_periods
    inputs = torch.from_numpy(rows)
    inputs[..., :columns] *= torch.rand(len(examples), columns) > _DROPPED_COLUMNS
    return inputs, torch.from_numpy(labels).flatten(0, 1), torch.from_numpy(periods).flatten()


def _losses(logits: torch.Tensor, labels: torch.Tensor, log_periods: torch.Tensor) -> torch.Tensor:
    """Of the beat, the bar line, and the four heads; each weighted."""
    known = labels[:, 0] != _UNLABELLED
    phases, places, periods, compound = logits.flatten(0, 1)[known].float().split(HEADS, dim=1)
    phase, place, is_compound = labels[known].T
    blurred = torch.softmax(
        -(((log_periods[known, None] - torch.tensor(LOG_PERIODS).float()) / _PERIOD_BLUR) ** 2) / 2, 1
    )
    is_first = torch.tensor([beat == 0 for _, beat in BAR_PLACES])
    beat = torch.stack([phases[:, 1:].logsumexp(1), phases[:, 0]], 1)
    first = torch.stack([places[:, ~is_first].logsumexp(1), places[:, is_first].logsumexp(1)], 1)
    return torch.stack(
        [
            1.5 * cross_entropy(beat, (phase == 0).long()),
            0.8 * cross_entropy(first, is_first[place].long()),
            0.7 * cross_entropy(phases, phase),
            0.4 * cross_entropy(places, place),
            0.25 * cross_entropy(periods, blurred),
            0.2 * cross_entropy(compound, is_compound),
        ]
    )


def _optimisers(model: Network) -> list[torch.optim.Optimizer]:
    """Muon for the inner matrices, which it fits in fewer steps, and Adam for the rest."""
    inner = {name: value for name, value in model.named_parameters() if value.ndim == 2 and "heads" not in name}
    rest = [value for name, value in model.named_parameters() if name not in inner]
    return [
        torch.optim.Muon(inner.values(), weight_decay=0.05, adjust_lr_fn="match_rms_adamw"),
        torch.optim.AdamW(rest, betas=(0.9, 0.98), weight_decay=0.01),
    ]


def fit(music: tuple[list[Passage], ...], stage: Stage, start: dict | None) -> dict[str, np.ndarray]:
    """The weights after one stage, which goes on from those at `start`."""
    torch.manual_seed(stage.seed)
    chance, examples = Random(stage.seed), Examples(*music, stage.shares, stage.seed)
    pool = [examples.make() for _ in range(20 * _BATCH)]
    model = Network(_batch(pool[:1], chance)[0].shape[-1])
    if start:
        model.load_state_dict({name: torch.from_numpy(value) for name, value in start.items()})
    optimisers = _optimisers(model)
    recent = torch.zeros(6)
    for step in range(1, stage.steps + 1):
        rate = min(step / _WARM_UP, 0.01 + 0.5 * (1 + math.cos(math.pi * step / stage.decay_steps)))
        pool = [*pool[-_POOL:], *(examples.make() for _ in range(_NEW_IN_BATCH))]
        inputs, labels, periods = _batch(chance.sample(pool, _BATCH), chance)
        with torch.autocast("cpu", torch.bfloat16, enabled=_HAS_BFLOAT16):
            logits = model(inputs)
        losses = _losses(logits, labels, periods)
        model.zero_grad()
        losses.sum().backward()
        nn.utils.clip_grad_norm_(model.parameters(), 1.0)
        for optimiser in optimisers:
            optimiser.param_groups[0]["lr"] = stage.learning_rate * rate
            optimiser.step()
        recent += (losses.detach() - recent) / min(step, 100)
        if step % 250 == 0:
            print(f"step {step}, {time.process_time():.0f} s:", *(f"{loss:.3f}" for loss in recent), flush=True)
    return {name: value.half().numpy() for name, value in model.state_dict().items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--output", type=Path, default=Path(network.__file__).with_name("weights.npz"))
    arguments = parser.parse_args()
    torch.set_num_threads(1)
    if not _HAS_BFLOAT16:
        torch.Tensor.bfloat16 = torch.Tensor.clone  # Muon has no setting for its precision
    music = corpus.songs(arguments.data), corpus.pop(arguments.data), corpus.grooves(arguments.data)
    gc.disable()  # the corpus is millions of objects, and nothing here makes cycles
    weights = None
    for stage in STAGES:
        weights = fit(music, stage, weights)
    np.savez_compressed(arguments.output, **weights)


if __name__ == "__main__":
    main()
