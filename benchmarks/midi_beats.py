"""Beats and bar lines found in played MIDI, beside MuseScore; and no loss on MIDI that was exported from scores.

    python -m benchmarks.midi_beats DATA [--cache FOLDER] [--no-peers] [--tuning]

DATA has `played/` and `pop/`, with each NAME.mid's beats in NAME.txt, and `piano/` as `midi_import` takes it.
"""

import argparse
import tempfile
import time
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import cnconvert
from benchmarks import midi_peers, midi_variants
from benchmarks.beat_data import is_held_out
from benchmarks.beat_scoring import beat_scores, played_notes
from benchmarks.midi_import import accuracy, ours, pairs_in_written_order

_GOOD_BEATS, _GOOD_BARS = 0.8, 0.5  # a result under either needs much mending


class Result(NamedTuple):
    beats: float
    bars: float
    warned: bool
    pace: float  # seconds of processor time for five minutes of music


def _converted(path: Path, **options: str) -> Result:
    diagnostics: list[cnconvert.Diagnostic] = []
    start = time.process_time()
    output = cnconvert.convert(path, to="musicxml", diagnostics=diagnostics, **options)
    pace = (time.process_time() - start) * 300 / played_notes(path)[-1][0]
    return Result(*beat_scores(path, output), any(found.code == "beat-unsure" for found in diagnostics), pace)


def _means(rows: list[tuple[float, ...]]) -> str:
    return f"{fmean(row[0] for row in rows):.3f} / {fmean(row[1] for row in rows):.3f}" if rows else "none"


def _compare(paths: list[Path], cache: Path | None) -> None:
    results = [_converted(path) for path in paths]
    print(f"\n{paths[0].parent.name}, {len(paths)} files: beat F1 / first-beat F1")
    print("  cnconvert:", _means(results), flush=True)
    if cache:
        outputs = {path: midi_peers.converted("MuseScore", path, cache) for path in paths}
        scores = [beat_scores(path, output) for path, output in outputs.items() if output]
        print(f"  MuseScore: {_means(scores)}, failing on {len(paths) - len(scores)}")
    for name, warned in (("with", True), ("without", False)):
        chosen = [result for result in results if result.warned == warned]
        poor = sum(result.beats < _GOOD_BEATS or result.bars < _GOOD_BARS for result in chosen)
        print(f"  {len(chosen)} {name} a warning: {_means(chosen)}; {poor} under {_GOOD_BEATS} or {_GOOD_BARS}")
    paces = [result.pace for result in results]
    print(f"  processor time for five minutes: {fmean(paces):.1f} s, at most {max(paces):.1f} s", flush=True)


def _exported(folder: Path) -> None:
    truths = pairs_in_written_order(folder)
    print(f"\n| {len(truths)} exported pieces | onset F1 | onset and length F1 | spelling | failures |")
    for way in ("auto", "file"):
        accuracy(f"--beat {way}", truths, lambda path, way=way: ours(path.read_bytes(), beat=way))
    moved = 0
    for path in truths:
        diagnostics: list[cnconvert.Diagnostic] = []
        cnconvert.read(midi_variants.jittered(path.read_bytes()), diagnostics=diagnostics)
        moved += any(found.code == "beat" for found in diagnostics)
    print(f"With 15 ms of error in each note, {moved} of them lose their file's grid")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--cache", type=Path, help="keeps MuseScore's output for the next run")
    parser.add_argument("--no-peers", action="store_true", help="measure cnconvert alone")
    parser.add_argument("--tuning", action="store_true", help="measure on the files that are not held out")
    arguments = parser.parse_args()
    has_peer = not arguments.no_peers and "MuseScore" in midi_peers.installed()
    with tempfile.TemporaryDirectory() as scratch:
        for folder in ("played", "pop"):
            paths = sorted((arguments.data / folder).glob("*.mid"))
            chosen = [path for path in paths if is_held_out(path) != arguments.tuning]
            _compare(chosen, (arguments.cache or Path(scratch)) if has_peer else None)
    _exported(arguments.data / "piano")


if __name__ == "__main__":
    main()
