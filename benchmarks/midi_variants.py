"""MIDI files made harder: with loose timing, with no key signature, or with everything on one track."""

import random
from collections import defaultdict, deque
from collections.abc import Iterable
from io import BytesIO

import mido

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


def of_notes(notes: list[ScoredNote]) -> bytes:
    """One track and channel that plays every note for its full length."""
    timed = [
        (round((note.onset + note.length) * _QUARTER), mido.Message("note_off", note=int(note.pitch))) for note in notes
    ]
    by_pitch = sorted(notes, key=lambda note: note.pitch)  # so that the order tells nothing of the voices
    timed += [(round(note.onset * _QUARTER), mido.Message("note_on", note=int(note.pitch))) for note in by_pitch]
    return _save([timed], _QUARTER)
