"""How many notes are spelled as in the source: `python -m benchmarks.spelling DATA`.

DATA holds the folders `piano` and `songs`. `--fit` first fits the weights again, on every second piece.
"""

import argparse
import gc
import textwrap
import time
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np

import cnconvert
from benchmarks.labelled_keys import corpus_folder, corpus_keys
from cnconvert.analysis import spelling, spelling_weights
from cnconvert.analysis.keys import infer_centres, signatures
from cnconvert.analysis.spelling_features import TABLES
from cnconvert.model import Movement
from cnconvert.model.walk import part_events

_SHRINKAGE, _ROUNDS = 3.0, 10
_REPEAT_DISCOUNT = 0.7  # a figure that comes a hundred times is not a hundred pieces of evidence


def load(path: Path) -> Movement:
    """With the keys and centres that it would have after a trip through Counternote."""
    movement = cnconvert.read(path).movements[0]
    for bar, key, centre in zip(movement.bars, signatures(movement), infer_centres(movement), strict=True):
        bar.key, bar.centre = key, centre
    return movement


def fit(movements: Iterable[Movement]) -> list[int]:
    """Logistic regression by Newton's method. The weights are in tenths."""
    cases: Counter[tuple[tuple[int, ...], bool]] = Counter()
    for movement in filter(lambda movement: movement.bars[0].centre, movements):
        for (note, *_), flatter, features in spelling.spelling_choices(movement):
            if features and note.spelling in (flatter, flatter + 12):
                cases[tuple(features), note.spelling != flatter] += 1
    size = sum(TABLES.values())
    inputs = np.zeros((len(cases), size), np.float32)
    for row, (indexes, _) in enumerate(cases):
        inputs[row, list(indexes)] = 1
    sharper = np.array([answer for _, answer in cases], np.float32)
    worth = np.array(list(cases.values()), np.float32) ** _REPEAT_DISCOUNT
    weights = np.zeros(size, np.float32)
    for _ in range(_ROUNDS):
        chance = 1 / (1 + np.exp(-inputs @ weights))
        curvature = (inputs.T * (worth * chance * (1 - chance))) @ inputs + _SHRINKAGE * np.eye(size)
        weights -= np.linalg.solve(curvature, inputs.T @ (worth * (chance - sharper)) + _SHRINKAGE * weights)
    return [round(10 * float(weight)) for weight in weights]


def save(weights: list[int]) -> None:
    lines = [
        '"""Log odds of the sharper spelling, in tenths. Written by `python -m benchmarks.spelling DATA --fit`."""',
        "",
        "# fmt: off",
        "WEIGHTS: tuple[int, ...] = (",
    ]
    for name, size in TABLES.items():
        own, weights = weights[:size], weights[size:]
        lines.append(f"    # {name}")
        lines += textwrap.wrap(", ".join(map(str, own)) + ",", 120, initial_indent=" " * 4, subsequent_indent=" " * 4)
    Path(spelling_weights.__file__).write_text("\n".join([*lines, ")", "# fmt: on", ""]), encoding="utf-8")


def measure(movement: Movement) -> Counter[str]:
    """Counts of the notes, and of those that are right with the keys and without them."""
    notes = [note for part in movement.parts for event in part_events(part) for note in event.notes]
    wanted = {id(note): note.spelling for note in notes if not note.unpitched and not note.tie_stop}
    started = time.process_time()
    keyed = spelling.spell(movement, every_note=True)
    microseconds = round(1e6 * (time.process_time() - started))
    keyless = replace(movement, bars=[replace(bar, key=None, centre=None) for bar in movement.bars])
    bare = spelling.spell(keyless, every_note=True)
    return Counter(
        pieces=1,
        notes=len(wanted),
        keyed=sum(keyed[note] == answer for note, answer in wanted.items()),
        bare=sum(bare[note] == answer for note, answer in wanted.items()),
        microseconds=microseconds,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--fit", action="store_true")
    arguments = parser.parse_args()
    gc.disable()  # as during a conversion
    paths = {
        "piano": sorted(arguments.data.glob("piano/*.musicxml")),
        "songs": sorted(arguments.data.glob("songs/*.mxl")),
        "chamber music": list(corpus_keys()),
        "chorales": sorted(corpus_folder().glob("bach/bwv*.mxl"))[::4],
    }
    sets = {name: [load(path) for path in found] for name, found in paths.items()}
    if arguments.fit:
        weights = fit(movement for movements in sets.values() for movement in movements[::2])
        save(weights)
        vars(spelling)["WEIGHTS"] = weights
    print("| Music | Pieces | Notes | With keys | Held out | Without keys | Held out | µs a note |")
    print("|---" * 8 + "|")
    counts = {name: [measure(movement) for movement in movements] for name, movements in sets.items() if movements}
    held_out = {name: sum(own[1::2], Counter[str]()) for name, own in counts.items()}
    rows = {name: (sum(own, Counter[str]()), held_out[name]) for name, own in counts.items()}
    if "piano" in rows and "songs" in rows:
        rows["piano and songs"] = (rows["piano"][0] + rows["songs"][0], held_out["piano"] + held_out["songs"])
    for name, (whole, held) in rows.items():
        shares = " | ".join(
            f"{own[way] / max(1, own['notes']):.2%}" for way in ("keyed", "bare") for own in (whole, held)
        )
        speed = whole["microseconds"] / whole["notes"]
        print(f"| {name} | {whole['pieces']} | {whole['notes']:,} | {shares} | {speed:.1f} |")


if __name__ == "__main__":
    main()
