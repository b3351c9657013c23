"""Keys, tempos, dynamics, pedal, bends and words."""

import random

import pytest

from cnconvert.model import Control, Dynamic, Key, Mark, Mode, Pedal, Syllabic
from tests.midi_reading.files import (
    SCALE,
    Q,
    bend,
    control,
    events,
    key,
    line,
    meta,
    meter,
    midi,
    notes,
    program,
    tempo,
    transcribed,
)
from tests.support import read


def directions(movement, kind):
    return [direction for direction in movement.parts[0].directions if isinstance(direction, kind)]


def dynamics(velocities):
    played = [(*note, velocity) for note, velocity in zip(line([Q] * len(velocities)), velocities, strict=True)]
    movement = transcribed(played)
    return [(found.onset // movement.resolution, found.mark) for found in directions(movement, Dynamic)]


def tempos(speeds, step=Q):
    movement = transcribed(line([Q] * 64), *(tempo(step * index, speed) for index, speed in enumerate(speeds)))
    return [found for bar in movement.bars for found in bar.tempos]


def sung(movement, part=0):
    return [(lyric.text, lyric.syllabic) for event in events(movement, part) for lyric in event.lyrics]


def test_c_major_counts_only_if_the_notes_bear_it_out():
    assert transcribed(line([Q] * 8), key(0, 0)).bars[0].key == Key(0, Mode.MAJOR)
    assert transcribed(line([Q] * 8, pitches=[pitch + 4 for pitch in SCALE]), key(0, 0)).bars[0].key is None
    assert transcribed(line([Q] * 8)).bars[0].key is None


def test_conductor_events_count_on_any_track():
    last = [key(0, -3, True), key(3 * Q, 2), meter(0, 3, 4), tempo(0, 90), meta(3 * Q, 6, b"Chorus")]
    first, second = read(midi([key(0, 0), *notes(line([Q] * 6))], last))[0].movements[0].bars
    assert (first.key, first.meter.beats, first.tempos[0].quarters_per_minute) == (Key(-3, Mode.MINOR), 3, 90)
    assert (second.key.fifths, second.section) == (2, "Chorus")


def test_lasting_tempos_are_kept():
    assert [found.quarters_per_minute for found in tempos([100, 104, 72.5], 8 * Q)] == [100, 104, 72.5]


def test_a_wavering_tempo_is_its_averages():
    chance = random.Random(0)
    found = tempos([speed + chance.uniform(-5, 5) for speed in [100] * 32 + [140] * 32])
    assert [round(mark.quarters_per_minute, -1) for mark in found] == [100, 140]


def test_a_falling_tempo_is_a_ritardando():
    start, slowing = tempos([120] * 48 + list(range(116, 52, -4)))
    assert (start.quarters_per_minute, slowing.text, slowing.ramp.target) == (120, "rit.", 56)


def test_steps_of_velocity_are_dynamics():
    assert dynamics([49] * 6 + [96] * 4 + [33] * 6) == [(0, "p"), (6, "f"), (10, "pp")]
    assert dynamics([100] * 8) == []


@pytest.mark.parametrize("seed", range(4))
def test_uneven_velocities_are_a_few_dynamics(seed):
    chance = random.Random(seed)
    assert dynamics([level + chance.randint(-9, 9) for level in [48] * 32 + [96] * 32]) == [(0, "p"), (32, "f")]


def test_a_crescendo_is_a_few_dynamics():
    assert 3 <= len(dynamics(list(range(40, 104)))) <= 5


def test_one_loud_note_is_an_accent():
    movement = transcribed([(*note, 110 if note[0] == Q else 64) for note in line([Q] * 8)])
    assert [event.marks for event in events(movement)] == [(), (Mark.ACCENT,), *[()] * 6]


def test_the_pedal_is_written_under_its_notes():
    presses = [control(60, 64, 127), control(1930, 64, 0), control(2020, 64, 100), control(3800, 64, 0)]
    movement = transcribed(line([Q] * 8, 0.9), *presses)
    spans = [(found.onset, found.end) for found in directions(movement, Pedal)]
    assert spans == [(0, movement.bars[0].end), (movement.bars[0].end, movement.end)]


def test_bends_are_cents_by_their_range():
    wide = [control(2 * Q, 101, 0), control(2 * Q, 100, 0), control(2 * Q, 6, 12)]
    bends = [bend(0, 2048), bend(Q, -1024), *wide, bend(2 * Q, 2048), bend(3 * Q, 0)]
    found = [event.notes[0] for event in events(transcribed(line([Q] * 4, 0.9, 0, [60]), *bends))]
    assert [(note.pitch, note.cents, note.bend) for note in found] == [
        (60, 50, 0),
        (60, -25, 0),
        (63, 0, 0),
        (60, 0, 0),
    ]


def test_a_bend_during_a_note():
    (event,) = events(transcribed([(0, 2 * Q, 60)], *(bend(Q + 30 * step, 1023 * step) for step in range(9))))
    assert (event.notes[0].pitch, event.notes[0].cents, event.notes[0].bend) == (60, 0, 2)


def test_channels_of_a_track_are_parts_with_their_programs():
    both = [program(0, 73), program(0, 42, 1), program(2 * Q, 71), *notes(line([Q] * 4)), *notes([(0, Q, 48)], 1)]
    movement = read(midi(both, kind=0))[0].movements[0]
    assert [(part.name, part.instrument.program) for part in movement.parts] == [("Flute", 73), ("Cello", 42)]
    assert [found.value for found in directions(movement, Control)] == [71]


@pytest.mark.parametrize("pieces", [["Hap-", "py", "day"], ["Hap", "py ", "day\r"], ["Hap", "py", " day"]])
def test_lyrics(pieces):
    movement = transcribed(line([Q] * 3), *(meta(Q * at, 5, text.encode()) for at, text in enumerate(pieces)))
    assert sung(movement) == [("Hap", Syllabic.BEGIN), ("py", Syllabic.END), ("day", Syllabic.SINGLE)]


def test_karaoke_words_go_to_the_melody():
    tags = [meta(0, 1, text) for text in (b"@KMIDI KARAOKE FILE", b"@LENGL", b"@TA Song", b"@TA Singer")]
    words = [meta(Q * at, 1, text) for at, text in enumerate([b"\\Hap", b"py", b" new", b"/day"])]
    score, _ = read(midi(tags + words, notes(line([120] * 16), 1), notes(line([Q] * 4))))
    assert (score.metadata.title, score.metadata.performer) == ("A Song", "A Singer")
    assert [text for text, _ in sung(score.movements[0], 1)] == ["Hap", "py", "new", "day"]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Für Élise – Größe", "cp1252"),
        ("Für Élise ♪", "utf-8"),
        ("さくら", "shift_jis"),
        ("荒城の月", "shift_jis"),
        ("Подмосковные вечера", "cp1251"),
        ("아리랑", "euc-kr"),
        ("茉莉花开", "gbk"),
    ],
)
def test_legacy_encodings(text, encoding):
    assert read(midi([meta(0, 3, text.encode(encoding))], notes([(0, Q, 60)])))[0].metadata.title == text


def test_a_given_encoding_wins():
    data = midi([meta(0, 3, "Dvořák".encode("cp1250"))], notes([(0, Q, 60)]))
    assert read(data, encoding="cp1250")[0].metadata.title == "Dvořák"
