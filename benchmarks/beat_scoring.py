"""Whether the notes that were played on beats are written on beats, found with no help from cnconvert."""

from collections import defaultdict
from functools import lru_cache
from pathlib import Path

import mido
import numpy as np

from benchmarks.beat_data import annotated_beats
from benchmarks.scoring import ScoredNote, musicxml_notes, musicxml_root

_ON_BEAT = 0.07  # seconds
_SLACK = 0.005  # beats
_DRUMS = 9  # their channel


@lru_cache(maxsize=1)
def played_notes(midi: Path) -> list[tuple[float, int]]:
    """The second and key of each."""
    messages = list(mido.MidiFile(midi, clip=True))
    timed = zip(np.cumsum([message.time for message in messages]).tolist(), messages, strict=True)
    return [(at, one.note) for at, one in timed if one.type == "note_on" and one.velocity and one.channel != _DRUMS]


def beat_scores(midi: Path, musicxml: bytes | str) -> tuple[float, float]:
    """F1 over notes, for beats and for first beats."""
    played, written = played_notes(midi), musicxml_notes(musicxml)
    beat_lengths, lacking = _bars(musicxml)
    pairs = _paired(played, written)
    seconds = np.array([second for second, _ in pairs])
    places = np.array([(note.offset + lacking * (not note.bar)) / beat_lengths[note.bar] for _, note in pairs])
    beats, is_first = map(np.array, annotated_beats(midi))
    starts = np.array([second for second, _ in played])

    def f1(marks: np.ndarray, is_written_so: np.ndarray) -> float:
        def count_near(times: np.ndarray) -> int:
            return int((marks.searchsorted(times - _ON_BEAT) < marks.searchsorted(times + _ON_BEAT, "right")).sum())

        return 2 * count_near(seconds[is_written_so]) / max(1, int(is_written_so.sum()) + count_near(starts))

    return f1(beats, abs(places - places.round()) < _SLACK), f1(beats[is_first], places < _SLACK)


def written_meters(musicxml: bytes | str) -> list[str]:
    """Each time signature of the first part."""
    times = musicxml_root(musicxml).find("part").iterfind("measure/attributes/time")
    return [f"{time.findtext('beats')}/{time.findtext('beat-type')}" for time in times]


def has_right_first_line(midi: Path, musicxml: bytes | str) -> bool:
    """Whether the first note that is written on a bar line was played on one."""
    played, lacking = played_notes(midi), _bars(musicxml)[1]
    pairs = _paired(played, musicxml_notes(musicxml))
    on_lines = [second for second, note in pairs if note.offset + lacking * (not note.bar) < _SLACK]
    beats, is_first = map(np.array, annotated_beats(midi))
    return bool(on_lines) and bool(abs(beats[is_first] - min(on_lines)).min() < 2 * _ON_BEAT)


def _bars(musicxml: bytes | str) -> tuple[list[float], float]:
    """The quarters in each bar's beat, and those that a pickup lacks."""
    measures = musicxml_root(musicxml).find("part").findall("measure")
    meters = [(4, 4)]
    for measure in measures:
        time = measure.find("attributes/time")
        meters.append(meters[-1] if time is None else (int(time.findtext("beats")), int(time.findtext("beat-type"))))
    steps = [
        float(child.findtext("duration") or 0) * (-1 if child.tag == "backup" else child.find("chord") is None)
        for child in measures[0].iterchildren("note", "backup", "forward")
    ]
    filled = np.cumsum([0, *steps]).max() / float(measures[0].findtext("attributes/divisions"))
    lacking = max(0.0, 4 * meters[1][0] / meters[1][1] - filled) if filled else 0.0
    return [(12 if count > 3 and count % 3 == 0 else 4) / unit for count, unit in meters[1:]], lacking


def _paired(played: list[tuple[float, int]], written: list[ScoredNote]) -> list[tuple[float, ScoredNote]]:
    """Each key's notes pair in order. Where some are missing, the other keys show which."""
    seconds, notes = defaultdict(list), defaultdict(list)
    for second, key in played:
        seconds[key].append(second)
    for note in written:
        notes[round(note.pitch)].append(note)
    whole = {key for key in notes if len(notes[key]) == len(seconds[key])}
    pairs = [pair for key in sorted(whole) for pair in zip(seconds[key], notes[key], strict=True)]
    # The two lists as wholes give a rough clock, even if no key has all its notes.
    rough = np.interp(np.linspace(0, 1, len(written)), np.linspace(0, 1, len(played)), [at for at, _ in played])
    clock = [(note.onset, second) for second, note in pairs] if 5 * len(pairs) > len(written) else None
    onsets, times = np.array(sorted(clock or zip([note.onset for note in written], rough, strict=True))).T
    for key in sorted(notes.keys() - whole):
        expected = np.interp([note.onset for note in notes[key]], onsets, times)
        pairs += [(seconds[key][one], notes[key][other]) for one, other in _aligned(np.array(seconds[key]), expected)]
    return pairs


def _aligned(times: np.ndarray, expected: np.ndarray) -> list[tuple[int, int]]:
    """The indexes, rising in both, that pair each time with a near one."""
    totals = np.zeros((len(expected) + 1, len(times) + 1))
    for row, time in enumerate(expected, 1):
        paired = totals[row - 1, :-1] + 1 / (1 + abs(times - time))
        totals[row, 1:] = np.maximum.accumulate(np.maximum(paired, totals[row - 1, 1:]))
    pairs, row, column = [], len(expected), len(times)
    while row and column:
        if totals[row, column] == totals[row, column - 1]:
            column -= 1
        elif totals[row, column] == totals[row - 1, column]:
            row -= 1
        else:
            row, column = row - 1, column - 1
            pairs.append((column, row))
    return pairs
