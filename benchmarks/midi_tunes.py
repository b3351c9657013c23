"""How many simple tunes, played with one hand and no click, come out usable.

    python -m benchmarks.midi_tunes DATA [--tuning]

DATA has `abc/` and `songs/`. The folk songs are those of the Essen collection that music21 installs.
"""

import argparse
from pathlib import Path

import cnconvert
from benchmarks.simple_tunes import Tune, collections, is_usable, played

_WAYS = ("steady", "with a pause", "with the pause, given meter, tempo and pickup")


def _outcome(tune: Tune, way: str) -> tuple[bool, bool]:
    """Whether it is usable, and whether it drew a warning."""
    midi, tempo = played(tune, with_pause=way != _WAYS[0])
    given = {"meter": f"{tune.meter.beats}/{tune.meter.unit}", "tempo": round(tempo), "pickup": round(tune.pickup, 3)}
    diagnostics: list[cnconvert.Diagnostic] = []
    score = cnconvert.read(midi, diagnostics=diagnostics, **(given if way == _WAYS[2] else {}))
    return is_usable(tune, score.movements[0]), any(found.code == "beat-unsure" for found in diagnostics)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--tuning", action="store_true", help="measure on the tunes that are not held out")
    arguments = parser.parse_args()
    sets = collections(arguments.data, held_out=not arguments.tuning)
    print("| Usable |", *(f"{len(tunes)} {name} |" for name, tunes in sets.items()), "bad, warned | good, warned |")
    for way in _WAYS:
        outcomes = [[_outcome(tune, way) for tune in tunes] for tunes in sets.values()]
        cells = [str(sum(usable for usable, _ in of_set)) for of_set in outcomes]
        for wanted in (False, True):
            warnings = [warned for of_set in outcomes for usable, warned in of_set if usable == wanted]
            cells.append(f"{sum(warnings)} of {len(warnings)}")
        print(f"| {way} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
