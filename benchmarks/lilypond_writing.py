"""Has LilyPond compile and play what the writer makes of each score.

python -m benchmarks.lilypond_writing --judge JUDGE.ily PATH...

JUDGE.ily has LilyPond play a file's first score in written order, without grace notes, to judged.midi.
"""

import argparse
import re
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

import mido

import cnconvert
from cnconvert import Score
from cnconvert.analysis.ties import sounds

SUFFIXES = (".musicxml", ".xml", ".mxl", ".abc", ".krn", ".mei", ".mscz", ".cn")
GOOD_F1 = 0.995
SLACK = 0.025  # quarters
Strikes = list[tuple[int, float]]  # key and onset, sorted


def written_strikes(score: Score) -> Strikes:
    movement = score.movements[0]
    held = (sound for part in movement.parts for sound in sounds(part))
    return sorted({(sound.note.pitch, sound.onset / movement.resolution) for sound in held})


def played_strikes(path: Path) -> Strikes:
    file, strikes = mido.MidiFile(path, clip=True), set()
    for track in file.tracks:
        tick = 0
        for message in track:
            tick += message.time
            if message.type == "note_on" and message.velocity:
                strikes.add((message.note, tick / file.ticks_per_beat))
    return sorted(strikes)


def strike_f1(wanted: Strikes, played: Strikes) -> float:
    matched = one = other = 0
    while one < len(wanted) and other < len(played):
        if wanted[one][0] == played[other][0] and abs(wanted[one][1] - played[other][1]) <= SLACK:
            matched, one, other = matched + 1, one + 1, other + 1
        elif wanted[one] < played[other]:
            one += 1
        else:
            other += 1
    return 2 * matched / (len(wanted) + len(played)) if wanted or played else 1.0


def lilypond(source: Path, *flags: str) -> list[str]:
    """Its errors and warnings."""
    command = ["lilypond", "--loglevel=WARNING", *flags, source.name]
    done = subprocess.run(command, cwd=source.parent, capture_output=True, text=True, errors="replace")
    said = re.findall(r"(?:programming error|error|warning): .*", done.stderr)
    return said + [f"error: exit status {done.returncode}"] * bool(done.returncode)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("paths", nargs="+", type=Path)
    parser.add_argument("--judge", type=Path, required=True)
    parser.add_argument("--every", type=int, default=1, help="take only every nth file")
    parser.add_argument("--engrave", action="store_true", help="also lay out the pages, which is slow")
    arguments = parser.parse_args()
    files = [file for path in arguments.paths for file in sorted([path, *path.rglob("*")]) if file.suffix in SUFFIXES]
    counts, warnings = Counter[str](), Counter[str]()
    for path in files[:: arguments.every]:
        score = cnconvert.read(path)
        with tempfile.TemporaryDirectory() as folder:
            cnconvert.write(score, source := Path(folder, "piece.ly"))
            said = lilypond(source, f"-dinclude-settings={arguments.judge.resolve()}")
            said += lilypond(source, "-dno-print-pages") if arguments.engrave else []
            midi = Path(folder, "judged.midi")
            f1 = strike_f1(written_strikes(score), played_strikes(midi) if midi.exists() else [])
        faults = [line for line in said if line.startswith("error") or "barcheck" in line]
        warnings.update({re.sub(r"\d+", "N", line)[:70] for line in said})
        counts.update({"files": 1, "with no error or bad bar check": not faults, f"with F1 {GOOD_F1}": f1 >= GOOD_F1})
        if faults or f1 < GOOD_F1:
            print(f"{path.name}: F1 {f1:.3f}", *faults[:2], flush=True)
    print(", ".join(f"{count} {name}" for name, count in counts.items()))
    print(*(f"{count} files: {line}" for line, count in warnings.most_common(15)), sep="\n")


if __name__ == "__main__":
    main()
