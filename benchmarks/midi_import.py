"""MIDI to MusicXML against the true scores, beside the other programs that are installed.

    python -m benchmarks.midi_import DATA [--cache FOLDER] [--no-peers]

DATA has `piano/`, with pairs of NAME.mid and NAME.musicxml from the ASAP dataset, and `midi-suite/`.
"""

import argparse
import tempfile
import warnings
from collections import Counter, defaultdict
from collections.abc import Callable
from io import BytesIO
from itertools import pairwise
from pathlib import Path
from statistics import fmean

import mido
import pretty_midi
from music21 import corpus

import cnconvert
from benchmarks import midi_peers, midi_variants
from benchmarks.labelled_keys import piano_key
from benchmarks.scoring import ScoredNote, f1, from_first_note, matches, musicxml_notes, spelling_share
from cnconvert.analysis.keys.centres import main_centre
from cnconvert.model import Mode

Truths = dict[Path, list[ScoredNote]]
_IN_WRITTEN_ORDER = 0.9  # the share of a score's onsets that its MIDI must have
_SEMITONES = {"c": 0, "d": 2, "e": 4, "f": 5, "g": 7, "a": 9, "b": 11}


def ours(data: bytes, **options: int) -> list[ScoredNote]:
    return from_first_note(musicxml_notes(cnconvert.convert(data, to="musicxml", format="midi", **options)))


def pairs_in_written_order(folder: Path) -> Truths:
    truths = {}
    for path in sorted(folder.glob("*.mid")):
        if path.with_suffix(".musicxml").exists():
            truth = from_first_note(musicxml_notes(path.with_suffix(".musicxml")))
            if len(matches(truth, _onsets(path), lengths=False)) > _IN_WRITTEN_ORDER * len(truth):
                truths[path] = truth
    return truths


def _onsets(path: Path) -> list[ScoredNote]:
    file = mido.MidiFile(path, clip=True)
    notes = []
    for track in file.tracks:
        tick = 0
        for message in track:
            tick += message.time
            if message.type == "note_on" and message.velocity:
                notes.append(ScoredNote(tick / file.ticks_per_beat, 0.0, message.note))
    return from_first_note(notes)


def accuracy(name: str, truths: Truths, transcribe: Callable[[Path], list[ScoredNote]]) -> None:
    rows = []
    for path, truth in truths.items():
        if found := transcribe(path):
            rows.append((f1(truth, found, lengths=False), f1(truth, found), spelling_share(truth, found)))
    means = " | ".join(f"{fmean(column):.4f}" for column in zip(*rows, strict=True))
    print(f"| {name} | {means} | {len(truths) - len(rows)} |", flush=True)


def _peer(name: str, path: Path, cache: Path) -> list[ScoredNote]:
    output = midi_peers.converted(name, path, cache)
    return from_first_note(musicxml_notes(output)) if output else []


def keys_found(folder: Path) -> str:
    known = {path: key for path in sorted(folder.glob("*.mid")) if (key := piano_key(path))}
    wrong = []
    for path, key in known.items():
        centre = main_centre(cnconvert.read(midi_variants.without_keys(path.read_bytes())).movements[0])
        tonic = (_SEMITONES[key[0].lower()] + key[1:].count("#") - key[1:].count("b")) % 12
        if not centre or (centre.pitch_class, centre.mode is Mode.MINOR) != (tonic, key[0].islower()):
            wrong.append(path.stem)
    return f"{len(known) - len(wrong)} of {len(known)}" + "".join(f"; not {name}" for name in wrong)


def _links(notes: list[ScoredNote]) -> Counter[tuple[float, ...]]:
    """Each pair of notes that follow each other in a voice."""
    voices = defaultdict(list)
    for note in notes:
        voices[note.part, note.voice].append((round(note.onset, 2), note.pitch))
    return Counter((*one, *other) for voice in voices.values() for one, other in pairwise(sorted(voice)))


def voice_links() -> str:
    """Over the chorales in music21's corpus that have four parts of one voice each."""
    shares = []
    for path in sorted(corpus.getComposer("bach", fileExtensions=("mxl",))):
        truth = from_first_note(musicxml_notes(path))
        if len({note.part for note in truth}) == len({(note.part, note.voice) for note in truth}) == 4:
            wanted = _links(truth)
            shares.append((wanted & _links(ours(midi_variants.of_notes(truth), voices=4))).total() / wanted.total())
    return f"{fmean(shares):.4f}, the mean of {len(shares)} chorales"


def hands_found(truths: Truths) -> str:
    shares = []
    for path, truth in truths.items():
        pairs = matches(truth, ours(midi_variants.on_one_track(path.read_bytes())), lengths=False)
        shares.append(fmean(wanted.part + wanted.staff == found.staff for wanted, found in pairs))
    return f"{fmean(shares):.4f}"


def suite_converted(folder: Path) -> str:
    """To every kind of output, and back through pretty_midi."""
    paths = sorted(folder.glob("*.mid"))
    failed = []
    for path in paths:
        try:
            for target in ("musicxml", "counternote"):
                cnconvert.convert(path, to=target)
            pretty_midi.PrettyMIDI(BytesIO(cnconvert.convert(path, to="midi")))
        except Exception as error:  # any failure is the result
            failed.append(f"; not {path.name} ({error})")
    return f"{len(paths) - len(failed)} of {len(paths)}" + "".join(failed)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--cache", type=Path, help="keeps the peers' output for the next run")
    parser.add_argument("--no-peers", action="store_true", help="measure cnconvert alone")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    truths = pairs_in_written_order(arguments.data / "piano")
    print(f"| {len(truths)} pieces | onset F1 | onset and length F1 | spelling | failures |\n|---|---|---|---|---|")
    accuracy("cnconvert", truths, lambda path: ours(path.read_bytes()))
    with tempfile.TemporaryDirectory() as scratch:
        cache = arguments.cache or Path(scratch)
        for name in () if arguments.no_peers else midi_peers.installed():
            accuracy(name, truths, lambda path, name=name: _peer(name, path, cache))
    accuracy("cnconvert, notes jittered", truths, lambda path: ours(midi_variants.jittered(path.read_bytes())))
    accuracy(
        "cnconvert, only onsets jittered",
        truths,
        lambda path: ours(midi_variants.jittered(path.read_bytes(), releases=False)),
    )
    print("\nKeys found with no signature:", keys_found(arguments.data / "piano"))
    print("Voice links with --voices 4:", voice_links())
    print("Notes on their own staff, from one track:", hands_found(truths))
    print("MIDI suite converted:", suite_converted(arguments.data / "midi-suite"))


if __name__ == "__main__":
    main()
