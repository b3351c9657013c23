"""MusicXML that once played wrongly, from the file to MIDI: directly, and by way of Counternote."""

import pytest

import cnconvert
from tests.playback.test_midi import Written
from tests.support import SHARED, needs_shared, read, shared_files

FOLDER = "cases/faults/musicxml"
KEYS, PROGRAMS = ("note_on", "channel", "note"), ("program_change", "channel", "program")
CONTROLS, TEMPOS = ("control_change", "control", "value"), ("set_tempo", "tempo")
WHEEL, VELOCITIES = ("pitchwheel", "pitch"), ("note_on", "velocity")


def played(name):
    return Written(*read(SHARED / FOLDER / f"{name}.musicxml")[0].movements)


@needs_shared
@pytest.mark.parametrize(
    ("name", "fields", "expected"),
    [
        ("cue-sounds", KEYS, [(4, 0, 62)]),
        ("small-made-silent", KEYS, [(0, 0, 60), (4, 0, 62), (4, 0, 65)]),
        ("time-only-note", KEYS, [(0, 0, 60), (4, 0, 60), (6, 0, 62)]),
        ("doubling", PROGRAMS, [(0, 0, 73), (4, 0, 65)]),
        ("sibelius-sound", PROGRAMS, [(0, 0, 65)]),
        ("pitched-channel-10", KEYS, [(0, 9, 36), (2, 9, 38)]),
        ("slash-unpitched", KEYS, [(0, 0, 60)]),
        ("unpitched-melodic", PROGRAMS, [(0, 2, 116)]),
        ("unpitched-melodic", KEYS, [(0, 2, 48)]),
        ("drum-kit", PROGRAMS, [(0, 9, 48)]),
        ("volume-pan", CONTROLS, [(0, 7, 25), (0, 10, 0)]),
        ("tab-twin", KEYS, [(0, 0, 52)]),
        ("pre-bend", WHEEL, [(0, 8191)]),
        ("wavy-vibrato", KEYS, [(0, 0, 52)]),
        ("wavy-vibrato", CONTROLS, [(0, 1, 64), (1, 1, 0)]),
        ("ghost-hihat", VELOCITIES, [(0, 32), (2, 32)]),
        ("pedal-discontinue", CONTROLS, [(0, 64, 127), (12, 64, 0)]),
        ("sound-dynamics", VELOCITIES, [(0, 36), (4, 108)]),
        ("sound-pedal", CONTROLS, [(0, 64, 127), (4, 64, 0)]),
        ("offset-tempo", TEMPOS, [(0, 1_000_000)]),
        ("sound-offset", TEMPOS, [(0, 500_000), (2, 1_000_000)]),
        ("printed-metronome", TEMPOS, [(0, round(60_000_000 / 35))]),
        ("swing-tie-triplet", KEYS, [(0, 0, 60), (5 / 3, 0, 64), (7 / 3, 0, 62), (8 / 3, 0, 60)]),
    ],
)
def test_a_case_plays_rightly(name, fields, expected):
    assert played(name).messages(*fields) == expected


@needs_shared
def test_a_released_bend_goes_up_a_tone_and_back():
    bends = played("bend-release").messages(*WHEEL)
    for start in (0, 4):
        wheel = [pitch for time, pitch in bends if start <= time < start + 4]
        assert max(wheel) == 8191
        assert 0 <= wheel[-1] < 200


@pytest.mark.parametrize("path", shared_files(f"{FOLDER}/*.musicxml"))
def test_a_case_sounds_the_same_from_its_counternote(path):
    score = read(path)[0]
    text = cnconvert.write(score, format="counternote", diagnostics=[])
    direct, indirect = (Written(*each.movements) for each in (score, read(text.encode(), "counternote")[0]))
    for fields in (KEYS, VELOCITIES, ("note_off", "note"), PROGRAMS, CONTROLS, TEMPOS, WHEEL):
        assert sorted(indirect.messages(*fields)) == sorted(direct.messages(*fields))
