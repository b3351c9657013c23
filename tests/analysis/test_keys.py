import random

import pytest

from cnconvert.analysis.keys.centres import infer_centres, main_centre, signatures
from cnconvert.diagnostics import Log
from cnconvert.harmony.chord_symbols import parse_chord_name
from cnconvert.model import Centre, Event, Jump, Key, Mode, Movement, Note, Part, Voice
from cnconvert.transforms.transpose import transpose
from tests.analysis.building import tune
from tests.support import melody

IN_C = "C3+E4+G4:4 F3+A4+C5:2 D3+F4+A4:2 G3+B4+D5:2 G3+B4+F5:2 C3+E4+C5:4 "
IN_G = "G3+B4+D5:4 C3+E4+G4:2 A3+C4+E4:2 D3+F#4+A4:2 D3+F#4+C5:2 G3+B4+G5:4 "
IN_E = "E3+G#4+B4:4 A3+C#4+E4:2 F#3+A4+C#5:2 B3+D#4+F#4:2 B3+D#4+A4:2 E3+G#4+E5:4 "
IN_C_MINOR = "C3+Eb4+G4:4 F3+Ab4+C5:2 D3+F4+Ab4:2 G3+B4+D5:2 G3+B4+F5:2 C3+Eb4+C5:4 "
C_MAJOR, C_MINOR = Centre(0, Mode.MAJOR), Centre(0, Mode.MINOR)


@pytest.mark.parametrize(("text", "mode"), [(IN_C, Mode.MAJOR), (IN_C_MINOR, Mode.MINOR)])
@pytest.mark.parametrize("fifths", [None, 0])
def test_every_key_with_no_signature_or_a_meaningless_one(text, mode, fifths):
    for semitones in range(12):
        movement = transpose(tune(text), semitones, Log())
        for bar in movement.bars:
            bar.key = None if fifths is None else Key(fifths, Mode.MAJOR)
        assert main_centre(movement) == Centre.on(semitones, mode)


@pytest.mark.parametrize("fifths", [None, -3, -2])
def test_a_dominant_opening_a_picardy_third_and_a_signature_a_flat_short(fifths):
    movement = tune("G3+B4+D5:4 G3+B4+F5:4 " + IN_C_MINOR * 2 + "C3+E4+G4:4 " * 3, fifths)
    assert set(infer_centres(movement)) == {C_MINOR}


def test_the_signature_or_the_notes_choose_the_tonics_spelling():
    triad = "Gb3+Bb3+Db4:4"
    assert [main_centre(tune(triad, fifths)).tonic for fifths in (-6, 6)] == [-6, 6]
    assert main_centre(tune(triad, spelled=True)).tonic == -6


def test_only_a_long_modulation_is_followed():
    assert set(infer_centres(tune(IN_C * 4 + IN_G * 2 + IN_C * 4))) == {C_MAJOR}
    movement = tune(IN_C * 4 + IN_E * 6 + IN_C * 4)
    assert [centre.tonic for centre in infer_centres(movement)] == [0] * 16 + [4] * 24 + [0] * 16
    assert [key.fifths for key in signatures(movement)] == [0] * 16 + [4] * 24 + [0] * 16


def test_a_new_signature_is_followed_at_once_and_a_trio_is_not_the_end():
    movement = tune(IN_C * 2 + IN_G * 3, 0)
    for bar in movement.bars[8:]:
        bar.key = Key(1)
    assert [centre.tonic for centre in infer_centres(movement)] == [0] * 8 + [1] * 12
    movement = tune(IN_C * 2 + IN_G * 3)
    movement.bars[7].fine, movement.bars[-1].jump = True, Jump.DA_CAPO
    assert main_centre(movement) == C_MAJOR


@pytest.mark.parametrize(
    ("text", "centre"),
    [
        ("C4", C_MAJOR),
        ("C4 D4 E4", C_MAJOR),
        ("C4 D4 E4 F4 G4", C_MAJOR),
        ("E4 D4 C4 D4 E4 E4 E4:2", C_MAJOR),
        ("D4:2 A4 A4 A4 E4 F4 E4 D4:2 A4 C5 D5:2 C5 A4 B4 G4 A4:2 F4 E4 C4 E4 D4:4", Centre(2, Mode.DORIAN)),
        ("G4 B4 D5 D5 F5 E5 D5:2 G4 B4 D5 C5 B4 A4 F4:2 G4 B4 D5 F5 D5 B4 A4 F4 G4:4", Centre(1, Mode.MIXOLYDIAN)),
    ],
)
def test_short_tunes(text, centre):
    assert main_centre(tune(text)) == centre


def test_chromatic_runs_over_tonal_chords_have_a_centre():
    movement = tune(IN_C_MINOR * 2)
    run = [Event(3 * step, 3, [Note(72 + step % 12)]) for step in range(4 * 28)]
    movement.parts[0].voices.append(Voice(run))
    assert main_centre(movement) == C_MINOR


def test_music_with_no_centre():
    row = [64, 65, 67, 61, 66, 63, 68, 62, 71, 60, 69, 70]
    chance = random.Random(1)
    for pitches in (row, row * 8, [60, 62, 64, 66, 68, 70] * 4, [chance.randint(48, 83) for _ in range(200)]):
        assert main_centre(melody(pitches).movements[0]) is None
    assert infer_centres(Movement(1)) == []


def test_drums_are_ignored_and_a_named_centre_is_kept():
    movement = tune(IN_C)
    drums = Part("Kit", [Voice([Event(tick, 12, [Note(42, unpitched=True)] * 9) for tick in range(0, 192, 12)])])
    assert main_centre(Movement(12, movement.bars, [drums])) is None
    movement.parts.append(drums)
    movement.bars[1].centre = Centre(3)
    assert infer_centres(movement) == [C_MAJOR, Centre(3), C_MAJOR, C_MAJOR]


def test_chord_symbols_settle_a_tune_that_could_be_in_either_key():
    def centre(*names):
        movement = melody([69, 72, 76, 72] * 2 + [64, 69, 72, 72]).movements[0]
        movement.parts[0].directions = [parse_chord_name(name, 48 * index, 0) for index, name in enumerate(names)]
        return main_centre(movement)

    assert (centre("Am", "E7", "Am"), centre("C", "G7", "C")) == (Centre(3, Mode.MINOR), C_MAJOR)
