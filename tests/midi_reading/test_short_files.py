"""A bar or two give the statistics little to go on, and must come out clean all the same."""

import random
from itertools import accumulate

import pytest

from cnconvert.diagnostics import ConversionError
from cnconvert.limits import Limits
from cnconvert.model import Mark
from tests.midi_reading.files import (
    END,
    Q,
    chunk,
    codes,
    events,
    header,
    line,
    midi,
    notes,
    tempo,
    transcribed,
    written,
)
from tests.support import read

RHYTHMS = {
    "two notes": [960, 960],
    "sixteenths": [120] * 8 + [240, 120, 120, 480, 1920],
    "triplets": [160] * 3 + [480] + [160] * 3 + [480, 320, 320, 320, 960],
    "dotted": [360, 120] * 4 + [1920],
}


def nudged(played, spread, seed):
    chance = random.Random(seed)
    return [
        (max(0, start + round(chance.gauss(0, spread))), round(length * chance.uniform(0.86, 0.96)), pitch)
        for start, length, pitch in played
    ]


@pytest.mark.parametrize("spread", [3, 8])
@pytest.mark.parametrize("rhythm", RHYTHMS)
def test_a_few_loose_notes_come_out_clean(rhythm, spread):
    wanted = line(RHYTHMS[rhythm])
    for seed in range(8):
        score, found = read(midi(notes(nudged(wanted, spread, seed))), "midi")
        assert (written(score.movements[0]), codes(found)) == (wanted, [])


def test_chords_that_are_nearly_exact_leave_no_slivers():
    wanted = [(Q * beat, Q, pitch) for beat in range(16) for pitch in (60, 62, 64, 67, 69, 72)]
    assert written(transcribed(nudged(wanted, 4, 1))) == wanted


def test_notes_at_another_tempo_than_the_files_are_free():
    played = line([round(1.2 * length) for length in [480, 480, 240, 240, 480] * 8])
    assert "free-performance" in codes(read(midi(notes(nudged(played, 8, 1))), "midi", beat="file")[1])


@pytest.mark.parametrize("gate", [0.8, 0.85, 0.9])
def test_the_gate_is_found_when_every_note_has_a_rest_after_it(gate):
    wanted = [(4 * Q * bar, 2 * Q, 60 + bar) for bar in range(3)]
    assert written(transcribed([(start, round(length * gate), pitch) for start, length, pitch in wanted])) == wanted


def test_staccato_is_half_of_the_usual_gate():
    wanted = line([Q] * 4 + [2 * Q] * 2 + [4 * Q])
    movement = transcribed([(at, round(length * (0.45 if length == Q else 0.9)), key) for at, length, key in wanted])
    assert written(movement) == wanted
    assert [Mark.STACCATO in event.marks for event in events(movement)] == [True] * 4 + [False] * 3


def test_notes_that_a_grid_merges_are_not_staccato():
    assert not any(event.marks for event in events(transcribed(line([120] * 8), grid=8)))


def test_a_quintuplet_at_a_coarse_resolution():
    movement = read(midi(notes(line([4.8] * 5 + [24] * 3)), division=24), "midi")[0].movements[0]
    assert [start for start, _, _ in written(movement)] == [0, 96, 192, 288, 384, 480, 960, 1440]


def test_a_crushed_note_takes_half_of_a_staccato_one():
    played = [note for at in range(0, 960, 240) for note in ((at, 119, 66), (at + 120, 59, 67))]
    movement = transcribed(played, tempo(0, 240))
    assert [(start, pitch) for start, _, pitch in written(movement)] == [(at, 67) for at in range(0, 960, 240)]
    assert [len(event.graces) for event in events(movement)] == [1] * 4


def test_a_rolled_chord_may_have_a_longer_top_note():
    movement = transcribed([(0, 480, 60), (31, 449, 64), (63, 417, 67), (96, 864, 72), *line([Q] * 6, start=960)])
    assert written(movement)[:4] == [(0, 480, 60), (0, 480, 64), (0, 480, 67), (0, 960, 72)]


def test_held_32nds_that_run_up_to_a_beat_are_no_roll():
    starts = list(accumulate([60] * 4, initial=240))
    played = [(start, 1920 - start, pitch) for start, pitch in zip(starts, (60, 63, 66, 69, 72), strict=True)]
    assert [start for start, _, _ in written(transcribed([(0, 240, 60), *played]))] == [0, *starts]


def test_a_long_file_is_refused_at_the_first_note_past_the_limit_on_bars(monkeypatch):
    monkeypatch.setattr("cnconvert.readers.midi.find_lanes", None)  # the next step, which must not be reached
    data = header() + chunk(b"\0\x90\x3c\x40\x83\x60\x80\x3c\0" * 120_000 + END)
    with pytest.raises(ConversionError, match="more than 50 bars"):
        read(data, "midi", limits=Limits(bars=50))


@pytest.mark.parametrize("spread", [0, 12])
def test_no_note_of_a_flurry_is_lost(spread):
    for seed in range(60):
        chance = random.Random(seed)
        starts = accumulate(chance.choice([0, 30, 39, 60, 60, 120, 240]) for _ in range(40))
        # Pitches that never repeat make no trill, mordent or turn.
        pitches = sorted(range(40, 80), key=lambda pitch: pitch + chance.uniform(0, 8))
        played = [
            (max(0, start + round(chance.gauss(0, spread))), chance.choice([29, 38, 59, 119, 479]), pitch)
            for start, pitch in zip(starts, pitches, strict=True)
        ]
        found = [
            note.pitch
            for event in events(transcribed(played))
            for piece in (*event.graces, event)
            for note in piece.notes
            if not note.tie_stop
        ]
        assert sorted(found) == list(range(40, 80))
