"""Times a PDF beside MuseScore 3's, each as a whole command: python -m benchmarks.pdf SCORE..."""

import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

_RUNS = 7


def _seconds(command: list[str]) -> tuple[float, float]:
    """By the clock, and of the processor."""
    before, started = os.times(), time.perf_counter()
    subprocess.run(command, check=True, capture_output=True, env={**os.environ, "QT_QPA_PLATFORM": "offscreen"})
    elapsed, after = time.perf_counter() - started, os.times()
    return elapsed, after.children_user + after.children_system - before.children_user - before.children_system


def main() -> None:
    programs = ([sys.executable, "-m", "cnconvert"], ["musescore3"])
    with TemporaryDirectory() as folder:
        for score in sys.argv[1:]:
            arguments = [score, "-o", str(Path(folder, "score.pdf"))]
            runs = [[_seconds([*program, *arguments]) for program in programs] for _ in range(_RUNS)]
            for column, measure in enumerate(("clock", "processor")):
                ours, theirs = (median(run[program][column] for run in runs) for program in range(2))
                print(f"{Path(score).name}, {measure}: {ours:.2f} s against {theirs:.2f} s, {ours / theirs:.1f} times")


if __name__ == "__main__":
    main()
