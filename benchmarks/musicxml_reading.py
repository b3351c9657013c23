"""Times the MusicXML reader against lxml's bare parse of the same files.

python -m benchmarks.musicxml_reading FOLDER... [--every N]
"""

import argparse
import gc
import time
import zipfile
from collections.abc import Callable
from pathlib import Path

from lxml import etree

import cnconvert
from cnconvert.model.walk import count_notes

_ROUNDS = 3


def _xml(path: Path) -> bytes:
    if not zipfile.is_zipfile(path):
        return path.read_bytes()
    with zipfile.ZipFile(path) as archive:
        return archive.read(max(archive.infolist(), key=lambda info: info.file_size))


def _seconds(work: Callable[[bytes], object], data: bytes) -> float:
    best = float("inf")
    for _ in range(_ROUNDS):
        start = time.process_time()
        work(data)
        best = min(best, time.process_time() - start)
    return best


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--every", type=int, default=1, help="take every Nth file")
    arguments = parser.parse_args()
    suffixes = (".xml", ".musicxml", ".mxl")
    paths = sorted(path for folder in arguments.folders for path in folder.rglob("*") if path.suffix in suffixes)
    paths = paths[:: arguments.every]
    bare = ours = 0.0
    notes = 0
    for path in paths:
        data = _xml(path)
        notes += count_notes(cnconvert.read(data, "musicxml"))
        gc.collect()
        bare += _seconds(etree.fromstring, data)
        ours += _seconds(lambda data: cnconvert.read(data, "musicxml"), data)
    print(f"{len(paths)} files, {notes:,} notes, best of {_ROUNDS}, CPU time")
    print(f"lxml's bare parse  {bare:6.2f} s")
    print(f"cnconvert.read     {ours:6.2f} s  {ours / bare:.2f} times as long")


if __name__ == "__main__":
    main()
