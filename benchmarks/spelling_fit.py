"""Fits the speller's weights and writes them: `python -m benchmarks.spelling_fit DATA`.

DATA holds the folders `piano`, `songs` and `more-songs`. The pieces that are set aside play no part.
"""

import argparse
import textwrap
from collections import Counter
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import cnconvert
from benchmarks.spelling_pieces import is_set_aside, piano, songs
from cnconvert.analysis.keys.centres import infer_centres, signatures
from cnconvert.analysis.spelling import weights as spelling_weights
from cnconvert.analysis.spelling.departures import departures, is_beyond_guessing
from cnconvert.analysis.spelling.features import TABLES, Choices
from cnconvert.analysis.spelling.review import REVIEW_FEATURES, first_guesses
from cnconvert.analysis.spelling.speller import spelling_choices
from cnconvert.model import Guesswork, Movement

_RIDGE_PENALTY, _ROUNDS = 8.0, 10
_REPEAT_DISCOUNT = 0.7  # a figure that comes a hundred times is not a hundred pieces of evidence
_WHIMS = 0.01  # the share of spellings that no rule explains; they must not bend the weights
_USUAL_CLOSE_CALLS = 100  # a piece with more counts for less than their number

Lesson = tuple[Choices, dict[int, bool]]  # by index, whether the source has a note's sharper spelling, if it has either


def _as_read_back(path: Path) -> Movement:
    """With the signatures, centres and departures that Counternote would give it."""
    movement = cnconvert.read(path).movements[0]
    for bar, key, centre in zip(movement.bars, signatures(movement), infer_centres(movement), strict=True):
        bar.key, bar.centre = key, centre
    for bar, side in zip(movement.bars, departures(movement), strict=True):
        bar.spelled_as = side
    movement.guesswork = Guesswork.BY_SIGNATURE
    return movement


def _lesson(movement: Movement) -> Lesson:
    sounds, choices = spelling_choices(movement)
    answers = {struck: note.spelling for struck, note in zip(sounds.struck, sounds.notes, strict=True)}
    pairs = ((index, answers[choices.notes[index]], choices.flatter[index]) for index, _, _ in choices.doubts)
    return choices, {index: answer != flatter for index, answer, flatter in pairs if answer in (flatter, flatter + 12)}


def _fit_features(lessons: list[Lesson]) -> list[int]:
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


def _fit_review(lessons: list[Lesson], weights: list[int]) -> list[int]:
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


def _save(weights: list[int], review_weights: list[int]) -> None:
    lines = [
        '"""What speaks for the sharper spelling, in music that states its departures from the signature.',
        "",
        "Written by `python -m benchmarks.spelling_fit DATA`.",
        '"""',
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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    data = parser.parse_args().data
    paths = [path for path in (*piano(data), *songs(data)) if not is_set_aside(path)]
    if not paths:
        parser.error(f"{data} holds no pieces")
    lessons = [_lesson(movement) for movement in map(_as_read_back, paths) if not is_beyond_guessing(movement)]
    weights = _fit_features(lessons)
    _save(weights, _fit_review(lessons, weights))


if __name__ == "__main__":
    main()
