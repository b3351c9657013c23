"""Checks that a MIDI file strikes the notes of its score, and no others.

Notation that is read from MIDI is a guess, so it proves nothing. This compares attacks instead, in two steps: every
written note is in the performance, and the file has that performance's keys at its times.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator
from io import BytesIO

import mido

from cnconvert.analysis.ties import sounds
from cnconvert.diagnostics import Log
from cnconvert.losses import place_of
from cnconvert.model import ControlKind, Score
from cnconvert.model.pitch import pitch_name
from cnconvert.model.walk import bar_index
from cnconvert.options import Options
from cnconvert.performance.perform import Performance, perform
from cnconvert.performance.practice import for_practice
from cnconvert.performance.replay import with_takes

_SLACK = 0.02  # quarters
_HIGHEST_KEY = 127
Attack = tuple[float, int]  # its time in quarters, and its key


def verify_midi(score: Score, data: bytes, options: Options, log: Log) -> None:
    performance = perform(score, options, Log())
    _check_written_notes(performance, log)
    performance = for_practice(with_takes(performance, Log()), options)
    wanted, found = list(_played(performance)), list(_attacks(data))
    for time, key in _unanswered(wanted, found):
        log.tally("verify-note", f"read back, the output lacks {pitch_name(key)}", performance.place(time))
    for time, key in _unanswered(found, wanted):
        log.tally("verify-note", f"read back, the output adds {pitch_name(key)}", performance.place(time))


def _check_written_notes(performance: Performance, log: Log) -> None:
    played = Counter((note.movement, note.tick, note.pitch) for part in performance.parts for note in part.notes)
    for passage in performance.passages:
        bars = passage.played.bars
        for part in passage.played.parts:
            for sound in sounds(part):
                if sound.note.silent:
                    continue
                index = bar_index(bars, sound.onset)
                tick = passage.written.bars[passage.order[index]].start + sound.onset - bars[index].start
                played[passage.index, tick, sound.note.pitch] -= 1
                if played[passage.index, tick, sound.note.pitch] < 0:
                    message = f"read back, the output lacks {pitch_name(sound.note.pitch)}"
                    log.tally("verify-note", message, place_of(passage.written, tick, part))


def _played(performance: Performance) -> Iterator[Attack]:
    for part in performance.parts:
        if part.replay:
            yield from ((start, _in_range(key)) for start, _, key, _ in part.replay.notes)
            continue
        yield from ((note.start, _in_range(note.pitch)) for note in part.notes)
        yield from (
            (control.time, control.number) for control in part.controls if control.kind is ControlKind.KEYSWITCH
        )


def _in_range(key: int) -> int:
    """The writer reports a note that it moves by octaves."""
    return key % 12 if key < 0 else min(key, _HIGHEST_KEY - (_HIGHEST_KEY - key) % 12)


def _attacks(data: bytes) -> Iterator[Attack]:
    file = mido.MidiFile(file=BytesIO(data))
    for track in file.tracks:
        tick = 0
        for message in track:
            tick += message.time
            if message.type == "note_on" and message.velocity:
                yield tick / file.ticks_per_beat, message.note


def _unanswered(attacks: list[Attack], others: list[Attack]) -> Iterator[Attack]:
    """One may answer several, since voices in unison strike a key once."""
    times: defaultdict[int, list[float]] = defaultdict(list)
    for time, key in sorted(others):
        times[key].append(time)
    for time, key in sorted(attacks):
        index = bisect_left(times[key], time - _SLACK)
        if index == len(times[key]) or times[key][index] > time + _SLACK:
            yield time, key
