"""Measures the MEI reader and writer against reference notes and Verovio.

python -m benchmarks.mei reference FOLDER     the folder's pieces against its notes.json
python -m benchmarks.mei written FOLDER...    Verovio's notes from our MEI against the MusicXML that it came from

`python -m benchmarks.fidelity FOLDER --via mei` measures the round trip.
"""

import argparse
import json
from pathlib import Path

import cnconvert
from benchmarks.abc import agree
from benchmarks.kern import differences, written
from cnconvert.analysis.ties import sounds


def reference(folder: Path) -> None:
    wanted = json.loads((folder / "notes.json").read_text())
    agreeing = 0
    for name, notes in wanted.items():
        movement = cnconvert.read(folder / name, "mei").movements[0]
        found = (sound for part in movement.parts for sound in sounds(part))
        ours = [(sound.onset / movement.resolution, sound.note.pitch) for sound in found]
        if agree(map(tuple, notes), ours):
            agreeing += 1
        else:
            print(name, differences(notes, ours))
    print(f"{agreeing} of {len(wanted)} agree")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("measure", choices=("reference", "written"))
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--every", type=int, default=1, help="take every Nth file")
    arguments = parser.parse_args()
    if arguments.measure == "reference":
        reference(arguments.folders[0])
    else:
        written(arguments.folders, arguments.every, "mei")


if __name__ == "__main__":
    main()
