"""--beat, --meter, --tempo and --pickup."""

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
    performed,
    printed_tempos,
    recorded,
)
from tests.midi_reading.files import Q, codes, line, meter, midi, notes, tempo
from tests.support import read


def scaled(piece, factor):
    return [(start * factor, length * factor, *rest) for start, length, *rest in piece]


def test_the_files_beat_can_be_insisted_on():
    score, diagnostics = read(recorded(TUNE, late=4 * Q + Q // 4), beat="file")
    assert onsets(score)[0] == (4.25, 72)
    assert codes(diagnostics) == []


def test_tracking_can_be_insisted_on():
    data = recorded(WALTZ, meter(0, 4, 4))
    assert meters(read(data)[0]) == {"4/4"}
    score, _ = read(data, beat="track")
    assert (meters(score), onsets(score)) == ({"3/4"}, onsets_of(WALTZ))


@pytest.mark.parametrize("beat", ["auto", "file"])
def test_a_meter_replaces_the_files(beat):
    score, _ = read(recorded(BARCAROLLE, meter(0, 4, 4)), meter="6/8", beat=beat)
    assert (meters(score), onsets(score)) == ({"6/8"}, onsets_of(BARCAROLLE))


def test_a_compound_meter_takes_triplets_as_its_eighths():
    score, _ = read(recorded(scaled(BARCAROLLE, 2 / 3), tempo(0, 66)), meter="6/8")
    assert (meters(score), onsets(score)) == ({"6/8"}, onsets_of(BARCAROLLE))
    assert printed_tempos(score) == [(1, 1.5, 66)]


@pytest.mark.parametrize(
    ("piece", "speed", "wanted", "factor"),
    [(WALTZ, 132, "3/8", 0.5), (BARCAROLLE, 100, "6/4", 2), (BARCAROLLE, 100, "12/8", 1), (SONATINA, 96, "2/4", 1)],
)
def test_a_performance_is_written_in_the_meter_asked_for(piece, speed, wanted, factor):
    score, _ = read(performed(piece, speed), meter=wanted)
    assert (meters(score), onsets(score)) == ({wanted}, onsets_of(scaled(piece, factor)))


@pytest.mark.parametrize("data", [performed(SONATINA, 96), recorded(SONATINA, tempo(0, 96))], ids=["rubato", "fitting"])
@pytest.mark.parametrize(("hint", "factor"), [(55, 0.5), (105, 1), (180, 2)])
def test_a_rough_tempo_chooses_between_halving_and_doubling(data, hint, factor):
    score, _ = read(data, tempo=hint)
    assert onsets(score) == onsets_of(scaled(SONATINA, factor))
    assert printed_tempos(score)[0][2] == pytest.approx(96 * factor, rel=0.05)


@pytest.mark.parametrize("speed", [50, 100])
def test_a_compound_meter_needs_no_tempo(speed):
    score, _ = read(performed(BARCAROLLE, speed), meter="6/8")
    assert onsets(score) == onsets_of(BARCAROLLE)


@pytest.mark.parametrize("options", [{}, {"beat": "file"}, {"beat": "track"}], ids=["auto", "file", "track"])
@pytest.mark.parametrize(("pickup", "first_bar"), [(0, (1, 4)), (1, (0, 1)), ("3", (0, 3)), ("1/2", (0, 0.5))])
def test_a_pickup_moves_the_bar_lines(options, pickup, first_bar):
    score, _ = read(recorded(SONATINA, tempo(0, 120), late=6 * Q), pickup=pickup, meter="4/4", **options)
    movement = score.movements[0]
    assert (movement.bars[0].number, movement.bars[0].length / movement.resolution) == first_bar
    assert onsets(score) == onsets_of(SONATINA)


def test_a_pickup_of_a_bar_or_more_is_reported():
    score, diagnostics = read(recorded(TUNE), pickup=5)
    assert score.movements[0].bars[0].length == score.movements[0].resolution
    assert codes(diagnostics) == ["long-pickup"]


def test_options_that_cannot_be_followed_are_reported():
    assert codes(read(midi(notes(line([Q, Q]))), beat="track")[1]) == ["beat-unsure"]
    assert codes(read(recorded(TUNE), beat="file", tempo=60)[1]) == ["unused-option"]


@pytest.mark.parametrize(
    "options",
    [
        {"beat": "guess"},
        {"meter": "6"},
        {"meter": "0/4"},
        {"meter": "3/5"},
        {"tempo": 0},
        {"tempo": "nan"},
        {"pickup": -1},
        {"pickup": "1/0"},
    ],
)
def test_bad_values_are_refused(options):
    with pytest.raises(ValueError, match=f"--{next(iter(options))}"):
        cnconvert.read(recorded(TUNE), **options)
