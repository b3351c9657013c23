"""Files in strict time: those that fit their grid are left alone, and the others are corrected exactly."""

import subprocess
import sys

import pytest

import cnconvert
from tests.beat_tracking.music import (
    BARCAROLLE,
    SONATINA,
    TUNE,
    WALTZ,
    meters,
    onsets,
    onsets_of,
    printed_tempos,
    recorded,
)
from tests.midi_reading.files import Q, codes, key, line, loosened, meta, meter, midi, notes, program, tempo
from tests.support import notes_of, read

WRITTEN = sorted(note[:3] for note in TUNE)


@pytest.mark.parametrize("late", [Q // 4, Q // 2, 37, 1013])
def test_a_late_tune_is_moved_on_to_the_beat(late):
    score, diagnostics = read(recorded(TUNE, tempo(0, 120), meter(0, 4, 4), late=late))
    assert notes_of(score) == WRITTEN
    assert (meters(score), len(score.movements[0].bars)) == ({"4/4"}, 8)
    assert codes(diagnostics) == ["beat"]


@pytest.mark.parametrize("speed", [105, 90, 100, 121, 133])
def test_another_steady_tempo_is_found_exactly(speed):
    score, diagnostics = read(recorded(TUNE, tempo(0, 120), speed=speed))
    assert notes_of(score) == WRITTEN
    assert printed_tempos(score) == [(1, 1, speed)]
    assert f"in 4/4, at {speed} beats" in diagnostics[0].message


@pytest.mark.parametrize(("piece", "wanted"), [(TUNE, "4/4"), (WALTZ, "3/4")])
def test_bars_of_one_beat_are_joined(piece, wanted):
    score, _ = read(recorded(piece, tempo(0, 100), meter(0, 1, 4)))
    assert (meters(score), onsets(score)) == ({wanted}, onsets_of(piece))


def test_empty_bars_before_the_music_are_left_out():
    score, diagnostics = read(recorded(TUNE, key(0, 1), meter(0, 4, 4), meter(16 * Q, 2, 4), late=8 * Q))
    bars = score.movements[0].bars
    assert notes_of(score) == WRITTEN
    assert [bar.meter.beats for bar in bars[:4]] == [4, 4, 2, 2]
    assert (bars[0].number, bars[0].key.fifths) == (1, 1)
    assert codes(diagnostics) == ["lead-in"]


def test_a_shifted_file_keeps_its_meter_its_tempos_and_its_markers():
    signs = meter(0, 6, 8), tempo(0, 90), tempo(24 * Q + 100, 120), meta(12 * Q + 100, 6, b"B")
    score, _ = read(recorded(BARCAROLLE, *signs, late=100))
    assert (meters(score), onsets(score)) == ({"6/8"}, onsets_of(BARCAROLLE))
    assert printed_tempos(score) == [(1, 1.5, 60), (9, 1.5, 80)]
    assert score.movements[0].bars[4].section == "B"


def test_a_shifted_file_keeps_its_changes_of_meter():
    score, _ = read(recorded(SONATINA, meter(0, 4, 4), meter(48 * Q, 3, 4), meter(54 * Q, 2, 4), late=100))
    assert (meters(score), onsets(score)) == ({"4/4", "3/4", "2/4"}, onsets_of(SONATINA))


def test_all_parts_move_together():
    played = [(round(start * 411) + 90, round(length * 400), *rest) for start, length, *rest in WALTZ]
    tune, chords = ([note for note in played if note[3] == velocity] for velocity in (80, 60))
    score, _ = read(midi([program(0, 73), *notes(tune)], [program(0, 48, 1), *notes(chords, 1)]))
    assert len(score.movements[0].parts) == 2
    assert onsets(score) == onsets_of(WALTZ)


FITTING = {
    "plain": recorded(SONATINA),
    "loose": midi(notes(loosened([(round(start * Q), Q // 4, pitch) for start, _, pitch, _ in SONATINA], 14))),
    "syncopated": midi(notes(line([Q // 2, Q, Q, Q, Q // 2] * 8))),
    "swung": midi(notes(line([288, 192] * 24))),
    "septuplets": midi(notes(line([Q / 7] * 70))),
    "compound": recorded(BARCAROLLE, meter(0, 6, 8)),
}


@pytest.mark.parametrize("name", FITTING)
def test_a_grid_that_fits_is_kept(name):
    assert read(FITTING[name]) == read(FITTING[name], beat="file")


def test_a_grid_that_fits_loads_no_numpy(tmp_path):
    for name, data in FITTING.items():
        (tmp_path / f"{name}.mid").write_bytes(data)
    script = "import sys, cnconvert; [cnconvert.read(path) for path in sys.argv[1:]]; print('numpy' in sys.modules)"
    done = subprocess.run([sys.executable, "-c", script, *tmp_path.iterdir()], capture_output=True, text=True)
    assert done.stdout.strip() == "False"


def test_our_own_files_keep_their_empty_bars_and_syncopations():
    score = cnconvert.read(cnconvert.convert(recorded(TUNE, late=8 * Q + Q // 2), to="musicxml", beat="file"))
    assert onsets(cnconvert.read(cnconvert.write(score, format="midi"))) == onsets(score)
    assert onsets(score)[0] == (8.5, 72)
