"""Onsets, lengths and pickups."""

import random
from fractions import Fraction

import pytest

from cnconvert.model import Mark, Meter
from tests.midi_reading.files import SCALE, Q, codes, events, line, loosened, meter, midi, notes, transcribed, written
from tests.support import notes_of, read

MIXED = [480, 240, 240, 160, 160, 160, 120, 120, 240, 360, 120, 960, 240, 120, 120, 320, 160, 720, 240, 480]


@pytest.mark.parametrize("gate", [1, 0.95, 0.9, 0.8, 0.75])
@pytest.mark.parametrize("parts", [2, 3, 4, 5, 6, 7, 8, 9, 11, 12, 13])
def test_even_divisions_stay_exact(parts, gate):
    lengths = [Q, *[Fraction(Q, parts)] * parts, Q, Q]
    starts = [sum(lengths[:index]) for index in range(len(lengths))]
    assert written(transcribed(line(lengths, gate))) == list(zip(starts, lengths, SCALE, strict=False))


@pytest.mark.parametrize("gate", [1, 0.9, 0.8, 1.05, 1.15])
def test_a_melody_gets_its_lengths_back_in_one_voice(gate):
    movement = transcribed(line(MIXED, gate))
    assert written(movement) == line(MIXED)
    assert len(movement.parts[0].voices) == 1
    assert not any(event.marks for event in events(movement))


@pytest.mark.parametrize("overlap", [5, 20, 30, 48, 60])
def test_a_fixed_overlap_is_trimmed(overlap):
    played = [(start, length + overlap, pitch) for start, length, pitch in line(MIXED)]
    assert written(transcribed(played)) == line(MIXED)


@pytest.mark.parametrize("seed", range(6))
def test_loose_playing_comes_out_clean(seed):
    # A lone long-short triplet is within a player's error of a dotted figure, so it is left out.
    wanted = line([*MIXED[:15], Q, *MIXED[17:]] * 3)
    movement = transcribed(loosened(wanted, 8, seed))
    assert written(movement) == wanted
    assert len(movement.parts[0].voices) == 1


@pytest.mark.parametrize("seed", range(4))
def test_loose_chords_are_chords(seed):
    chords = [(beat * Q, Q, pitch + beat % 3) for beat in range(12) for pitch in (60, 64, 67)]
    movement = transcribed(loosened(chords, 12, seed))
    assert written(movement) == chords
    assert [(len(event.notes), event.marks) for event in events(movement)] == [(3, ())] * 12


def test_a_player_who_is_always_late_is_on_the_beat():
    assert written(transcribed([(start + 25, length, pitch) for start, length, pitch in line(MIXED)])) == line(MIXED)


@pytest.mark.parametrize("gate", [1, 0.9])
def test_rests_are_kept(gate):
    wanted = [*line([Q] * 4), (1920, 480, 60), (2880, 720, 62), (3840, 1440, 64), (5760, 240, 65), (6240, 480, 67)]
    assert written(transcribed([(start, round(length * gate), pitch) for start, length, pitch in wanted])) == wanted


@pytest.mark.parametrize("gate", [0.5, 0.4, 0.3, 0.25])
@pytest.mark.parametrize("value", [Q, Q // 2])
@pytest.mark.parametrize("legato", [None, 0.9, 1])
def test_short_notes_are_staccato(gate, value, legato):
    before = line([Q] * 4, legato) if legato else []
    movement = transcribed(before + line([value] * 8, gate, len(before) * Q))
    assert written(movement) == line([Q] * len(before)) + line([value] * 8, 1, len(before) * Q)
    assert [event.marks for event in events(movement)] == [()] * len(before) + [(Mark.STACCATO,)] * 8


def test_three_against_two():
    wanted = sorted(line([160] * 12, pitches=[72, 76, 79]) + line([240] * 8, pitches=[48, 55]))
    assert written(transcribed(wanted)) == wanted


def test_compound_meter_and_its_duplets():
    wanted = line([240, 240, 240, 360, 360, 480, 120, 120, 720])
    assert written(transcribed(wanted, meter(0, 6, 8))) == wanted


@pytest.mark.parametrize("grid", [1, 2, 4, 8])
def test_grid_is_the_finest_value_and_loses_no_note(grid):
    played = line([60] * 8 + MIXED)
    found = written(transcribed(played, grid=grid))
    assert len(found) == len(played)
    assert all(start % (4 * Q // grid) == 0 == length % (4 * Q // grid) for start, length, _ in found)


@pytest.mark.parametrize("grid", [12, 16])
def test_triplets_no_finer_than_the_grid_are_kept(grid):
    assert written(transcribed(line([160] * 6 + [240] * 4), grid=grid)) == line([160] * 6 + [240] * 4)


@pytest.mark.parametrize("seed", range(5))
def test_a_free_performance_keeps_every_note_and_warns(seed):
    chance = random.Random(seed)
    played = line([chance.randint(60, 700) for _ in range(40)], 0.9)
    score, diagnostics = read(midi(notes(played)), beat="file")
    assert [pitch for _, _, pitch in notes_of(score)] == [pitch for _, _, pitch in played]
    assert codes(diagnostics) == ["free-performance"]


def test_steady_playing_at_another_tempo_is_free_too():
    _, diagnostics = read(midi(notes(loosened(line([413] * 32), 8))), beat="file")
    assert codes(diagnostics) == ["free-performance"]


WALTZ = [Q, *[2 * Q, Q, Q, Q, Q] * 3, 2 * Q]


@pytest.mark.parametrize(
    ("start", "meters"),
    [(0, [meter(0, 1, 4), meter(Q, 3, 4)]), (2 * Q, [meter(0, 3, 4)]), (0, [meter(0, 3, 4)])],
    ids=["short meter", "silence", "accents"],
)
def test_pickup(start, meters):
    movement = transcribed(line(WALTZ, 0.9, start), *meters)
    first, second = movement.bars[:2]
    assert (first.number, first.length, first.meter, second.number) == (0, movement.resolution, Meter(3, 4), 1)
    assert written(movement) == line(WALTZ)


def test_a_short_opening_rest_is_no_pickup():
    movement = transcribed(line([240] * 15, start=240))
    assert (movement.bars[0].number, written(movement)[0][0]) == (1, 240)


def test_a_meter_that_changes_within_a_bar_cuts_it_short():
    movement = transcribed(line([Q] * 12), meter(0, 4, 4), meter(6 * Q, 3, 4))
    assert [bar.length // movement.resolution for bar in movement.bars] == [4, 2, 3, 3]


@pytest.mark.parametrize("channel", [0, 9])
@pytest.mark.parametrize("grid", [1, 2, 8])
def test_a_grid_coarser_than_the_bars_or_their_last_beat(channel, grid):
    meters = [meter(0, 4, 4), meter(1860, 13, 64)]
    score, _ = read(midi([*meters, *notes(line([130] * 29), channel)]), grid=grid)
    assert len(written(score.movements[0])) == 29
