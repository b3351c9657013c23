"""Times cnconvert and its peers on the same files, each as one process from start to end.

python -m benchmarks.speed FOLDER... [--every N] [--without-music21]
"""

import argparse
import os
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from importlib.util import find_spec
from pathlib import Path

import cnconvert
from benchmarks.batch import music21_corpus
from cnconvert.model.walk import count_notes

Command = tuple[object, ...]
BARE_PARSE = """
import pathlib, sys, zipfile
from lxml import etree
for path in pathlib.Path(sys.argv[1]).iterdir():
    if path.suffix == ".mxl":
        archive = zipfile.ZipFile(path)
        path = archive.open(max(archive.infolist(), key=lambda entry: entry.file_size))
    etree.parse(path)
"""
LYTK = """
import pathlib, sys, lytk
write = getattr(lytk, sys.argv[3])
for path in pathlib.Path(sys.argv[1]).iterdir():
    pathlib.Path(sys.argv[2], path.name).write_text(write(lytk.from_musicxml(str(path))))
"""
MUSIC21 = """
import pathlib, sys, music21
for path in pathlib.Path(sys.argv[1]).iterdir():
    music21.converter.parse(path, forceSource=True, storePickle=False)
"""


def seconds(arguments: Command) -> tuple[float, float]:
    """The time by the clock, and the processor time, of one run of Python, with its bytecode cached."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    before, started = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    subprocess.run([sys.executable, *map(str, arguments)], env=environment, check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.perf_counter() - started, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def ours(source: Path, to: str, output: Path) -> Command:
    return ("-m", "cnconvert", source, "-t", to, "-o", output, "-j", 1, "-q")


def gathered(folders: list[Path], suffixes: tuple[str, ...], every: int, into: Path) -> Path:
    into.mkdir()
    for path in sorted(path for folder in folders for path in folder.rglob("*") if path.suffix in suffixes)[::every]:
        shutil.copy(path, into)
    return into


def compare(jobs: dict[str, Command | None], rounds: int) -> None:
    """The jobs take turns, since a shared machine's speed drifts. Each is shown by its median, against the first."""
    times: dict[str, list[tuple[float, float]]] = {name: [] for name, command in jobs.items() if command}
    for _ in range(rounds):
        for name, own in times.items():
            own.append(seconds(jobs[name]))
    medians = {name: [*map(statistics.median, zip(*own, strict=True))] for name, own in times.items()}
    for name, own in medians.items():
        pairs = zip(own, next(iter(medians.values())), strict=True)
        print(f"| {name} |", *(f"{median:.2f} ({median / first:.2f}) |" for median, first in pairs), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--every", type=int, default=1, help="take every Nth score, and all the MIDI files")
    parser.add_argument("--without-music21", action="store_true", help="it takes minutes")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        scores = gathered(arguments.folders, (".musicxml", ".mxl"), arguments.every, work / "scores")
        takes = gathered(arguments.folders, (".mid",), 1, work / "takes")
        notes = sum(count_notes(cnconvert.read(path)) for path in scores.iterdir())
        print(f"{len(list(scores.iterdir()))} scores, {notes:,} notes; {len(list(takes.iterdir()))} MIDI files")
        print("| Job | Seconds by the clock (against the first of its group) | Of processor time |\n|---|---|---|")
        slow, has_lytk = not arguments.without_music21, find_spec("lytk") is not None
        jobs = {
            "cnconvert, MusicXML → Counternote": ours(scores, "counternote", work / "typed"),
            "lxml, bare parse": ("-c", BARE_PARSE, scores),
            "lytk, MusicXML → ABC": ("-c", LYTK, scores, work, "to_abc") if has_lytk else None,
            "music21, load MusicXML": ("-c", MUSIC21, scores) if slow else None,
        }
        compare(jobs, rounds=5)
        jobs = {
            "cnconvert, Counternote → MusicXML": ours(work / "typed", "musicxml", work / "back"),
            "lytk, MusicXML → MusicXML": ("-c", LYTK, scores, work, "to_musicxml") if has_lytk else None,
        }
        compare(jobs, rounds=5)
        if any(takes.iterdir()):
            jobs = {
                "cnconvert, MIDI → Counternote": ours(takes, "counternote", work / "taken"),
                "music21, load MIDI": ("-c", MUSIC21, takes) if slow else None,
            }
            compare(jobs, rounds=3)
        jobs = {
            "`import typer, lxml.etree`": ("-c", "import typer, lxml.etree"),
            "cnconvert, one chorale": ("-m", "cnconvert", music21_corpus() / "bach" / "bwv66.6.mxl"),
        }
        compare(jobs, rounds=15)


if __name__ == "__main__":
    main()
