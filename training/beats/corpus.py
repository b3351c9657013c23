"""The freely licensed music that the network learns from, as passages in one meter with times in beats."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cache
from itertools import filterfalse, groupby
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pretty_midi

import cnconvert
from benchmarks.beat_data import annotated_beats, is_held_out
from cnconvert.analysis.ties import sounds
from cnconvert.model import Bar, Mark, Movement

_FEWEST_BARS = 6
_EARLY = 0.1  # beats by which a played note may come before its bar
_SIGNS = {
    Mark.STACCATO: "short",
    Mark.STACCATISSIMO: "short",
    Mark.ACCENT: "accent",
    Mark.TRILL: "trill",
    Mark.ROLL: "roll",
    Mark.FERMATA: "pause",
}


class Role(IntEnum):
    TUNE = 0
    RIGHT = 1
    LEFT = 2
    DRUM = 3


class Note(NamedTuple):
    onset: float  # beats from a bar line
    length: float
    pitch: int
    role: Role
    sign: str = ""
    velocity: int = 0  # if it was played


@dataclass(frozen=True, eq=False)
class Passage:
    notes: list[Note]  # by onset
    beats_in_bar: int
    compound: bool = False
    period: float = 0.0  # seconds in a beat, if it was played
    pedals: tuple[tuple[float, float], ...] = ()

    @property
    def bars(self) -> int:
        return int(self.notes[-1].onset // self.beats_in_bar) + 1

    def notes_of(self, first_bar: int, bars: int) -> list[Note]:
        start, end = (bar * self.beats_in_bar - _EARLY for bar in (first_bar, first_bar + bars))
        return self.notes[bisect_left(self.notes, (start,)) : bisect_left(self.notes, (end,))]


@cache
def recounted(passage: Passage, old_beats: float, beats_in_bar: int, compound: bool) -> Passage:
    """The same music, with a beat that is `old_beats` long."""
    notes = passage.notes
    if old_beats != 1:
        notes = [Note(round(note.onset / old_beats, 6), note.length / old_beats, *note[2:]) for note in notes]
    return replace(passage, notes=notes, beats_in_bar=beats_in_bar, compound=compound)


def songs(data: Path) -> list[Passage]:
    paths = sorted([*filterfalse(is_held_out, data.glob("songs/*.mxl")), *data.glob("more-songs/*.mxl")])
    return [passage for path in paths for movement in cnconvert.read(path).movements for passage in _passages(movement)]


def _passages(movement: Movement) -> Iterator[Passage]:
    notes = sorted(_written_notes(movement))
    for (meter, _), run in groupby(movement.bars, key=lambda bar: (bar.meter, _bar_phase(bar, movement))):
        bars = list(run)
        if not meter or len(bars) < _FEWEST_BARS or meter.beats not in (2, 3, 4, 6, 9, 12):
            continue
        count, full = meter.beats // 3 if meter.beats > 4 else meter.beats, meter.ticks(movement.resolution)
        origin, beat = bars[0].start if bars[0].length >= full else bars[0].end - full, full / count
        inside = [note for note in notes if bars[0].start <= note.onset < bars[-1].end]
        if len(inside) > 4 * len(bars):
            in_beats = [Note((note.onset - origin) / beat, note.length / beat, *note[2:]) for note in inside]
            yield Passage(in_beats, count, meter.beats > 4)


def _bar_phase(bar: Bar, movement: Movement) -> int:
    """The same for all bars whose lines are a whole number of bars apart. A pickup goes with what follows."""
    return bar.end % bar.meter.ticks(movement.resolution) if bar.meter else 0


def _written_notes(movement: Movement) -> Iterator[Note]:
    for part in movement.parts:
        for held in sounds(part):
            role = Role.TUNE if part.staves == 1 else Role.LEFT if part.voices[held.voice].staff else Role.RIGHT
            sign = next((_SIGNS[mark] for mark in held.event.marks if mark in _SIGNS), "")
            if not held.note.hidden:
                yield Note(held.onset, held.length, held.note.pitch, role, "grace" if held.event.graces else sign)


def pop(data: Path) -> list[Passage]:
    return [part for path in sorted(data.glob("pop/*.mid")) if not is_held_out(path) for part in pop_passages(path)]


def pop_passages(path: Path) -> Iterator[Passage]:
    """Each run of bars of one length."""
    midi = pretty_midi.PrettyMIDI(str(path))
    seconds, is_first = annotated_beats(path)
    lines = np.flatnonzero(is_first)
    notes, pedals = _played(midi, np.array(seconds))
    for count, run in groupby(range(len(lines) - 1), key=lambda bar: int(lines[bar + 1] - lines[bar])):
        bars = list(run)
        start, end = int(lines[bars[0]]), int(lines[bars[-1] + 1])
        inside = [note._replace(onset=note.onset - start) for note in notes if start <= note.onset + _EARLY < end]
        if count in (3, 4, 6) and len(bars) >= _FEWEST_BARS and len(inside) > 4 * len(bars):
            presses = tuple((down - start, up - start) for down, up in pedals if start <= down < end)
            period = (seconds[end] - seconds[start]) / (end - start)
            yield Passage(inside, 3 if count == 6 else count, False, period, presses)


def grooves(data: Path) -> list[Passage]:
    """Drummers who played to their files' click, in 4/4."""
    passages = []
    for path in sorted(data.glob("band/groove-*.mid")):
        midi = pretty_midi.PrettyMIDI(str(path))
        beats = midi.get_beats()
        passages.append(Passage(_played(midi, beats)[0], 4, period=beats[1] - beats[0]))
    return passages


def _played(midi: pretty_midi.PrettyMIDI, beats: np.ndarray) -> tuple[list[Note], list[tuple[float, float]]]:
    """The notes and the pedal, in beats, with no steady lag behind them."""
    places = np.arange(len(beats))
    starts = np.interp([note.start for track in midi.instruments for note in track.notes], beats, places)
    places = places - np.angle(np.exp(8j * np.pi * starts).mean()) / (8 * np.pi)
    notes, pedals = [], []
    for track in midi.instruments:
        role = Role.DRUM if track.is_drum else Role.TUNE if track.name == "MELODY" else Role.RIGHT
        for note in track.notes:
            start, end = np.interp([note.start, note.end], beats, places).tolist()
            if beats[0] - 0.05 < note.start < beats[-1]:
                notes.append(Note(start, end - start, note.pitch, role, "", note.velocity))
        down = None
        for change in (change for change in track.control_changes if change.number == 64):
            if change.value >= 64 and down is None:
                down = change.time
            elif change.value < 64 and down is not None:
                pedals.append(tuple(np.interp([down, change.time], beats, places).tolist()))
                down = None
    return sorted(notes), sorted(pedals)
