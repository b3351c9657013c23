"""Measures the Guitar Pro reader.

python -m benchmarks.guitarpro notes FOLDER    against the strikes that FOLDER/notes.json lists for each file
python -m benchmarks.guitarpro speed           a generated song of 200 bars and 8 tracks
"""

import argparse
import json
import random
import time
from io import BytesIO
from pathlib import Path

import guitarpro

import cnconvert
from benchmarks.lilypond_writing import strike_f1
from cnconvert.analysis.ties import sounds
from cnconvert.model.checks import problems
from cnconvert.model.walk import count_notes


def notes(folder: Path, half: str) -> None:
    records = json.loads((folder / "notes.json").read_text())
    paths = sorted(folder.glob("*.gp*"))
    agreeing = listed = 0
    for path in {"even": paths[::2], "odd": paths[1::2], "all": paths}[half]:
        score = cnconvert.read(path)
        for problem in problems(score):
            print(f"{path.name}: {problem}")
        if path.name in records:
            movement = score.movements[0]
            held = [sound for part in movement.parts for sound in sounds(part) if not sound.note.unpitched]
            first = min((sound.onset for sound in held), default=0)
            ours = sorted({(sound.note.pitch, (sound.onset - first) / movement.resolution) for sound in held})
            f1 = strike_f1(sorted((pitch, onset) for onset, pitch in records[path.name]), ours)
            listed, agreeing = listed + 1, agreeing + (f1 == 1)
            if f1 < 1:
                print(f"{path.name}: F1 {f1:.3f}")
    print(f"{agreeing} of {listed} files agree in every note")


def generated(bars: int, tracks: int) -> bytes:
    """Eighth notes and power chords, with a tie into every bar."""
    chance = random.Random(1)
    song = guitarpro.Song(measureHeaders=[guitarpro.MeasureHeader(number) for number in range(1, bars + 1)], tracks=[])
    song.tracks = [guitarpro.Track(song, number) for number in range(1, tracks + 1)]
    for measure in (measure for track in song.tracks for measure in track.measures):
        voice = measure.voices[0]
        for step in range(8):
            beat = guitarpro.Beat(voice, duration=guitarpro.Duration(8), status=guitarpro.BeatStatus.normal)
            kind = guitarpro.NoteType.tie if step == 0 and measure.number > 1 else guitarpro.NoteType.normal
            fret = chance.randrange(12)
            beat.notes = [guitarpro.Note(beat, fret + 2 * up, string=6 - up, type=kind) for up in (1, 0)]
            voice.beats.append(beat)
    guitarpro.write(song, file := BytesIO(), version=(5, 1, 0))
    return file.getvalue()


def speed() -> None:
    for bars in (200, 2_000):
        data = generated(bars, 8)
        started = time.process_time()
        score = cnconvert.read(data)
        print(f"{bars} bars, 8 tracks, {count_notes(score):,} notes: {time.process_time() - started:.2f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("measure", choices=("notes", "speed"))
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--half", choices=("even", "odd", "all"), default="all")
    arguments = parser.parse_args()
    if arguments.measure == "speed":
        speed()
    else:
        notes(arguments.folder, arguments.half)


if __name__ == "__main__":
    main()
