"""Times cnconvert and its peers on the same files, each as one process from start to end.

python -m benchmarks.speed FOLDER... [--every N] [--without-music21]
"""

import argparse
import os
import resource
import shutil
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

import cnconvert
from benchmarks.batch import music21_corpus
from cnconvert.model.walk import count_notes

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
for path in pathlib.Path(sys.argv[1]).iterdir():
    pathlib.Path(sys.argv[2], path.name).write_text(lytk.to_abc(lytk.from_musicxml(str(path))))
"""
MUSIC21 = """
import pathlib, sys, music21
for path in pathlib.Path(sys.argv[1]).iterdir():
    music21.converter.parse(path, forceSource=True, storePickle=False)
"""


def seconds(*arguments: object, rounds: int = 5) -> float:
    """The least processor time of a few runs of Python, with its bytecode cached as in any installation."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}

    def used() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    times = []
    for _ in range(rounds):
        before = used()
        subprocess.run([sys.executable, *map(str, arguments)], env=environment, check=True, capture_output=True)
        times.append(used() - before)
    return min(times)


def ours(source: Path, to: str, output: Path) -> float:
    return seconds("-m", "cnconvert", source, "-t", to, "-o", output, "-j", 1, "-q")


def gathered(folders: list[Path], suffixes: tuple[str, ...], every: int, into: Path) -> Path:
    into.mkdir()
    for path in sorted(path for folder in folders for path in folder.rglob("*") if path.suffix in suffixes)[::every]:
        shutil.copy(path, into)
    return into


def show(name: str, time: float, base: float) -> None:
    print(f"| {name} | {time:.2f} | {time / base:.2f} |", flush=True)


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
        print("| Job | Seconds | Against the first of its group |\n|---|---|---|")
        base = ours(scores, "counternote", work / "typed")
        show("cnconvert, MusicXML → Counternote", base, base)
        show("cnconvert, Counternote → MusicXML", ours(work / "typed", "musicxml", work / "back"), base)
        show("lxml, bare parse", seconds("-c", BARE_PARSE, scores), base)
        if find_spec("lytk"):
            show("lytk, MusicXML → ABC", seconds("-c", LYTK, scores, work), base)
        if not arguments.without_music21:
            show("music21, load MusicXML", seconds("-c", MUSIC21, scores, rounds=2), base)
        if any(takes.iterdir()):
            base = ours(takes, "counternote", work / "taken")
            show("cnconvert, MIDI → Counternote", base, base)
            if not arguments.without_music21:
                show("music21, load MIDI", seconds("-c", MUSIC21, takes, rounds=2), base)
        base = seconds("-c", "import typer, lxml.etree", rounds=15)
        show("`import typer, lxml.etree`", base, base)
        chorale = music21_corpus() / "bach" / "bwv66.6.mxl"
        show("cnconvert, one chorale", seconds("-m", "cnconvert", chorale, rounds=15), base)


if __name__ == "__main__":
    main()
