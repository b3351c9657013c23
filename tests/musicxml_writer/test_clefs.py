import pytest

from cnconvert.analysis.clefs import ALTO, PERCUSSION, TENOR_VOICE, infer_clefs
from cnconvert.model import BASS, TREBLE, Clef, ClefChange, ClefSign, Instrument, Lyric, OctaveLine, Transposition
from tests.support import melody


def clefs(pitches, prepare=None, **settings):
    movement = melody(pitches).movements[0]
    part = movement.parts[0]
    for name, value in settings.items():
        setattr(part, name, value)
    if prepare:
        prepare(part)
    return [(change.onset // 48, change.staff, change.clef) for change in infer_clefs(part, movement)]


@pytest.mark.parametrize(
    ("name", "pitches", "clef"),
    [
        ("", [60, 67, 72, 76], TREBLE),
        ("", [43, 48, 55, 60], BASS),
        ("", [], TREBLE),
        ("Viola", [48, 55, 62, 69], ALTO),
        ("Tenor", [50, 57, 62, 67], TENOR_VOICE),
        ("Guitar", [45, 52, 64, 71], TENOR_VOICE),
    ],
)
def test_a_single_staff(name, pitches, clef):
    assert clefs(pitches, name=name) == [(0, 0, clef)]


def test_a_parts_name_outweighs_its_sound():
    assert clefs([55, 62, 69], name="Viola", instrument=Instrument("String Ensemble 1", 48)) == [(0, 0, ALTO)]


@pytest.mark.parametrize(
    ("program", "pitches", "transposition", "clef"),
    [
        (27, [40, 45, 47, 50], None, TENOR_VOICE),
        (27, [40, 45, 47, 50], (-12, 0), TREBLE),
        (33, [29, 34, 29, 34], (-12, 0), BASS),
        (33, [29, 34, 29, 34], None, Clef(ClefSign.F, 4, -1)),
        (66, [46, 50, 53, 58], (-14, -2), TREBLE),
        (66, [53, 58, 65, 70], None, TENOR_VOICE),
        (72, [86, 91, 98, 96], None, Clef(ClefSign.G, 2, 1)),
        (73, [36, 40, 43, 48], None, BASS),  # no flute plays these
    ],
)
def test_an_instrument_has_its_own_clef_at_written_and_at_sounding_pitch(program, pitches, transposition, clef):
    directions = [Transposition(0, 0, *transposition)] if transposition else []
    assert clefs(pitches, name="", instrument=Instrument(program=program), directions=directions) == [(0, 0, clef)]


def left_hand(part):
    part.voices[0].staff = 1


def test_a_left_hand_changes_clef_for_a_passage_but_not_for_a_note():
    low, high = [43, 48, 52, 55], [67, 72, 76, 72]
    assert clefs(low * 2 + high * 2 + low * 2, left_hand, staves=2) == [
        (0, 0, TREBLE),
        (0, 1, BASS),
        (2, 1, TREBLE),
        (4, 1, BASS),
    ]
    assert clefs([*low, 48, 55, 60, 69, *low], left_hand, staves=2) == [(0, 0, TREBLE), (0, 1, BASS)]


def test_a_singer_keeps_one_clef():
    def sing(part):
        part.voices[0].events[0].lyrics = (Lyric("la"),)

    assert len(clefs([43] * 8 + [69] * 8, sing)) == 1


def test_the_printed_pitch_decides():
    assert clefs([45, 50, 55, 57], directions=[Transposition(0, 0, -21, -3)]) == [(0, 0, TREBLE)]
    assert clefs([45, 50, 55, 57], directions=[OctaveLine(0, 0, 48, -2)]) == [(0, 0, TREBLE)]


def test_drums_get_their_own_clef():
    def strike(part):
        for event in part.voices[0].events:
            event.notes[0].unpitched = True

    assert clefs([36, 38], strike) == [(0, 0, PERCUSSION)]


def test_a_staff_with_a_clef_is_left_alone():
    assert clefs([40, 41], directions=[ClefChange(0, 0, TREBLE)]) == []
