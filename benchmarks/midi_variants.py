"""MIDI files made harder: with loose timing, with no key signature, or with everything on one track."""

import random
import re
from collections import defaultdict, deque
from collections.abc import Iterable
from io import BytesIO
from itertools import accumulate, pairwise
from pathlib import Path

import mido
import numpy as np

from benchmarks.scoring import ScoredNote

JITTER_SECONDS = 0.015
_QUARTER = 480
Timed = list[tuple[int, mido.Message]]


def _load(data: bytes) -> tuple[mido.MidiFile, list[Timed]]:
    file = mido.MidiFile(file=BytesIO(data), clip=True)
    tracks = []
    for track in file.tracks:
        tick = 0
        tracks.append([(tick := tick + message.time, message) for message in track])
    return file, tracks


def _save(tracks: Iterable[Timed], quarter: int) -> bytes:
    file = mido.MidiFile(ticks_per_beat=quarter)
    for timed in tracks:
        track, now = file.add_track(), 0
        for tick, message in sorted(timed, key=lambda entry: entry[0]):
            if message.type != "end_of_track":
                track.append(
                    message.copy(skip_checks=True, time=tick - now)
                    if not message.is_meta
                    else message.copy(time=tick - now)
                )
                now = tick
    output = BytesIO()
    file.save(file=output)
    return output.getvalue()


def jittered(data: bytes, seed: int = 0, *, releases: bool = True) -> bytes:
    """Each onset moved by its own normal error, whose standard deviation is 15 ms; its release too, if `releases`."""
    file, tracks = _load(data)
    chance = random.Random(seed)
    tempos = sorted((tick, message.tempo) for track in tracks for tick, message in track if message.type == "set_tempo")
    for track in tracks:
        down: defaultdict[tuple[int, int], deque[tuple[int, int]]] = defaultdict(deque)
        for index, (tick, message) in enumerate(track):
            if message.type == "note_on" and message.velocity:
                tempo = next((tempo for start, tempo in reversed(tempos) if start <= tick), 500_000)
                moved = max(0, tick + mido.second2tick(chance.gauss(0, JITTER_SECONDS), file.ticks_per_beat, tempo))
                track[index] = (moved, message)
                down[message.channel, message.note].append((moved, moved - tick))
            elif message.type in ("note_on", "note_off") and down[message.channel, message.note]:
                onset, error = down[message.channel, message.note].popleft()
                track[index] = (max(tick + error * releases, onset + 1), message)
    return _save(tracks, file.ticks_per_beat)


def without_keys(data: bytes) -> bytes:
    file, tracks = _load(data)
    return _save(([one for one in track if one[1].type != "key_signature"] for track in tracks), file.ticks_per_beat)


def on_one_track(data: bytes) -> bytes:
    file, tracks = _load(data)
    return _save([[one for track in tracks for one in track]], file.ticks_per_beat)


def on_annotated_beats(path: Path) -> bytes:
    """A performance with a tempo for each annotated beat and a meter for each bar, so that it sounds as before."""
    seconds, ticks, meters = _annotated_grid(path.with_suffix(".txt"))
    conductor = [
        (tick, mido.MetaMessage("time_signature", numerator=beats, denominator=unit)) for tick, beats, unit in meters
    ]
    for (start, tick), (end, later) in pairwise(zip(seconds, ticks, strict=True)):
        tempo = min(0xFFFFFF, round(1e6 * (end - start) * _QUARTER / (later - tick)))
        conductor.append((tick, mido.MetaMessage("set_tempo", tempo=tempo)))
    file, tracks = _load(path.read_bytes())
    speeds = sorted((tick, one.tempo) for track in tracks for tick, one in track if one.type == "set_tempo")
    speeds = [(0, 500_000), *speeds, (max(track[-1][0] for track in tracks) + 1, 0)]
    spans = (mido.tick2second(end - tick, file.ticks_per_beat, tempo) for (tick, tempo), (end, _) in pairwise(speeds))
    clock = [tick for tick, _ in speeds], list(accumulate(spans, initial=0.0))
    moved = [conductor]
    for track in tracks:
        kept = [entry for entry in track if entry[1].type not in ("set_tempo", "time_signature")]
        times = np.interp(np.interp([tick for tick, _ in kept], *clock), seconds, ticks)
        moved.append([(round(time), message) for time, (_, message) in zip(times, kept, strict=True)])
    return _save(moved, _QUARTER)


def _annotated_grid(path: Path) -> tuple[list[float], list[int], list[tuple[int, int, int]]]:
    """The seconds and ticks of the beats, from a full first bar to well past the end, and the meters' changes."""
    rows = [line.split() for line in path.read_text().splitlines() if line.strip()]
    seconds = [float(row[0]) for row in rows]
    firsts = [index for index, row in enumerate(rows) if row[2].startswith("db") or row[2] == "1.0"]
    stated = {index: found for index, row in enumerate(rows) if (found := re.search(r"(\d+)/(\d+)", row[2]))}
    bars = [(index, later - index) for index, later in pairwise(firsts)]
    missing = -firsts[0] % bars[0][1] + bars[0][1] * (firsts[0] % bars[0][1] == 0)
    bars = [(-missing, bars[0][1])] * ((firsts[0] + missing) // bars[0][1]) + bars + [(len(rows), bars[-1][1])] * 32
    ticks, meters = [0], []
    for index, count in bars:
        meter = stated[max((at for at in stated if at <= index), default=min(stated))] if stated else (0, 4, 4)
        units, unit = 3 if int(meter[1]) in (6, 9, 12, 24) else 1, int(meter[2])
        if not meters or meters[-1][1:] != (count * units, unit):
            meters.append((ticks[-1], count * units, unit))
        ticks += [ticks[-1] + beat * units * 4 * _QUARTER // unit for beat in range(1, count + 1)]
    before = [seconds[0] - count * (seconds[1] - seconds[0]) for count in range(missing, 0, -1)]
    after = [seconds[-1] + count * (seconds[-1] - seconds[-2]) for count in range(1, len(ticks))]
    return (before + seconds + after)[: len(ticks)], ticks, meters


def of_notes(notes: list[ScoredNote]) -> bytes:
    """One track and channel that plays every note for its full length."""
    timed = [
        (round((note.onset + note.length) * _QUARTER), mido.Message("note_off", note=int(note.pitch))) for note in notes
    ]
    by_pitch = sorted(notes, key=lambda note: note.pitch)  # so that the order tells nothing of the voices
    timed += [(round(note.onset * _QUARTER), mido.Message("note_on", note=int(note.pitch))) for note in by_pitch]
    return _save([timed], _QUARTER)
