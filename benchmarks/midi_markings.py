"""Whether a pianist's grace notes, dynamics and pedalling are written as the printed score has them.

    python -m benchmarks.midi_markings DATA [--tuning]

DATA has `played/` and `piano/`, from the ASAP dataset. The annotated beats are given, so that beat tracking is left
out. Performances whose repeats differ from the score's are passed over.
"""

import argparse
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean

import cnconvert
from benchmarks import midi_variants
from benchmarks.beat_data import is_held_out
from cnconvert.model import Dynamic, Event, Movement, Pedal

_LEVELS = ("ppp", "pp", "p", "mp", "mf", "f", "ff", "fff")
_OPENING = 100  # events, by which a transcription is lined up with its score
_SAME_LENGTH = 8  # quarters
_SAME_PLACE = 0.51  # quarters


def performances(data: Path, held_out: bool) -> Iterator[tuple[Path, Movement]]:
    """Each with its printed score."""
    for path in sorted(data.glob("played/*.mid")):
        score = data / "piano" / f"{path.stem.rsplit('-', 1)[0]}.musicxml"
        if score.exists() and is_held_out(path) == held_out:
            yield path, cnconvert.read(score, diagnostics=[]).movements[0]


def _events(movement: Movement) -> list[tuple[float, Event]]:
    events = (event for part in movement.parts for voice in part.voices for event in voice.events if event.notes)
    return sorted(((event.onset / movement.resolution, event) for event in events), key=lambda timed: timed[0])


def _graces(movement: Movement) -> list[tuple[float, int]]:
    return [(at, note.pitch) for at, event in _events(movement) for grace in event.graces for note in grace.notes]


def _levels(movement: Movement, quarters: list[float]) -> list[int | None]:
    """The dynamic in force at each time."""
    marks = [mark for part in movement.parts for mark in part.directions if isinstance(mark, Dynamic)]
    words = ((mark.onset / movement.resolution, word) for mark in marks for word in mark.mark.split())
    changes = sorted((at, word) for at, word in words if word in _LEVELS)
    levels = [None, *(_LEVELS.index(text) for _, text in changes)]
    return [levels[bisect_right(changes, at, key=lambda change: change[0])] for at in quarters]


def compared(score: Movement, found: Movement) -> tuple[Counter, list[int]]:
    """Counts, and by how many steps the dynamic at each of the score's events is too loud."""
    truth, events = _events(score), _events(found)
    pairs = ((one, other) for one in truth[:_OPENING] for other in events[:_OPENING])
    shifts = (later - at for (at, one), (later, other) in pairs if one.notes[-1].pitch == other.notes[-1].pitch)
    shift = Counter(round(24 * shift) / 24 for shift in shifts).most_common(1)[0][0]
    if abs(events[-1][0] - shift - truth[-1][0]) > _SAME_LENGTH:
        return Counter(), []
    printed, written = _graces(score), _graces(found)
    pedals = [mark for part in found.parts for mark in part.directions if isinstance(mark, Pedal)]
    counts = Counter(
        pieces=1,
        bars=len(found.bars),
        pedals=len(pedals),
        notes=sum(len(event.notes) for _, event in truth),
        printed=len(printed),
        written=len(written),
        right=sum(
            any(pitch == key and abs(at + shift - later) < _SAME_PLACE for later, key in written)
            for at, pitch in printed
        ),
    )
    times = [at for at, _ in truth]
    levels = zip(_levels(score, times), _levels(found, [at + shift for at in times]), strict=True)
    return counts, [level - true for true, level in levels if true is not None and level is not None]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--tuning", action="store_true", help="measure on the pieces that are not held out")
    arguments = parser.parse_args()
    total, errors = Counter(), []
    for path, score in performances(arguments.data, held_out=not arguments.tuning):
        found = cnconvert.read(midi_variants.on_annotated_beats(path), beat="file", diagnostics=[])
        counts, steps = compared(score, found.movements[0])
        total += counts
        errors += steps
    print(f"{total['pieces']} pieces; {total['pedals'] / total['bars']:.2f} printed pedal marks a bar")
    print(f"Of {total['notes']} notes, the scores have {total['printed']} graces;", end=" ")
    print(f"{total['written']} are written, and {total['right']} of those are the scores'")
    print(
        f"Dynamics: {fmean(map(abs, errors)):.2f} steps out on average, {fmean(errors):+.2f} with their signs;", end=" "
    )
    print(f"{fmean(error > 2 for error in errors):.1%} are three or more too loud")


if __name__ == "__main__":
    main()
