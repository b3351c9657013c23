"""Measures --fold.

python -m benchmarks.folding tunes FOLDER    unfolds each piece that has repeats, folds it, and compares the lengths
python -m benchmarks.folding growth          the time for ten times as many bars
"""

import argparse
import random
import time
from collections import Counter
from pathlib import Path

import cnconvert
from cnconvert import Limits, Log, Score
from cnconvert.model import Bar, Event, Meter, Movement, Note, Part, Voice
from cnconvert.pipeline import collector_paused
from cnconvert.transforms.fold import fold
from cnconvert.transforms.unfold import unfold

SLACK = 0.1
SIZES = (1_000, 10_000)


def tunes(folder: Path, half: str, through_midi: bool) -> None:
    """The costs were chosen on the even files, so the odd ones are set aside."""
    paths = sorted(path for path in folder.rglob("*") if path.is_file() and path.suffix != ".json")
    counts = Counter[str]()
    for path in {"even": paths[::2], "odd": paths[1::2], "all": paths}[half]:
        for movement in cnconvert.read(path).movements:
            played = unfold(movement, Limits(), Log())
            if played.end == movement.end:
                continue
            if through_midi:
                midi = cnconvert.write(Score([played]), format="midi")
                assert isinstance(midi, bytes)
                played = cnconvert.read(midi).movements[0]
            folded = fold(played, Limits(), log := Log())
            ratio = (folded.end / folded.resolution) / (movement.end / movement.resolution)
            verdict = "shorter" if ratio < 1 - SLACK else "longer" if ratio > 1 + SLACK else "within a tenth"
            counts[verdict] += 1
            if verdict != "within a tenth" or log.diagnostics:
                sizes = f"{len(movement.bars)} bars, {len(played.bars)} played, {len(folded.bars)} folded"
                print(f"{path.name}: {sizes}", *(found.code for found in log.diagnostics))
    print(f"{counts.total()} pieces:", ", ".join(f"{count} {verdict}" for verdict, count in counts.most_common()))


def growth() -> None:
    chance = random.Random(1)
    shapes = {
        "one bar": lambda index: 0,
        "three bars": lambda index: index % 3,
        "repeated phrases": lambda index: index // 16 * 5 + index % 8,
        "two bars at random": lambda index: chance.randrange(2),
    }
    for name, step in shapes.items():
        seconds = []
        for size in SIZES:
            bars = [Bar(4 * index, 4, index + 1, Meter(4, 4)) for index in range(size)]
            events = [Event(4 * index, 4, [Note(40 + step(index) % 47)]) for index in range(size)]
            started = time.process_time()
            with collector_paused():
                fold(Movement(1, bars, [Part(voices=[Voice(events)])]), Limits(), Log())
            seconds.append(time.process_time() - started)
        print(f"{name}: {seconds[0]:.2f} s, then {seconds[1]:.2f} s: {seconds[1] / seconds[0]:.1f} times")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("measure", choices=("tunes", "growth"))
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--half", choices=("even", "odd", "all"), default="odd")
    parser.add_argument("--midi", action="store_true", help="go through MIDI before folding")
    arguments = parser.parse_args()
    if arguments.measure == "growth":
        growth()
    else:
        tunes(arguments.folder, arguments.half, arguments.midi)


if __name__ == "__main__":
    main()
