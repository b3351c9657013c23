"""Beats and bar lines found in played MIDI, beside MuseScore; and no loss on MIDI that was exported from scores.

    python -m benchmarks.midi_beats DATA [--cache FOLDER] [--no-peers] [--tuning]

DATA has `played/` and `pop/`, with each NAME.mid's beats in NAME.txt, and `piano/` as `midi_import` takes it.
"""

import argparse
import tempfile
import time
from io import BytesIO
from pathlib import Path
from statistics import fmean, median
from typing import NamedTuple

import mido
import numpy as np

import cnconvert
from benchmarks import midi_peers, midi_variants
from benchmarks.beat_data import annotated_beats, annotated_meters, is_held_out
from benchmarks.beat_scoring import beat_scores, has_right_first_line, played_notes, written_meters
from benchmarks.midi_import import accuracy, ours, pairs_in_written_order

_GOOD_BEATS, _GOOD_BARS = 0.8, 0.5  # a result under either needs much mending
_SLOW_BEAT = 1.2  # seconds
_OPENING = 50  # seconds


class Result(NamedTuple):
    beats: float
    bars: float
    warned: bool
    pace: float  # seconds of processor time for five minutes of music
    changes_meter: bool
    starts_right: bool


def _converted(path: Path, **options: str) -> Result:
    diagnostics: list[cnconvert.Diagnostic] = []
    start = time.process_time()
    output = cnconvert.convert(path, to="musicxml", diagnostics=diagnostics, **options)
    pace = (time.process_time() - start) * 300 / played_notes(path)[-1][0]
    warned = any(found.code == "beat-unsure" for found in diagnostics)
    changes_meter = len(set(written_meters(output))) > 1
    return Result(*beat_scores(path, output), warned, pace, changes_meter, has_right_first_line(path, output))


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
    print(f"  the first bar line is right in {sum(result.starts_right for result in results)}")
    if annotated_meters(paths[0]):
        _by_kind(dict(zip(paths, results, strict=True)))


def _by_kind(results: dict[Path, Result]) -> None:
    meters = {path: set(annotated_meters(path)) for path in results}
    for name, changes in (("in one meter", False), ("whose meter changes", True)):
        chosen = [result for path, result in results.items() if (len(meters[path]) > 1) == changes]
        print(f"  {len(chosen)} {name}: {sum(result.changes_meter for result in chosen)} are written with a change")
    slow = [result for path, result in results.items() if median(np.diff(annotated_beats(path)[0])) > _SLOW_BEAT]
    print(f"  {len(slow)} under {60 / _SLOW_BEAT:.0f} beats a minute: {_means(slow)}")
    compound = [path for path in results if meters[path] in ({"6/8"}, {"9/8"}, {"12/8"})]
    told = [_converted(path, meter=annotated_meters(path)[0]) for path in compound]
    print(f"  {len(compound)} compound: {_means([results[path] for path in compound])}; with --meter: {_means(told)}")
    triple, duple = ([path for path in results if meters[path] in kind] for kind in ([{"3/4"}], [{"2/4"}, {"4/4"}]))
    pairs = [pair[:: (-1) ** index] for index, pair in enumerate(zip(triple, duple, strict=False))]
    outputs = [cnconvert.convert(_spliced(*pair), to="musicxml", diagnostics=[]) for pair in pairs]
    found = sum(len(set(written_meters(output))) > 1 for output in outputs)
    print(f"  {len(pairs)} pairs of a triple and a duple piece, joined: {found} are written with a change", flush=True)


def _spliced(*paths: Path) -> bytes:
    """The opening of each performance, one after another."""
    track, carried = mido.MidiTrack(), 0.0
    for path in paths:
        now = 0.0
        for message in mido.MidiFile(path, clip=True):
            now, carried = now + message.time, carried + message.time
            if now > _OPENING:
                break
            if message.type in ("note_on", "note_off", "control_change"):
                track.append(message.copy(time=round(960 * carried), channel=0))
                carried = 0.0
        track += [mido.Message("note_off", note=key) for key in range(128)]
    output = BytesIO()
    mido.MidiFile(tracks=[track]).save(file=output)
    return output.getvalue()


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
