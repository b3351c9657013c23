"""A person's playing: uneven in time, touch and length."""

import random

import pytest

from cnconvert.model import Dynamic, Mark, Pedal, Words
from tests.midi_reading.files import Q, codes, control, events, line, midi, notes, written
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


def test_steady_pedalling_is_written_once():
    score = line([240] * 8 * 18, pitches=[36, 43, 48, 52, 55, 52, 48, 43])
    pedal = [control(4 * Q * bar + at, 64, value) for bar in range(10) for at, value in ((90, 127), (1900, 0))]
    data = midi([*pedal, *notes(by_hand(score))])

    def marks(**options):
        found, diagnostics = read(data, beat="file", **options)
        directions = found.movements[0].parts[0].directions
        words = [mark.text for mark in directions if isinstance(mark, Words)]
        return words, sum(isinstance(mark, Pedal) for mark in directions), "pedal" in codes(diagnostics)

    assert marks() == (["con Ped.", "senza Ped."], 0, True)
    assert marks(every_pedal=True) == ([], 10, False)


@pytest.mark.parametrize("keyboard", [0, 25], ids=["a concert grand", "a loud keyboard"])
def test_a_pianists_soft_theme_is_not_marked_loud(keyboard):
    chance = random.Random(0)
    played = [
        (start, length, pitch, keyboard + (60 if start < 32 * Q else 88) + chance.randint(-6, 6))
        for start, length, pitch, _ in by_hand(line([Q] * 64))
    ]
    marks = [mark.mark for mark in transcribed(played).parts[0].directions if isinstance(mark, Dynamic)]
    assert len(marks) == 2
    assert marks[0] in ("p", "mp")
    assert marks[1] in ("f", "ff")


def test_an_early_bass_stays_with_its_chord():
    score = sorted([*line([Q] * 32, pitches=[72, 76, 79, 76]), *chords(range(0, 32 * Q, 4 * Q), 4 * Q, [48])])
    played = [
        (start - 65 * (pitch == 48 and 7 * Q < start < 17 * Q), length, pitch, velocity)
        for start, length, pitch, velocity in by_hand(score, error=3)
    ]
    movement = transcribed(played)
    assert {event.onset % movement.resolution for event in events(movement)} == {0}


def test_a_grace_note_may_be_held_into_a_long_host():
    played = by_hand(line([2 * Q] * 12, pitches=[72, 76, 79]), error=3, holds=(0.85, 1))
    host = played[6]
    movement = transcribed([*played, (host[0] - 36, 190, host[2] + 2, 60)])
    graced = [event for event in events(movement) if event.graces]
    assert [(event.graces[0].notes[0].pitch, len(event.notes)) for event in graced] == [(74, 1)]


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
