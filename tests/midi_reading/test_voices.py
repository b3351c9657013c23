"""Chords, voices, hands and parts."""

import random

from tests.midi_reading.files import Q, codes, events, line, meta, midi, notes, program, transcribed, written
from tests.support import notes_of, read

CHORALE = [
    line([Q, Q, Q, Q, 2 * Q], pitches=[72, 74, 76, 74, 72]),
    line([Q, 240, 240, Q, Q, 2 * Q], pitches=[64, 67, 65, 64, 67, 67]),
    line([2 * Q, 240, 240, Q, 2 * Q], pitches=[55, 57, 60, 59, 64]),
    line([Q, Q, Q, Q, 2 * Q], pitches=[48, 47, 45, 43, 48]),
]


def pitches(part):
    return [(voice.staff, [[note.pitch for note in event.notes] for event in voice.events]) for voice in part.voices]


def test_a_held_note_under_a_melody_is_the_second_voice():
    part = transcribed([(0, 4 * Q, 60), *line([Q] * 4, 1, 0, [64, 65, 67, 69])]).parts[0]
    assert pitches(part) == [(0, [[64], [65], [67], [69]]), (0, [[60]])]


def test_two_hands_on_one_track():
    right = line([240] * 8, 0.9, 0, [72, 67, 64, 62, 59, 62, 67, 71])
    left = [(0, 864, pitch) for pitch in (48, 52, 55)] + [(960, 864, pitch) for pitch in (43, 50)]
    part = transcribed(right + left).parts[0]
    assert pitches(part) == [(0, [[pitch] for _, _, pitch in right]), (1, [[48, 52, 55], [43, 50]])]


def test_a_wide_melody_stays_on_one_staff():
    part = transcribed(line([240] * 16, 1.05, 0, [43, 50, 55, 59, 62, 67, 74, 79])).parts[0]
    assert (part.staves, len(part.voices)) == (1, 1)


def test_a_guitar_has_one_staff():
    assert transcribed([(0, Q, pitch) for pitch in (40, 47, 52, 56, 59, 64)], program(0, 24)).parts[0].staves == 1


def test_voices_gives_single_lines():
    part = transcribed([note for voice in CHORALE for note in voice], voices=4).parts[0]
    found = [
        [note.pitch for event in voice.events for note in event.notes if not note.tie_stop] for voice in part.voices
    ]
    assert found == [[pitch for _, _, pitch in voice] for voice in CHORALE]
    assert [voice.staff for voice in part.voices] == [0, 0, 1, 1]


def test_too_few_voices_lose_nothing_and_warn():
    played = sorted(note for voice in CHORALE for note in voice)
    score, diagnostics = read(midi(notes(played)), voices=2)
    assert written(score.movements[0]) == played
    assert len(score.movements[0].parts[0].voices) == 2
    assert codes(diagnostics) == ["voices"]


def test_many_held_notes_fit_in_four_voices():
    played = [(120 * index, 1920 - 120 * index, 60 + index) for index in range(12)]
    movement = transcribed(played, program(0, 48))
    assert written(movement) == played
    assert len(movement.parts[0].voices) == 4


def test_no_note_of_a_random_texture_is_lost():
    chance = random.Random(0)
    for _ in range(40):
        keys = chance.sample(range(30, 100), 30)
        played = [(120 * chance.randrange(40), 120 * chance.randint(1, 12), pitch) for pitch in keys]
        score, _ = read(midi(notes(played)), voices=chance.choice([None, 3]))
        assert sorted(pitch for _, _, pitch in notes_of(score)) == sorted(keys)


def test_tracks_on_one_channel_are_the_hands_of_one_piano():
    (part,) = read(midi(notes(CHORALE[0]), notes(CHORALE[3])))[0].movements[0].parts
    assert (part.name, [voice.staff for voice in part.voices]) == ("Piano", [0, 1])


def test_tracks_named_for_hands_are_one_piano():
    left, right = [meta(0, 3, b"Piano left"), *notes(CHORALE[3], 1)], [meta(0, 3, b"Piano right"), *notes(CHORALE[0])]
    (part,) = read(midi(left, right))[0].movements[0].parts
    assert (part.name, part.voices[0].events[0].notes[0].pitch, part.staves) == ("Piano", 72, 2)


def test_named_tracks_are_parts():
    names = ["Soprano", "Alto", "Tenor", "Bass"]
    tracks = ([meta(0, 3, name.encode()), *notes(voice)] for name, voice in zip(names, CHORALE, strict=True))
    assert [part.name for part in read(midi(*tracks))[0].movements[0].parts] == names


def test_drums_last_to_the_next_stroke():
    hats, kicks = line([240] * 8, 0.05, 0, [42]), line([960] * 2, 0.01, 0, [36])
    movement = read(midi(notes(hats + kicks, 9)))[0].movements[0]
    assert written(movement) == sorted([*line([240] * 8, 1, 0, [42]), (0, Q, 36), (960, Q, 36)])
    assert all(note.unpitched for event in events(movement) for note in event.notes)
    assert not any(event.marks for event in events(movement))
