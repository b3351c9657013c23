"""Measures the LilyPond reader against the strikes that FOLDER/notes.json lists for each file's first score.

python -m benchmarks.lilypond_reading FOLDER [--files work|aside|all]

Every third file was set aside while the reader was written.
"""

import argparse
import json
import time
from pathlib import Path

import cnconvert
from benchmarks.lilypond_writing import strike_f1, written_strikes
from cnconvert.model.checks import problems


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--files", choices=("work", "aside", "all"), default="all")
    arguments = parser.parse_args()
    records = json.loads((arguments.folder / "notes.json").read_text())
    paths = sorted(arguments.folder.glob("*.ly"))
    chosen = {"work": [path for path in paths if path not in paths[2::3]], "aside": paths[2::3], "all": paths}
    agreeing, started = 0, time.process_time()
    for path in chosen[arguments.files]:
        try:
            score = cnconvert.read(path)
        except cnconvert.ConversionError as error:
            print(error)
            continue
        for problem in problems(score):
            print(f"{path.name}: {problem}")
        strikes = written_strikes(score)
        first = min((onset for _, onset in strikes), default=0)
        wanted = sorted((pitch, onset) for onset, pitch in records[path.name])
        f1 = strike_f1(wanted, [(pitch, onset - first) for pitch, onset in strikes])
        agreeing += f1 == 1
        if f1 < 1:
            print(f"{path.name}: F1 {f1:.4f}")
    seconds = time.process_time() - started
    print(f"{agreeing} of {len(chosen[arguments.files])} files agree in every note; {seconds:.1f} s")


if __name__ == "__main__":
    main()
