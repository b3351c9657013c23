"""Fits the beat tracker's network and its table of rhythms, on one thread.

    python -m training.beats.train DATA [--output FOLDER] [--steps N]

DATA has `songs/`, `more-songs/`, `pop/` and `band/`. Nothing else in it is read.
"""

import argparse
import gc
import time
from collections.abc import Iterator
from pathlib import Path
from random import Random

import numpy as np
import torch
from torch import nn
from torch.nn.functional import cross_entropy, layer_norm, relu

from cnconvert.transcription.beat_tracking import network
from cnconvert.transcription.beat_tracking.network import BAR_PLACES, HEADS, LAYERS, LOG_PERIODS
from training.beats import corpus, rhythms
from training.beats.examples import Example, Examples, told

# How often each source of examples is drawn. A tune has about a third of the onsets of the others.
_SHARES = {"pianistic": 46, "song": 18, "pop": 9, "easy": 6, "groove": 0.7, "sung": 26, "folk": 30}
_STEPS = 24000
_LEARNING_RATE = 2e-3
_DECAY = 0.7  # the last share of the steps, in which the rate falls to nothing
_SEED = 0
_WIDTH = 128
_BATCH, _NEW_IN_BATCH = 3072, 700  # onsets; making an example takes longer than learning from it
_POOL = 6000  # examples that a batch is drawn from
_LENGTH_STEP = 16  # onsets; the examples of a batch are padded to one multiple of it
_CHECKPOINT_STEPS = 1000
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
    length = _length(examples[0])
    rows = np.zeros((length, len(examples), columns + len(hints[0])), np.float32)
    labels = np.full((length, len(examples), 3), _UNLABELLED)
    periods = np.zeros((length, len(examples)), np.float32)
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


def _length(example: Example) -> int:
    return len(example.labels) - len(example.labels) % -_LENGTH_STEP


def _batches(examples: Examples, chance: Random) -> Iterator[tuple[torch.Tensor, ...]]:
    """Each has examples of one length. Those of the pool are used about equally often, and then make way."""
    pool = [examples.make() for _ in range(_POOL // 10)]
    lengths, owed = [_length(example) for example in pool], 0
    while True:
        owed += _NEW_IN_BATCH
        while owed > 0:
            pool.append(examples.make())
            lengths.append(_length(pool[-1]))
            owed -= lengths[-1]
        del pool[:-_POOL], lengths[:-_POOL]
        length = chance.choices(lengths, lengths)[0]
        alike = [example for example, own in zip(pool, lengths, strict=True) if own == length]
        yield _batch(chance.choices(alike, k=_BATCH // length), chance)


def fit(examples: Examples, steps: int, output: Path) -> None:
    """Writes the weights every so often, so that they can be tried on the way."""
    torch.manual_seed(_SEED)
    batches = _batches(examples, Random(_SEED))
    model = Network(next(batches)[0].shape[-1])
    optimisers = _optimisers(model)
    recent = torch.zeros(6)
    for step, (inputs, labels, periods) in zip(range(1, steps + 1), batches, strict=False):
        with torch.autocast("cpu", torch.bfloat16, enabled=_HAS_BFLOAT16):
            logits = model(inputs)
        losses = _losses(logits, labels, periods)
        model.zero_grad()
        losses.sum().backward()
        nn.utils.clip_grad_norm_(model.parameters(), 1.0)
        rate = min(1, step / _WARM_UP, 0.01 + (1 - step / steps) / _DECAY)
        for optimiser in optimisers:
            optimiser.param_groups[0]["lr"] = _LEARNING_RATE * rate
            optimiser.step()
        recent += (losses.detach() - recent) / min(step, 200)
        if step % 250 == 0:
            print(f"step {step}, {time.process_time():.0f} s:", *(f"{loss:.3f}" for loss in recent), flush=True)
        if step % _CHECKPOINT_STEPS == 0 or step == steps:
            np.savez_compressed(output, **{name: value.half().numpy() for name, value in model.state_dict().items()})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--output", type=Path, default=Path(network.__file__).parent)
    parser.add_argument("--steps", type=int, default=_STEPS, help="fewer make a quick trial")
    arguments = parser.parse_args()
    torch.set_num_threads(1)
    if not _HAS_BFLOAT16:
        torch.Tensor.bfloat16 = torch.Tensor.clone  # Muon has no setting for its precision
    music = corpus.songs(arguments.data), corpus.pop(arguments.data), corpus.grooves(arguments.data)
    gc.disable()  # the corpus is millions of objects, and nothing here makes cycles
    rhythms.fit(music[0], _SEED, arguments.output / "rhythms.npz")
    fit(Examples(*music, _SHARES, _SEED), arguments.steps, arguments.output / "weights.npz")


if __name__ == "__main__":
    main()
