"""How often the first bar's centre is the piece's key: `python -m benchmarks.keys DATA`.

DATA holds the folders `piano` and `songs`.
"""

import argparse
import gc
import time
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import cnconvert
from benchmarks.labelled_keys import corpus_folder, corpus_keys, piano_key
from cnconvert.analysis.keys.centres import infer_centres
from cnconvert.analysis.keys.evidence import gather
from cnconvert.model import Centre, Key, Mode, Movement, Score
from cnconvert.model.pitch import pitch_class_of, spelling_name, spelling_of
from cnconvert.model.walk import count_notes, part_events

Answer = tuple[int, bool]  # the tonic's pitch class, and whether the third is minor


def answer_of(centre: Centre | None) -> Answer | None:
    return centre and (centre.pitch_class, (centre.mode or Mode.MAJOR).fifths > Mode.MIXOLYDIAN.fifths)


def labelled(label: str) -> Answer:
    return pitch_class_of(spelling_of(label[0].upper(), label[1:].count("#") - label[1:].count("b"))), label.islower()


def by_rule(movement: Movement) -> Answer | None:
    """The major or minor key of the first signature, if the last bass note is its tonic."""
    evidence, key = gather(movement), movement.bars[0].key
    if not evidence or not key:
        return None
    answers = (answer_of(Centre(key.fifths + mode.fifths, mode)) for mode in (Mode.MAJOR, Mode.MINOR))
    return next((answer for answer in answers if answer and answer[0] == evidence.last[0] % 12), None)


def pieces(labels: dict[Path, str | None], use_rule: bool) -> Iterator[tuple[Path, Movement, Answer]]:
    for path, label in labels.items():
        if label or use_rule:
            movement = cnconvert.read(path).movements[0]
            if answer := labelled(label) if label else by_rule(movement):
                yield path, movement, answer


def report(name: str, labels: dict[Path, str | None], use_rule: bool = False) -> list[str]:
    """Prints a row of the table, and returns the misses."""
    right, misses = [0, 0, 0], []
    count = notes = bars = changes = 0
    seconds = 0.0
    for path, movement, answer in pieces(labels, use_rule):
        started = time.process_time()
        found = [infer_centres(movement)]
        seconds += time.process_time() - started
        for note in (note for part in movement.parts for event in part_events(part) for note in event.notes):
            note.spelling = None
        for key in (None, Key(0, Mode.MAJOR)):
            found.append(infer_centres(replace(movement, bars=[replace(bar, key=key) for bar in movement.bars])))
        for way, (centre, *_) in enumerate(found):
            if answer_of(centre) == answer:
                right[way] += 1
            else:
                said = f"{spelling_name(centre.tonic)} {(centre.mode or Mode.MAJOR).value}" if centre else "none"
                misses.append(f"{path.parent.name}/{path.name}, {('signed', 'unsigned', 'C major')[way]}: {said}")
        count, notes, bars = count + 1, notes + count_notes(Score([movement])), bars + len(movement.bars)
        changes += sum(one != other for one, other in pairwise(found[0]))
    if count:
        cells = (name, count, *right, f"{bars / (count + changes):.0f}", f"{1e6 * seconds / notes:.1f}")
        print("|", " | ".join(map(str, cells)), "|")
    return misses


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    data = parser.parse_args().data
    gc.disable()  # as during a conversion
    print("| Music | Pieces | With signatures | Without | With a false C major | Bars to a centre | µs a note |")
    print("|---" * 7 + "|")
    chorales = sorted(corpus_folder().glob("bach/bwv*.mxl"))
    misses = [
        *report("piano", {path: piano_key(path) for path in sorted(data.glob("piano/*.musicxml"))}),
        *report("chamber music", dict(corpus_keys())),
        *report("songs, by rule", dict.fromkeys(sorted(data.glob("songs/*.mxl"))), use_rule=True),
        *report("chorales, by rule", dict.fromkeys(chorales[::2]), use_rule=True),
        *report("chorales, by rule, held out", dict.fromkeys(chorales[1::2]), use_rule=True),
    ]
    print("", *misses, sep="\n")


if __name__ == "__main__":
    main()
