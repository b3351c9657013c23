"""A lane as the text of its measures. Its pitches are quarter tones above the tonic."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby

from cnconvert.model import Mark
from cnconvert.notations import hnn
from cnconvert.notations.hnn import Signature
from cnconvert.writers.hnn.timing import Timing
from cnconvert.writers.lanes import ChordOrRest, Lane, with_rests

_OCTAVE = 24
_SHORTEST_OCTAVE_SPAN = 3
_DOTTED = {steps * 3 // 2: letter + "." for letter, steps in hnn.LETTERS.items()}


def measure_texts(lane: Lane, timing: Timing) -> list[str]:
    measures = []
    in_force = None
    held = False
    for index, meter in enumerate(timing.meters):
        chords = list(with_rests(lane.get(index, ()), timing.ends[index]))
        slot = timing.slot(index, (chord.length for chord in chords))
        signature = Signature(meter.beats, meter.unit, meter.ticks(timing.quarter) // slot if slot else meter.beats)
        stated = in_force is None or signature[:2] != in_force[:2] or (slot and signature != in_force)
        in_force = signature if stated else in_force
        measures.append((str(signature) if stated else "") + ",".join(_events(chords, held, slot or 0, timing)))
        held = chords[-1].tied
    return measures


def _events(chords: Sequence[ChordOrRest], held: bool, slot: int, timing: Timing) -> list[str]:
    events: list[str] = []
    struck: list[tuple[int, ChordOrRest]] = []  # each with the index of its event
    for chord in chords:
        first, *further = _values(chord, slot, timing)
        if chord.pitches and not held:
            struck.append((len(events), chord))
        staccato = chord.pitches and chord.event and Mark.STACCATO in chord.event.marks
        events.append(
            (hnn.SUSTAIN if held else "" if chord.pitches else hnn.REST) + first + (hnn.STACCATO if staccato else "")
        )
        events += [(hnn.SUSTAIN if chord.pitches else hnn.REST) + value for value in further]
        held = chord.tied
    _add_pitches(events, struck)
    return events


def _add_pitches(events: list[str], struck: list[tuple[int, ChordOrRest]]) -> None:
    """Three or more attacks in one other octave share a chord."""
    for octave, group in groupby(struck, key=lambda entry: _only_octave(entry[1].pitches)):
        run = list(group)
        shared = octave if len(run) >= _SHORTEST_OCTAVE_SPAN else 0
        for index, chord in run:
            events[index] = _sound(chord.pitches, chord.label, shared) + events[index]
        if shared:
            events[run[0][0]] = _marks(shared) + events[run[0][0]]
            events[run[-1][0]] += _marks(shared)


def _only_octave(pitches: tuple[int, ...]) -> int:
    return pitches[0] // _OCTAVE if pitches[0] // _OCTAVE == pitches[-1] // _OCTAVE else 0


def _marks(octaves: int) -> str:
    return hnn.UP * octaves + hnn.DOWN * -octaves


@lru_cache(maxsize=4096)
def _sound(pitches: tuple[int, ...], quality: str, octaves: int) -> str:
    numbers = [
        f"{pitch % _OCTAVE // 2}{hnn.QUARTER_TONE * (pitch % 2)}{_marks(pitch // _OCTAVE - octaves)}"
        for pitch in pitches
    ]
    return numbers[0] + quality if quality or len(numbers) == 1 else f"({','.join(numbers)})"


def _values(chord: ChordOrRest, slot: int, timing: Timing) -> list[str]:
    """The letters of each event that the chord takes; none for one slot."""
    length, slots = chord.length, 0
    while length and not timing.has_letters(length):
        length, slots = length - slot, slots + 1
    lettered = [_letters(length // timing.step)] if length else []
    return [""] * slots + lettered if chord.onset % timing.step else lettered + [""] * slots


@lru_cache(maxsize=256)
def _letters(steps: int) -> str:
    if steps in _DOTTED:
        return _DOTTED[steps]
    ending = _DOTTED[3] if steps % 2 else ""
    steps -= 3 * (steps % 2)
    text = ""
    for letter, length in hnn.LETTERS.items():
        times, steps = divmod(steps, length)
        text += letter * times
    return text + ending
