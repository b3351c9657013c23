import random

import pytest

from cnconvert import Severity
from cnconvert.model import Mark
from cnconvert.model.walk import part_events
from tests.midi_reading.files import Q, events, line, loosened, midi, notes, transcribed, written
from tests.support import read

FRAME = [(0, Q, 60), (3 * Q, Q, 60), *line([Q] * 4, start=4 * Q)]


def marked(movement):
    return [(event.notes[0].pitch, *event.marks) for event in events(movement) if event.marks]


def graces(movement):
    return [[one.notes[0].pitch for one in (*event.graces, event)] for event in events(movement) if event.graces]


@pytest.mark.parametrize("pitches", [[67, 69], [68, 67]])
@pytest.mark.parametrize("step", [60, 48, 40, 30, 960 / 14])
@pytest.mark.parametrize("gate", [1, 0.8])
def test_trill(pitches, step, gate):
    trill = line([step] * round(960 / step), gate, Q, pitches)
    score, (found,) = read(midi(notes(FRAME + trill)))
    movement = score.movements[0]
    assert written(movement) == sorted([*FRAME, (Q, 2 * Q, 67)])
    assert marked(movement) == [(67, Mark.TRILL)]
    assert events(movement)[1].neighbour == max(pitches) - 67
    assert (found.severity, found.code, found.count) == (Severity.NOTE, "ornament", len(trill) - 1)


def test_a_loosely_played_trill():
    movement = transcribed(loosened(FRAME + line([80] * 12, 1, Q, [67, 69]), 8))
    assert written(movement) == sorted([*FRAME, (Q, 2 * Q, 67)])


def test_alternating_sixteenths_are_notes():
    played = sorted(FRAME + line([120] * 8, 1, Q, [67, 69]))
    assert written(transcribed(played)) == played


@pytest.mark.parametrize(
    ("pitches", "mark"),
    [([67, 69, 67], Mark.UPPER_MORDENT), ([67, 66, 67], Mark.LOWER_MORDENT), ([69, 67, 66, 67], Mark.TURN)],
)
def test_mordents_and_turns(pitches, mark):
    quick = [50] * (len(pitches) - 1)
    movement = transcribed(FRAME + line([*quick, 2 * Q - sum(quick)], 1, Q, pitches))
    assert written(movement) == sorted([*FRAME, (Q, 2 * Q, 67)])
    assert marked(movement) == [(67, mark)]


@pytest.mark.parametrize("length", [20, 30, 40, 50, 60])
@pytest.mark.parametrize("on_the_beat", [True, False])
def test_grace_note(length, on_the_beat):
    start = Q if on_the_beat else Q - length
    movement = transcribed([*FRAME, (start, length, 65), (start + length, 3 * Q - start - length, 64)])
    assert written(movement) == sorted([*FRAME, (Q, 2 * Q, 64)])
    assert graces(movement) == [[65, 64]]


def test_grace_notes_that_take_time_from_the_note_before():
    movement = transcribed([(0, 410, 60), (410, 35, 62), (445, 35, 64), (Q, 2 * Q, 65), *FRAME[1:]])
    assert written(movement) == sorted([*FRAME, (Q, 2 * Q, 65)])
    assert graces(movement) == [[62, 64, 65]]


def test_dotted_thirty_seconds_are_notes():
    played = line([180, 60, 180, 60, 420, 60, 960])
    assert written(transcribed(played)) == played


@pytest.mark.parametrize("step", [10, 20, 30, 63])
@pytest.mark.parametrize(("pitches", "mark"), [([60, 64, 67, 72], Mark.ROLL), ([72, 67, 64, 60], Mark.ROLL_DOWN)])
def test_rolled_chord(step, pitches, mark):
    movement = transcribed(FRAME + [(Q + step * at, 2 * Q - step * at, pitch) for at, pitch in enumerate(pitches)])
    assert written(movement) == sorted(FRAME + [(Q, 2 * Q, pitch) for pitch in pitches])
    assert marked(movement) == [(60, mark)]


@pytest.mark.parametrize("step", [15, 25, 40])
def test_nothing_but_rolled_chords(step):
    chords = [(bar * 4 * Q, at, pitch) for bar in range(4) for at, pitch in enumerate([55, 60, 64, 67])]
    movement = transcribed([(start + step * at, 1800 - step * at, pitch) for start, at, pitch in chords])
    assert written(movement) == [(start, 4 * Q, pitch) for start, _, pitch in chords]
    assert marked(movement) == [(55, Mark.ROLL)] * 4


def test_a_tangle_of_quick_notes_ends_and_loses_none():
    chance = random.Random(0)
    for _ in range(60):
        played = [
            (chance.randrange(960), chance.choice([20, 40, 60, 90, 300]), 60 + chance.randrange(5)) for _ in range(24)
        ]
        score, diagnostics = read(midi(notes(line([Q] * 60, start=4 * Q) + played)))
        kept = sum(not note.tie_stop for event in part_events(score.movements[0].parts[0]) for note in event.notes)
        assert kept + sum(found.count for found in diagnostics if found.code == "ornament") == 84
