"""A person's playing: uneven in time, touch and length."""

import random

import pytest

from cnconvert.model import Mark, Pedal
from tests.midi_reading.files import Q, control, events, line, midi, notes, written
from tests.support import read


def by_hand(score, seed=0, error=14, holds=(0.6, 1.15)):
    """The notes of a chord are late or early together, and a little apart."""
    chance, lateness = random.Random(seed), {}
    for start in sorted({start for start, _, _ in score}):
        lateness[start] = chance.gauss(0, error)
    return [
        (
            max(0, round(start + lateness[start] + chance.gauss(0, 6))),
            round(length * chance.uniform(*holds)),
            pitch,
            chance.randint(45, 85),
        )
        for start, length, pitch in score
    ]


def transcribed(played, *others):
    return read(midi([*others, *notes(played)]), beat="file")[0].movements[0]


def chords(starts, length, pitches):
    return [(start, length, pitch) for start in starts for pitch in pitches]


@pytest.mark.parametrize("seed", range(3))
def test_a_tune_with_chords_comes_back_in_its_plain_values(seed):
    tune = line([Q, 240, 240, 120, 120, 120, 120, 160, 160, 160] * 8, pitches=[72, 76, 79, 84, 81, 77, 74])
    score = sorted(tune + chords(range(0, 32 * Q, 2 * Q), 2 * Q, [43, 48, 52]))
    movement = transcribed(by_hand(score, seed, 9, holds=(0.75, 1.1)))
    assert written(movement)[:-1] == score[:-1]
    assert [(voice.staff, len(voice.events)) for voice in movement.parts[0].voices] == [(0, 80), (1, 16)]


def test_a_held_bass_is_a_second_voice():
    bass = chords(range(0, 16 * Q, 4 * Q), 4 * Q, [48])
    above = [note for note in line([Q] * 16, pitches=[0, 52, 55, 57]) if note[2]]
    movement = transcribed(by_hand(bass + above, holds=(0.9, 1.0)))
    assert written(movement) == sorted(bass + above)
    assert [len(voice.events) for voice in movement.parts[0].voices] == [12, 4]


def test_short_notes_are_staccato_and_a_silence_is_a_rest():
    score = line([Q] * 8) + line([Q] * 8, start=12 * Q)
    movement = transcribed(by_hand(score, holds=(0.12, 0.25)))
    assert written(movement) == score
    assert {event.marks for event in events(movement)} == {(Mark.STACCATO,)}


def test_a_late_pedal_is_written_under_its_bass():
    score = line([240] * 32, pitches=[36, 43, 48, 52, 55, 52, 48, 43])
    pedal = [control(4 * Q * bar + at, 64, value) for bar in range(4) for at, value in ((290, 127), (1700, 0))]
    movement = transcribed(by_hand(score), *pedal)
    marks = [(found.onset, found.end) for found in movement.parts[0].directions if isinstance(found, Pedal)]
    assert marks[:3] == [(bar.start, bar.end) for bar in movement.bars[:3]]


def test_no_note_of_wild_playing_is_lost():
    for seed in range(25):
        chance = random.Random(seed)
        keys = chance.sample(range(21, 108), 60)
        score = [(60 * chance.randrange(chance.choice([20, 200])), chance.randint(1, 1500), key) for key in keys]
        movement = transcribed(by_hand(score, seed))
        pieces = [piece for event in events(movement) for piece in (*event.graces, event)]
        assert sorted(note.pitch for piece in pieces for note in piece.notes if not note.tie_stop) == sorted(keys)


def test_a_stray_note_among_quantised_ones_gets_a_plain_place_and_a_true_quintuplet_stays():
    score = line([240] * 32 + [96] * 5 + [240] * 6)
    chance = random.Random(0)
    played = [
        (start - 48 * (start == 720), length - chance.randrange(40), pitch, chance.randint(45, 85))
        for start, length, pitch in score
    ]
    assert [start for start, _, _ in written(transcribed(played))] == [start for start, _, _ in score]
