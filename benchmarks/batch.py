"""Batch runs at scale, through the command. Linux only.

python -m benchmarks.batch corpus [FOLDER]    every file to Counternote, and each failure; default: music21's corpus
python -m benchmarks.batch speedup [FOLDER]   two workers against one; default: the MusicXML of music21's corpus
python -m benchmarks.batch memory [FILES]     the parent's peak memory for a tenth of FILES (20,000) and for all
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections import Counter
from importlib.util import find_spec
from pathlib import Path

import cnconvert
from cnconvert.model import Bar, Event, Meter, Movement, Note, Part, Score, Voice

# Runs the command, and then prints this process's peak memory in kB, which leaves its workers out.
_MEASURED = """
import pathlib, sys
from cnconvert.cli.main import main
main(sys.argv[1:])
print(pathlib.Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0])
"""
_OUR_FAULTS = {"internal", "worker-died", "timeout", "out-of-memory"}


def music21_corpus() -> Path:
    """Found without importing music21, which takes a second."""
    package = find_spec("music21")
    assert package and package.origin
    return Path(package.origin).parent / "corpus"


def convert(folder: Path, output: Path, *flags: str) -> tuple[float, float, list[dict]]:
    """Seconds, the parent's peak megabytes, and the report's rows."""
    report = output / "report.jsonl"
    arguments = [str(folder), "-t", "counternote", "-o", str(output), "-q", "--report", str(report), *flags]
    started = time.perf_counter()
    done = subprocess.run([sys.executable, "-c", _MEASURED, *arguments], capture_output=True, text=True, check=True)
    seconds = time.perf_counter() - started
    return seconds, int(done.stdout) / 1024, [json.loads(line) for line in report.read_text().splitlines()]


def corpus(folder: Path, scratch: Path) -> bool:
    seconds, _, rows = convert(folder, scratch, "--resume", "--timeout", "3600")
    tried = [row for row in rows if row["status"] != "skipped"]
    for (name, status), files in sorted(Counter((row["format"] or "?", row["status"]) for row in tried).items()):
        print(f"{name:12} {status:8} {files:6,}")
    skipped = Counter(Path(row["input"]).suffix or "(none)" for row in rows if row["status"] == "skipped")
    print("skipped:", ", ".join(f"{files} {suffix}" for suffix, files in skipped.most_common()))
    crashes = 0
    for row in tried:
        if row["status"] == "failed":
            error = next(found for found in row["diagnostics"] if found["severity"] == "error")
            crashes += error["code"] in _OUR_FAULTS
            print(f"{Path(row['input']).relative_to(folder)}: {error['message']} [{error['code']}]")
    print(f"{len(tried):,} files, {sum(row['notes'] for row in rows):,} notes, {seconds:.0f} s, {crashes} crashes")
    return not crashes


def speedup(folder: Path, scratch: Path) -> bool:
    """The best of three runs each, taken in turns."""
    best = {1: float("inf"), 2: float("inf")}
    for jobs in (1, 2) * 3:
        seconds, _, rows = convert(folder, scratch, "-j", str(jobs), "--include", "*xml", "--include", "*.mxl")
        best[jobs] = min(best[jobs], seconds)
    print(
        f"{len(rows):,} files: one worker {best[1]:.1f} s, two {best[2]:.1f} s, {best[1] / best[2]:.2f} times as fast"
    )
    return best[1] / best[2] >= 1.7


def memory(files: int, scratch: Path) -> bool:
    """All files lie in one folder, which is the hardest case for a walk."""
    events = [Event(tick, 1, [Note(60 + tick)]) for tick in range(4)]
    data = cnconvert.write(Score([Movement(1, [Bar(0, 4, 1, Meter(4, 4))], [Part("", [Voice(events)])])]), None, "midi")
    assert isinstance(data, bytes)
    folder = scratch / "small"
    folder.mkdir(parents=True)
    for count in (files // 10, files):
        for number in range(count):
            (folder / f"{number}.mid").write_bytes(data)
        seconds, megabytes, rows = convert(folder, scratch / str(count))
        converted = sum(row["status"] == "ok" for row in rows)
        print(f"{converted:,} of {count:,} files converted in {seconds:.0f} s; the parent peaked at {megabytes:.0f} MB")
    return converted == files and megabytes < 200


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("measure", choices=["corpus", "speedup", "memory"])
    parser.add_argument("input", nargs="?")
    parser.add_argument("--keep", metavar="FOLDER", help="write there; `corpus` resumes from what it holds")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        scratch = given.keep or temporary
        if given.measure == "memory":
            return not memory(int(given.input or 20_000), Path(scratch))
        measure = corpus if given.measure == "corpus" else speedup
        return not measure(Path(given.input or music21_corpus()), Path(scratch))


if __name__ == "__main__":
    sys.exit(int(main()))
