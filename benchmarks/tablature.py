"""How often `--tab` chooses the string that a file's author typed.

python -m benchmarks.tablature [PATH...]

The default path is ../shared/data/exporters. Each part's strings and frets are taken off and chosen again, in its own
tuning. Only notes that are struck count, and only those whose typed string and fret give their pitch.
"""

import sys
from collections import Counter
from pathlib import Path

import cnconvert
from cnconvert.analysis.fretting import choose_frets
from cnconvert.model import Part
from cnconvert.model.walk import notes_of
from cnconvert.notations.fretboards import fret_for, open_strings

DATA = Path(__file__).resolve().parent.parent.parent / "shared" / "data" / "exporters"


def agreement(part: Part) -> Counter[str]:
    """Counts the typed notes, those that are chosen alike, and those that are typed at their lowest fret."""
    notes = [note for voice in part.voices for note in notes_of(voice)]
    typed = [
        (note, note.string)
        for note in notes
        if note.string and not note.tie_stop and note.fret is not None
        if note.fret == fret_for(note.pitch, note.string, part.instrument)
    ]
    if not typed:
        return Counter()
    for note in notes:
        note.string = note.fret = None
    choose_frets(part)
    counts = Counter(typed=len(typed))
    strings = open_strings(part.instrument)
    for note, string in typed:
        counts["chosen"] += note.string == string
        counts["lowest"] += strings[string] == max(pitch for pitch in strings.values() if pitch <= note.pitch)
    return counts


def _row(name: str, counts: Counter[str]) -> str:
    shares = (f"{counts[kind] / counts['typed']:8.1%}" for kind in ("chosen", "lowest"))
    return f"{name:40} {counts['typed']:6} {' '.join(shares)}"


def main() -> None:
    roots = [Path(argument) for argument in sys.argv[1:]] or [DATA]
    print(f"{'':40} {'notes':>6} {'--tab':>8} {'lowest':>8}")
    total = Counter[str]()
    for path in sorted(path for root in roots for path in (root, *root.rglob("*")) if path.is_file()):
        try:
            score = cnconvert.read(path)
        except cnconvert.ConversionError:
            continue
        counts = sum((agreement(part) for movement in score.movements for part in movement.parts), Counter[str]())
        if counts:
            print(_row(path.name, counts))
            total += counts
    print(_row("all", total) if total else "no file has typed strings")


if __name__ == "__main__":
    main()
