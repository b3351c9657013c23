"""How readable played MIDI becomes, and how near to its printed score.

    python -m benchmarks.midi_played DATA [--all] [--musescore CACHE]

DATA has `played/` and `piano/`, from the ASAP dataset, and `pop/`, from POP909. Only the pieces that were held out
from tuning are used, unless --all is given.
"""

import argparse
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from statistics import fmean

import mido

import cnconvert
from benchmarks import midi_peers, midi_variants
from benchmarks.beat_data import is_held_out
from benchmarks.scoring import ScoredNote, f1, matches, musicxml_notes, musicxml_root

_OPENING = 150  # notes, by which a transcription is lined up with its score
_SAME_FORM = 0.1  # the most by which their counts of notes differ, if the pianist took no repeat
_PLAIN_TUPLETS = ("2", "3", "6")


def clutter(midi: Path, musicxml: str | bytes) -> tuple[float, ...]:
    """Heads for each note played and each note written; then rests and odd values for each played."""
    messages = (message for track in mido.MidiFile(midi, clip=True).tracks for message in track)
    played = sum(message.type == "note_on" and message.velocity > 0 for message in messages)
    root = musicxml_root(musicxml)
    heads = root.findall(".//note[pitch]")
    held = sum(head.find("tie[@type='stop']") is not None for head in heads)
    odd = sum(
        head.findtext("type") in ("64th", "128th", "256th")
        or head.findtext("time-modification/actual-notes", "3") not in _PLAIN_TUPLETS
        for head in heads
    )
    rests = sum(rest.get("print-object") != "no" for rest in root.iterfind(".//note[rest]"))
    return len(heads) / played, len(heads) / (len(heads) - held), rests / played, odd / played


def readability(name: str, paths: list[Path], transcribe: Callable[[Path], str | bytes]) -> None:
    rows = [clutter(path, output) for path in paths if (output := transcribe(path))]
    print(
        f"| {name}, {len(rows)} files |", " | ".join(f"{fmean(column):.3f}" for column in zip(*rows, strict=True)), "|"
    )


def _lined_up(truth: list[ScoredNote], found: list[ScoredNote]) -> list[ScoredNote]:
    pairs = ((one, other) for one in truth[:_OPENING] for other in found[:_OPENING] if one.pitch == other.pitch)
    shift = Counter(round(24 * (one.onset - other.onset)) for one, other in pairs).most_common(1)[0][0] / 24
    return [replace(note, onset=note.onset + shift) for note in found]


def against_scores(paths: list[Path], scores: Path) -> None:
    """With the annotated beats, so that only what follows beat tracking is judged."""
    rows = []
    for path in paths:
        score = scores / f"{path.stem.rsplit('-', 1)[0]}.musicxml"
        if score.exists():
            truth = musicxml_notes(score)
            found = musicxml_notes(
                cnconvert.convert(midi_variants.on_annotated_beats(path), to="musicxml", beat="file")
            )
            if abs(len(found) / len(truth) - 1) <= _SAME_FORM:
                found = _lined_up(truth, found)
                staves = fmean(
                    one.part + one.staff == other.staff for one, other in matches(truth, found, lengths=False)
                )
                rows.append((f1(truth, found, lengths=False), f1(truth, found), staves))
    onsets, lengths, staves = map(fmean, zip(*rows, strict=True))
    print(f"{len(rows)} scores: onset F1 {onsets:.3f}, onset and length F1 {lengths:.3f}, right staff {staves:.3f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--all", action="store_true", help="include the pieces that were tuned on")
    parser.add_argument("--musescore", type=Path, metavar="CACHE", help="measure it too, and keep its output here")
    arguments = parser.parse_args()
    sets = {
        name: [path for path in sorted((arguments.data / name).glob("*.mid")) if arguments.all or is_held_out(path)]
        for name in ("played", "pop")
    }
    against_scores(sets["played"], arguments.data / "piano")
    print("\n| | heads a note | heads a written note | rests a note | odd values a note |\n|---|---|---|---|---|")
    for name, paths in sets.items():
        readability(name, paths, lambda path: cnconvert.convert(path, to="musicxml"))
        if arguments.musescore:
            readability(
                f"{name}, MuseScore", paths, lambda path: midi_peers.converted("MuseScore", path, arguments.musescore)
            )


if __name__ == "__main__":
    main()
