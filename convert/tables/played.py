"""Finds which key press of a recording each written note stands for."""

from bisect import bisect_left
from collections import Counter
from typing import NamedTuple

from cnconvert.analysis.takes import bars_seal, part_seal
from cnconvert.analysis.tempo_map import TempoMap
from cnconvert.analysis.time_map import TimeMap
from cnconvert.model import Movement, Note, Part, Take
from cnconvert.model.walk import part_events

_TOGETHER = 0.25  # quarters between a written note and the presses that show how it was transposed
_FURTHEST = 2.0  # quarters between a written note and its press: a long roll or a run of graces takes time
_CANDIDATES = 3  # on each side of a written note
_NOTES_TO_FIND_A_SHIFT = 200


class Press(NamedTuple):
    """A note as the recording has it."""

    quarters: float  # where it falls in the movement
    key: int
    drum: bool
    velocity: int
    onset: float  # seconds from the start of the recording
    length: float


class Pairing(NamedTuple):
    written: dict[int, Press]  # by the `id` of the note
    unwritten: list[Press]  # such as a trill's other notes, at their pitch in the score


def recording_clock(take: Take) -> TempoMap:
    """Its times are the recording's own quarter notes."""
    return TempoMap([(tick / take.resolution, speed) for tick, speed in take.tempos])


def pair_presses(part: Part, movement: Movement) -> Pairing:
    """Pairs notes with presses of their pitch, the nearest pairs first. It is empty if the part was not recorded."""
    if not part.take or not movement.take:
        return Pairing({}, [])
    struck = [
        (event.onset / movement.resolution, note)
        for event in part_events(part)
        for note in event.notes
        if not note.tie_stop
    ]
    presses = _presses(part, movement.take)
    shift = _transposition(struck, presses)
    presses = [press if press.drum else press._replace(key=press.key + shift) for press in presses]
    written, used = _nearest_pairs(struck, presses)
    # Where notes were cut or edited away, their presses are no part of the music.
    is_whole = movement.take.seal == bars_seal(movement) and part.take.seal in (0, part_seal(part))
    return Pairing(written, [press for index, press in enumerate(presses) if is_whole and index not in used])


def _presses(part: Part, take: Take) -> list[Press]:
    assert part.take
    quarters_at, clock = TimeMap(take.anchors), recording_clock(take)
    presses = []
    for channel in part.take.channels:
        for start, stop, key, velocity in channel.notes:
            onset, end = clock.seconds(start / take.resolution), clock.seconds(stop / take.resolution)
            presses.append(Press(quarters_at(start), key, channel.drums, velocity, onset, end - onset))
    return sorted(presses)


def _transposition(struck: list[tuple[float, Note]], presses: list[Press]) -> int:
    times = [press.quarters for press in presses]
    votes = Counter({0: 0})
    for time, note in struck[:_NOTES_TO_FIND_A_SHIFT]:
        together = presses[bisect_left(times, time - _TOGETHER) : bisect_left(times, time + _TOGETHER)]
        votes.update({note.pitch - press.key for press in together if not press.drum})
    return votes.most_common(1)[0][0]


def _nearest_pairs(struck: list[tuple[float, Note]], presses: list[Press]) -> tuple[dict[int, Press], set[int]]:
    """With the indexes of the presses that found a note."""
    by_key: dict[int, list[tuple[float, int]]] = {}
    for index, press in enumerate(presses):
        by_key.setdefault(press.key, []).append((press.quarters, index))
    candidates = []
    for number, (time, note) in enumerate(struck):
        same_key = by_key.get(note.pitch, [])
        middle = bisect_left(same_key, (time, 0))
        nearby = same_key[max(0, middle - _CANDIDATES) : middle + _CANDIDATES]
        candidates += [(abs(played - time), number, index) for played, index in nearby]
    written: dict[int, Press] = {}
    used: set[int] = set()
    for distance, number, index in sorted(candidates):
        note = struck[number][1]
        if distance <= _FURTHEST and id(note) not in written and index not in used:
            written[id(note)] = presses[index]
            used.add(index)
    return written, used
