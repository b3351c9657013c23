"""Measures the **kern reader and writer against reference notes, Verovio and music21.

python -m benchmarks.kern reference FOLDER     the folder's pieces against its notes.json
python -m benchmarks.kern peer [--every N]     the pieces of music21's corpus against Verovio
python -m benchmarks.kern written FOLDER...    Verovio's notes from our **kern against the MusicXML that it came from
python -m benchmarks.kern speed FOLDER         against music21
python -m benchmarks.kern scaling              on files of up to 10,000 pieces or 30,000 bars

`python -m benchmarks.fidelity FOLDER --via kern` measures the round trip.
"""

import argparse
import json
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path

import cnconvert
from benchmarks import verovio_notes
from benchmarks.abc import Strike, agree, distinct
from benchmarks.batch import music21_corpus
from benchmarks.scoring import musicxml_notes
from cnconvert.analysis.ties import sounds

HEADER = "**kern\t**kern\t**dynam\n*M3/4\t*M3/4\t*\n"
BAR = "=\t=\t=\n*\t*^\t*\n2.C\t(4g\t[2e\tp <\n.\t4a\t.\t.\n.\t4b)\t4e]\t[\n*\t*v\t*v\t*\n"
END = "*-\t*-\t*-\n"
READ = """
import resource, sys, time, cnconvert
cnconvert.read("**kern\\n4c\\n*-\\n")
text = sys.stdin.read()
before, started = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.process_time()
score = cnconvert.read(text, "kern")
print(time.process_time() - started, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before)
"""


def our_strikes(path: Path) -> list[Strike]:
    movement = cnconvert.read(path, "kern").movements[0]
    found = (sound for part in movement.parts for sound in sounds(part))
    return [(sound.onset / movement.resolution, sound.note.pitch) for sound in found]


def differences(wanted: list[Strike], found: list[Strike]) -> str:
    ones, others = ({(round(onset, 2), pitch) for onset, pitch in distinct(notes)} for notes in (wanted, found))
    missing, extra = sorted(ones - others), sorted(others - ones)
    return f"of {len(ones)} notes, {len(missing)} missing {missing[:3]} and {len(extra)} extra {extra[:3]}"


def reference(folder: Path) -> None:
    counts: Counter[str] = Counter()
    for name, notes in json.loads((folder / "notes.json").read_text()).items():
        ours = our_strikes(folder / name)
        if agree(map(tuple, notes), ours):
            counts["agree"] += 1
            continue
        again = agree(verovio_notes.strikes((folder / name).read_text(errors="replace"), "humdrum")[0], ours)
        counts["agree only with Verovio run again" if again else "differ"] += 1
        print(name, "agrees with Verovio run again" if again else differences(notes, ours))
    print(dict(counts))


def peer(every: int) -> None:
    """Palestrina's masses are nearly all of the corpus, so only they are sampled."""
    paths = sorted(music21_corpus().rglob("*.krn"))
    masses = [path for path in paths if path.parent.name == "palestrina"]
    counts: Counter[str] = Counter()
    for path in [*sorted(set(paths).difference(masses)), *masses[::every]]:
        wanted, errors = verovio_notes.strikes(path.read_text(errors="replace"), "humdrum")
        ours = our_strikes(path)
        same = agree(wanted, ours)
        counts.update(files=1, agree=same)
        if not same:
            print(path.name, differences(wanted, ours), *errors[:1])
    print(dict(counts))


def written(folders: list[Path], every: int, format: str = "kern") -> None:
    for folder in folders:
        counts: Counter[str] = Counter()
        for path in sorted(path for path in folder.iterdir() if path.suffix in (".mxl", ".musicxml"))[::every]:
            text = str(cnconvert.convert(path, to=format))
            found, errors = verovio_notes.strikes(text, "humdrum" if format == "kern" else format)
            wanted = [(note.onset, round(note.pitch)) for note in musicxml_notes(path)]
            same = agree(wanted, found)
            counts.update(files=1, accepted=not errors, same=same)
            if errors or not same:
                print(path.name, differences(wanted, found), *errors[:1], flush=True)
        print(folder.name, dict(counts))


def speed(folder: Path, every: int) -> None:
    import music21

    seconds = {"music21": 0.0, "cnconvert": 0.0}
    cnconvert.read(HEADER + BAR + END, "kern")
    music21.converter.parseData(HEADER + BAR + END, format="humdrum")
    for path in sorted(folder.glob("*.krn"))[::every]:
        text = path.read_text(errors="replace")
        started = time.process_time()
        cnconvert.read(text, "kern")
        middle = time.process_time()
        music21.converter.parseData(text, format="humdrum")
        seconds["cnconvert"] += middle - started
        seconds["music21"] += time.process_time() - middle
    print(seconds, f"{seconds['music21'] / seconds['cnconvert']:.0f} times as fast")


def scaling() -> None:
    """Apart from `speed`, since a child process starts with its parent's peak of memory."""
    for pieces, bars in ((3_000, 3), (10_000, 3), (1, 9_000), (1, 30_000)):
        text = (HEADER + BAR * bars + END) * pieces
        took, kilobytes = subprocess.check_output([sys.executable, "-c", READ], input=text, text=True).split()
        print(f"{pieces} pieces of {bars} bars: {float(took):.1f} s, {int(kilobytes) / 1024:.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("measure", choices=("reference", "peer", "written", "speed", "scaling"))
    parser.add_argument("folders", nargs="*", type=Path)
    parser.add_argument("--every", type=int, default=1, help="take every Nth file")
    arguments = parser.parse_args()
    measures = {
        "reference": lambda: reference(arguments.folders[0]),
        "peer": lambda: peer(arguments.every),
        "written": lambda: written(arguments.folders, arguments.every),
        "speed": lambda: speed(arguments.folders[0], arguments.every),
        "scaling": scaling,
    }
    measures[arguments.measure]()


if __name__ == "__main__":
    main()
