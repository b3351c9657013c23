"""How each reader's and writer's time and memory grow with ten times the bars, the voices, or the notes in a bar.

python -m benchmarks.scaling [FORMAT...]
"""

import gc
import random
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import cnconvert
from cnconvert.model import Bar, Event, Key, Mark, Meter, Movement, Note, Part, Score, Voice

FORMATS = ("musicxml", "midi", "counternote", "counternote-0.8", "counternote-0.10", "tnote", "hnn", "tenuto", "json")
FORMATS += ("abc", "kern", "mei", "lilypond")
# Bars, voices and beats in a bar, small and then large
SHAPES = {
    "bars": ((60, 4, 4), (600, 4, 4)),
    "voices": ((40, 6, 4), (40, 60, 4)),
    "notes in a bar": ((8, 4, 24), (8, 4, 240)),
}
LARGE = (950, 6, 4)
BEATS = ((12,), (6, 6), (3, 3, 3, 3), (4, 4, 4), (9, 3), (6, 3, 3))
PEAK = """
import pathlib, sys, cnconvert
cnconvert.convert(sys.argv[1], to=sys.argv[2])
print(int(pathlib.Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) // 1024)
"""


def made_up(bars: int, voices: int, beats: int) -> Score:
    chance = random.Random(1)
    grid = [Bar(12 * beats * index, 12 * beats, index + 1, Meter(beats, 4), Key(0)) for index in range(bars)]
    parts = [Part(f"Part {number}") for number in range(1, voices // 2 + 1)]
    for index in range(voices):
        events, tick = [], 0
        for length in (length for _ in range(bars * beats) for length in chance.choice(BEATS)):
            pitch = (72, 48)[index % 2] + chance.choice((0, 0, 2, 4, 5, 7, 7, 9, 11))
            events.append(Event(tick, length, [Note(pitch)], marks=(Mark.ACCENT,) * (chance.random() < 0.1)))
            tick += length
        parts[index // 2].voices.append(Voice(events))
    return Score([Movement(12, grid, parts)])


def cost(work: Callable[[], object]) -> tuple[float, int]:
    """The least time of a few runs, and the peak of Python's own memory."""
    times = []
    for _ in range(5):
        gc.collect()
        started = time.process_time()
        work()
        times.append(time.process_time() - started)
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return min(times), peak


def growth(name: str, shapes: tuple[tuple[int, int, int], ...]) -> list[str]:
    costs = []
    for shape in shapes:
        write = partial(cnconvert.write, made_up(*shape), format=name)
        costs.append((cost(partial(cnconvert.read, write(), name)), cost(write)))
    return [f"{large[0] / small[0]:.1f}, {large[1] / small[1]:.1f}" for small, large in zip(*costs, strict=True)]


def peak_megabytes(name: str) -> str:
    with tempfile.TemporaryDirectory() as folder:
        cnconvert.write(made_up(*LARGE), Path(folder, "large"), name)
        done = subprocess.run([sys.executable, "-c", PEAK, f"{folder}/large", name], capture_output=True, check=True)
    return done.stdout.decode().strip()


def main() -> None:
    notes = sum(len(voice.events) for part in made_up(*LARGE).movements[0].parts for voice in part.voices)
    heads = [f"{side}: {what}" for what in SHAPES for side in ("read", "write")]
    print(f"Each cell is the growth in time, then in memory. The last column reads and writes {notes:,} notes.")
    print("| Format | " + " | ".join(heads) + " | Peak MB |\n" + "|---" * (len(heads) + 2) + "|")
    for name in sys.argv[1:] or FORMATS:
        cells = [cell for shapes in SHAPES.values() for cell in growth(name, shapes)]
        print(f"| {name} | " + " | ".join(cells) + f" | {peak_megabytes(name)} |", flush=True)


if __name__ == "__main__":
    main()
