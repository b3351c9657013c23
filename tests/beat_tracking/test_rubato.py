"""Playing with no click."""

import random

import pytest

import cnconvert
from cnconvert import Severity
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
    seconds,
)
from tests.midi_reading.files import Q, codes, events, line, midi, notes, tempo
from tests.support import read


def heard(score):
    """Every pitch that is struck, graces too."""
    struck = [one for event in events(score.movements[0]) for one in (event, *event.graces)]
    return sorted(note.pitch for event in struck for note in event.notes if not note.tie_stop)


@pytest.mark.parametrize(
    ("piece", "speed", "meter", "beat"),
    [(WALTZ, 132, "3/4", 1), (SONATINA, 96, "4/4", 1), (BARCAROLLE, 100, "6/8", 1.5)],
)
def test_beats_meter_and_tempo_are_found(piece, speed, meter, beat):
    score, diagnostics = read(performed(piece, speed))
    assert (meters(score), onsets(score)) == ({meter}, onsets_of(piece))
    assert printed_tempos(score) == [(1, beat, pytest.approx(speed / beat, rel=0.05))]
    assert "beat" in codes(diagnostics)
    assert {found.severity for found in diagnostics} == {Severity.NOTE}


def test_a_pickup_is_found():
    piece = [(0, 1, 67, 70), *((start + 1, *rest) for start, *rest in WALTZ)]
    score, _ = read(performed(piece, 132))
    movement = score.movements[0]
    assert (movement.bars[0].number, movement.bars[0].length) == (0, movement.resolution)
    assert onsets(score) == onsets_of(piece)


def test_a_lasting_change_of_tempo_is_marked():
    piece = [*SONATINA[:-2], *((start + 64, *rest) for start, *rest in SONATINA)]
    score, _ = read(performed(piece, 112, slower_from=64), tempo=95)
    assert printed_tempos(score) == [
        (1, 1, pytest.approx(112, rel=0.05)),
        (pytest.approx(17, abs=1), 1, pytest.approx(112 / 1.4, rel=0.05)),
    ]


@pytest.mark.parametrize("data", [performed(WALTZ, 132), recorded(TUNE, speed=105, late=300)], ids=["rubato", "steady"])
def test_midi_output_keeps_the_timing_as_played(data):
    played = pytest.approx(seconds(data), abs=0.003)
    assert seconds(cnconvert.convert(data, to="midi")) == played
    assert seconds(cnconvert.write(cnconvert.read(data), format="midi")) == played


def test_notes_with_no_beat_are_all_kept_with_a_warning():
    chance = random.Random(0)
    played = line([chance.randint(150, 900) for _ in range(60)], 0.9, pitches=chance.sample(range(50, 85), 30))
    score, diagnostics = read(midi(notes(played)))
    assert heard(score) == sorted(pitch for _, _, pitch in played)
    assert codes(diagnostics)[:2] == ["beat", "beat-unsure"]


def test_the_same_input_gives_the_same_output():
    data = performed(BARCAROLLE, 100)
    assert cnconvert.convert(data, to="json") == cnconvert.convert(data, to="json")


@pytest.mark.parametrize("seed", range(12))
def test_odd_input_gives_a_sound_score(seed):
    chance = random.Random(seed)
    gaps = [chance.choice((0, 3, 40, 200, 500, 30_000)) for _ in range(chance.choice((1, 2, 5, 8, 30)))]
    played = [(sum(gaps[:index]), chance.choice((0, 50, 5000)), 30 + 3 * index) for index in range(len(gaps))]
    data = midi([tempo(0, chance.choice((20, 120, 900))), *notes(played)], division=chance.choice((35, 480, 2400)))
    options = {"meter": chance.choice((None, "1/4", "7/8", "12/8")), "tempo": chance.choice((None, 15, 400))}
    score, _ = read(data, pickup=chance.choice((None, 0, 0.5, 7)), beat=chance.choice(("track", "auto")), **options)
    assert heard(score) == [pitch for _, _, pitch in played]


def test_days_of_silence_are_one_pause():
    played = [*line([413] * 20), (0x0FFFFFF0, Q, 60)]
    score, _ = read(midi(notes(played)), beat="track")
    assert len(heard(score)) == len(played)
    assert len(score.movements[0].bars) < 50
