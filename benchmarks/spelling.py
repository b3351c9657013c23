"""How many notes are spelled as in the source: `python -m benchmarks.spelling DATA`.

DATA holds the folders `piano` and `songs`. Each piece is spelled with weights that were fitted without it. `--fit`
also fits the shipped weights again, on all the pieces.
"""

import argparse
import gc
import textwrap
import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import mean, median

import numpy as np
from numpy.typing import NDArray

import cnconvert
from benchmarks.labelled_keys import corpus_folder, corpus_keys
from cnconvert.analysis.keys.centres import infer_centres, signatures
from cnconvert.analysis.spelling import weights as spelling_weights
from cnconvert.analysis.spelling.features import TABLES, Choices, Struck
from cnconvert.analysis.spelling.review import REVIEW_FEATURES, first_guesses
from cnconvert.analysis.spelling.speller import choose, spell, spelling_choices
from cnconvert.model import Movement

_FOLDS = 5
_RIDGE_PENALTY, _ROUNDS = 8.0, 10
_REPEAT_DISCOUNT = 0.7  # a figure that comes a hundred times is not a hundred pieces of evidence
_WHIMS = 0.01  # the share of spellings that no rule explains; they must not bend the weights
_USUAL_CLOSE_CALLS = 100  # a piece with more counts for less than their number
_MORE_CHAMBER_MUSIC = (
    "beach/*.musicxml",
    "beethoven/opus133.mxl",
    "cpebach/*.mxl",
    "schubert/*.xml",
    "schumann_*/**/*.mxl",
    "verdi/*.mxl",
    "weber/*.mxl",
)

Weights = tuple[list[int], list[int]]


@dataclass
class Piece:
    music: str
    is_tonal: bool
    answers: list[tuple[Struck, int | None]]
    keyed: Choices
    bare: Choices
    seconds: float


def load(music: str, path: Path) -> Piece:
    """With the keys and centres that it would have after a trip through Counternote, and with none."""
    movement = cnconvert.read(path).movements[0]
    for bar, key, centre in zip(movement.bars, signatures(movement), infer_centres(movement), strict=True):
        bar.key, bar.centre = key, centre
    sounds, keyed = spelling_choices(movement)
    _, bare = spelling_choices(replace(movement, bars=[replace(bar, key=None, centre=None) for bar in movement.bars]))
    answers = [(struck, notes[0].spelling) for struck, notes in sounds]
    return Piece(music, movement.bars[0].centre is not None, answers, keyed, bare, _seconds(movement))


def _seconds(movement: Movement) -> float:
    started = time.process_time()
    spell(movement, every_note=True)
    return time.process_time() - started


def fit(pieces: Sequence[Piece]) -> Weights:
    lessons = [(piece.keyed, _sharper(piece)) for piece in pieces if piece.is_tonal]
    weights = _fit_features(lessons)
    return weights, _fit_review(lessons, weights)


def _sharper(piece: Piece) -> dict[int, bool]:
    """By index, whether the source has a note's sharper spelling, if it has either."""
    answers, choices = dict(piece.answers), piece.keyed
    pairs = ((index, answers[choices.notes[index]], choices.flatter[index]) for index, _, _ in choices.doubts)
    return {index: answer != flatter for index, answer, flatter in pairs if answer in (flatter, flatter + 12)}


def _fit_features(lessons: list[tuple[Choices, dict[int, bool]]]) -> list[int]:
    cases = Counter(
        (tuple(features), sharper[index])
        for choices, sharper in lessons
        for index, _, features in choices.doubts
        if index in sharper
    )
    inputs = np.zeros((len(cases), sum(TABLES.values())), np.float32)
    for row, (features, _) in enumerate(cases):
        inputs[row, features] = 1
    worth = [count**_REPEAT_DISCOUNT for count in cases.values()]
    return [round(10 * weight) for weight in _regress(inputs, [answer for _, answer in cases], worth)]


def _fit_review(lessons: list[tuple[Choices, dict[int, bool]]], weights: list[int]) -> list[int]:
    inputs, answers, worth = [], [], []
    for choices, sharper in lessons:
        calls = [(index, values) for index, values in first_guesses(choices, weights)[1] if index in sharper]
        inputs += [values for _, values in calls]
        answers += [sharper[index] for index, _ in calls]
        worth += [(1 + len(calls) / _USUAL_CLOSE_CALLS) ** -0.5] * len(calls)
    return [round(100 * weight) for weight in _regress(np.array(inputs, np.float32) / 10, answers, worth)]


def _regress(inputs: NDArray[np.float32], answers: list[bool], worth: list[float]) -> list[float]:
    """Logistic regression by Newton's method, in which a case counts as far as it is likely to be no whim."""
    signs, counts = 2 * np.array(answers, np.float32) - 1, np.array(worth, np.float32)
    weights = np.zeros(inputs.shape[1], np.float32)
    for _ in range(_ROUNDS):
        right = 1 / (1 + np.exp(-signs * (inputs @ weights)))
        trust = counts * right / (right + _WHIMS)
        scaled = inputs * np.sqrt(trust * right * (1 - right))[:, None]
        curvature = scaled.T @ scaled + _RIDGE_PENALTY * np.eye(len(weights))
        weights += np.linalg.solve(curvature, inputs.T @ (trust * signs * (1 - right)) - _RIDGE_PENALTY * weights)
    return [float(weight) for weight in weights]


def save(weights: list[int], review_weights: list[int]) -> None:
    lines = [
        '"""What speaks for the sharper spelling. Written by `python -m benchmarks.spelling DATA --fit`."""',
        "",
        "# Log odds, in tenths.",
        "# fmt: off",
        "WEIGHTS: tuple[int, ...] = (",
    ]
    for name, size in TABLES.items():
        own, weights = weights[:size], weights[size:]
        lines.append(f"    # {name}")
        lines += textwrap.wrap(", ".join(map(str, own)) + ",", 120, initial_indent=" " * 4, subsequent_indent=" " * 4)
    lines += [")", "# fmt: on", "", "REVIEW_WEIGHTS: tuple[int, ...] = ("]
    lines += [f"    {weight},  # {name}" for name, weight in zip(REVIEW_FEATURES, review_weights, strict=True)]
    Path(spelling_weights.__file__).write_text("\n".join([*lines, ")", ""]), encoding="utf-8")


def count_right(piece: Piece, choices: Choices, weights: Weights) -> int:
    chosen = choose(choices, *weights)
    return sum(chosen[struck] == answer for struck, answer in piece.answers)


def report(pieces: list[Piece], shipped: Weights) -> None:
    folds = [fit([one for index, one in enumerate(pieces) if index % _FOLDS != fold]) for fold in range(_FOLDS)]
    rows: dict[str, list[tuple[float, ...]]] = {}
    for index, piece in enumerate(pieces):
        unseen = folds[index % _FOLDS]
        ways = (piece.keyed, unseen), (piece.bare, unseen), (piece.keyed, shipped)
        counts = len(piece.answers), piece.seconds, *(count_right(piece, *way) for way in ways)
        rows.setdefault(piece.music, []).append(counts)
    if "piano" in rows and "songs" in rows:
        rows["piano and songs"] = rows["piano"] + rows["songs"]
    print("| Music | Pieces | Notes | With keys | Mean piece | Median piece | Without keys | As fitted | µs a note |")
    print("|---" * 9 + "|")
    for music, own in rows.items():
        notes, seconds, keyed, bare, fitted = map(sum, zip(*own, strict=True))
        each = [right / count for count, _, right, _, _ in own]
        shares = (keyed / notes, mean(each), median(each), bare / notes, fitted / notes)
        cells = " | ".join(f"{share:.2%}" for share in shares)
        print(f"| {music} | {len(own)} | {notes:,} | {cells} | {1e6 * seconds / notes:.1f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--fit", action="store_true")
    arguments = parser.parse_args()
    gc.disable()  # as during a conversion
    more = (path for pattern in _MORE_CHAMBER_MUSIC for path in sorted(corpus_folder().glob(pattern)))
    paths = {
        "piano": sorted(arguments.data.glob("piano/*.musicxml")),
        "songs": sorted(arguments.data.glob("songs/*.mxl")),
        "chamber music": [*corpus_keys(), *more],
        "chorales": sorted(corpus_folder().glob("bach/bwv*.mxl"))[::4],
    }
    pieces = [load(music, path) for music, found in paths.items() for path in found]
    shipped = list(spelling_weights.WEIGHTS), list(spelling_weights.REVIEW_WEIGHTS)
    if arguments.fit:
        shipped = fit(pieces)
        save(*shipped)
    report([piece for piece in pieces if piece.answers], shipped)


if __name__ == "__main__":
    main()
