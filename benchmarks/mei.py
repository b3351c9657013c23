"""Measures the MEI reader and writer against reference notes and Verovio.

python -m benchmarks.mei reference FOLDER     the folder's pieces against its notes.json
python -m benchmarks.mei peer FOLDER...       the MEI that Verovio makes of MusicXML, against that MusicXML's notes
python -m benchmarks.mei written FOLDER...    Verovio's notes from our MEI against the MusicXML that it came from

`python -m benchmarks.fidelity FOLDER --via mei` measures the round trip.
"""

import argparse
import json
import subprocess
import sys
from collections import Counter
from pathlib import Path

import cnconvert
from benchmarks import verovio_notes
from benchmarks.abc import Strike, agree
from benchmarks.kern import differences, written
from benchmarks.scoring import musicxml_notes
from cnconvert.analysis.ties import sounds

IMPORT = """
import sys, verovio
toolkit = verovio.toolkit()
toolkit.setOptions({"breaks": "none", "expandNever": True})
toolkit.loadFile(sys.argv[1])
print(toolkit.getMEI())
"""


def our_strikes(source: Path | str) -> list[Strike]:
    movement = cnconvert.read(source, "mei").movements[0]
    found = (sound for part in movement.parts for sound in sounds(part))
    return [(sound.onset / movement.resolution, sound.note.pitch) for sound in found]


def reference(folder: Path) -> None:
    wanted = json.loads((folder / "notes.json").read_text())
    agreeing = 0
    for name, notes in wanted.items():
        ours = our_strikes(folder / name)
        if agree(map(tuple, notes), ours):
            agreeing += 1
        else:
            print(name, differences(notes, ours))
    print(f"{agreeing} of {len(wanted)} agree")


def peer(folders: list[Path], every: int) -> None:
    """Verovio's import has slips of its own, so where the notes differ it is asked what its MEI holds."""
    for folder in folders:
        counts: Counter[str] = Counter()
        for path in sorted(path for path in folder.iterdir() if path.suffix in (".mxl", ".musicxml"))[::every]:
            text = subprocess.run([sys.executable, "-c", IMPORT, path], capture_output=True, text=True).stdout
            ours, wanted = our_strikes(text), [(note.onset, round(note.pitch)) for note in musicxml_notes(path)]
            if agree(wanted, ours):
                counts["agree"] += 1
            elif agree(verovio_notes.strikes(text, "mei")[0], ours):
                counts["agree only with Verovio"] += 1
            else:
                counts["differ"] += 1
                print(path.name, differences(wanted, ours), flush=True)
        print(folder.name, dict(counts))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("measure", choices=("reference", "peer", "written"))
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--every", type=int, default=1, help="take every Nth file")
    arguments = parser.parse_args()
    if arguments.measure == "reference":
        reference(arguments.folders[0])
    elif arguments.measure == "peer":
        peer(arguments.folders, arguments.every)
    else:
        written(arguments.folders, arguments.every, "mei")


if __name__ == "__main__":
    main()
