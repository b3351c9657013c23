"""Measures `cnconvert info` and `cnconvert table`.

python -m benchmarks.datasets played FOLDER...       the table's played columns against pretty_midi
python -m benchmarks.datasets fingerprints FOLDER    how often a converted copy keeps its fingerprint
python -m benchmarks.datasets memory FILE            the parent's peak for few and for many copies of a file
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

import pretty_midi

import cnconvert
from cnconvert.tables.info import describe
from cnconvert.tables.notes import note_rows

FORMATS = ("counternote", "musicxml", "abc", "kern", "mei", "tenuto", "midi")
SLACK = 0.001  # seconds
COPIES = (40, 400)


def played(paths: list[Path]) -> None:
    counts = Counter[str]()
    for path in paths:
        theirs: dict[tuple[int, int], list[pretty_midi.Note]] = {}
        for instrument in pretty_midi.PrettyMIDI(str(path)).instruments:
            for note in instrument.notes:
                theirs.setdefault((note.pitch, note.velocity), []).append(note)
                counts["notes in pretty_midi"] += 1
        for row in note_rows(cnconvert.read(path)):
            counts["rows"] += 1
            counts["rows of unwritten notes"] += row.kind == "unwritten"
            same = theirs.get((row.pitch, row.velocity), [])
            together = [note for note in same if abs(note.start - row.played_onset) < SLACK]
            counts["rows with its pitch, velocity and onset"] += bool(together)
            counts["and its length"] += any(abs(note.duration - row.played_length) < SLACK for note in together)
    print(f"{len(paths)} files", *(f"{count:,} {name}" for name, count in counts.items()), sep="\n")


def fingerprints(paths: list[Path]) -> None:
    def fingerprint(score: cnconvert.Score) -> str | None:
        return describe(score, cnconvert.Limits()).fingerprint

    kept, distinct = Counter[str](), set()
    for path in paths:
        score = cnconvert.read(path)
        distinct.add(original := fingerprint(score))
        for name in FORMATS:
            output = cnconvert.write(score, format=name, transpose=3)
            assert isinstance(output, str | bytes)
            kept[name] += fingerprint(cnconvert.read(output, name)) == original
    print(f"{len(paths)} files, {len(distinct)} fingerprints. Kept a minor third higher, in", dict(kept))


def memory(paths: list[Path]) -> None:
    for copies in COPIES:
        with tempfile.TemporaryDirectory() as folder:
            for number in range(copies):
                shutil.copy(paths[0], Path(folder, f"{number}{paths[0].suffix}"))
            command = [sys.executable, "-m", "cnconvert", "table", folder, "-q", "-o", f"{folder}/notes.parquet"]
            _, _, usage = os.wait4(subprocess.Popen(command).pid, 0)
            print(f"{copies} copies: {usage.ru_maxrss / 1024:.0f} MB")


def main() -> None:
    measures = {"played": (played, "*.mid"), "fingerprints": (fingerprints, "*.*ml"), "memory": (memory, "*")}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("measure", choices=measures)
    parser.add_argument("paths", nargs="+", type=Path)
    parser.add_argument("--every", type=int, default=1, help="take only every nth file")
    arguments = parser.parse_args()
    measure, pattern = measures[arguments.measure]
    patterns = (pattern, "*.mxl") if measure is fingerprints else (pattern,)
    found = [
        file
        for path in arguments.paths
        for file in ([path] if path.is_file() else sorted(file for one in patterns for file in path.rglob(one)))
    ]
    measure(found[:: arguments.every])


if __name__ == "__main__":
    main()
