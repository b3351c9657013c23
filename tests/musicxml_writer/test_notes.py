"""Pitch, time and layout."""

import copy
import io
import zipfile
from fractions import Fraction

import pytest
from hypothesis import given, settings

import cnconvert
from cnconvert.model import (
    BASS,
    Bar,
    Clef,
    ClefChange,
    ClefSign,
    GraceStyle,
    Instrument,
    Key,
    Metadata,
    Meter,
    Movement,
    Note,
    Part,
    Score,
    Transposition,
    Voice,
)
from tests.musicxml_writer.support import heard, marked_scores, note, score_of, written
from tests.strategies import scores
from tests.support import melody, notes_of


def texts(root, path):
    return [found if isinstance(found, str) else found.text for found in root.xpath(path)]


@given(scores())
def test_random_scores_keep_their_notes(score):
    assert heard(written(score)) == notes_of(score)


@given(marked_scores())
def test_every_marking_is_valid_and_moves_no_note(score):
    before = copy.deepcopy(score)
    assert heard(written(score)) == notes_of(score)
    assert score == before


@settings(max_examples=6)
@given(scores(divisors=(2, 3, 5), chord_size=1))
def test_music21_hears_the_same_attacks(score):
    from music21 import converter

    stream = converter.parseData(cnconvert.write(score, format="musicxml"), format="musicxml").flatten()
    attacks = [
        (Fraction(found.offset), found.pitch.ps) for found in stream.notes if not found.tie or found.tie.type == "start"
    ]
    assert sorted(attacks) == sorted((onset, pitch) for onset, _, pitch in notes_of(score))


@pytest.mark.parametrize("score", [Score(), Score([Movement(1)]), Score([Movement(3, [Bar(0, 1, 1)], [Part()])])])
def test_an_empty_score_is_a_bar_of_rest(score):
    assert len(written(score).findall("part/measure/note/rest")) == 1


def test_odd_lengths_and_extreme_pitches_are_exact():
    events = [note(0, 1, 0), note(1, 10006, 135), note(10007, 30011, Note(60, cents=-14))]
    score = Score([Movement(10007, [Bar(0, 40018, 1)], [Part("", [Voice(events)])])])
    assert heard(written(score)) == notes_of(score)


def test_accidentals_follow_the_signature_the_bar_and_ties():
    natural, sharp = -1, 6
    events = [note(12 * index, 12, Note(65 + (name == sharp), name)) for index, name in enumerate([6, -1, -1, -1] * 2)]
    events[3].notes[0].tie_start = True
    events[4].notes[0] = Note(65, natural, tie_stop=True)
    root = written(score_of(events, bars=2, key=1))
    assert [found.findtext("accidental") for found in root.iter("note")] == [None, "natural", None, None] * 2


def test_voices_on_a_staff_share_its_accidentals():
    root = written(score_of([note(24, 24, Note(73, 7))], [note(0, 24, Note(73, 7))]))
    assert texts(root, "//note[accidental]/voice") == ["2"]


def test_microtones():
    root = written(score_of([note(0, 24, Note(60, 0, cents=50)), note(24, 24, Note(70, -2, cents=-31))]))
    assert texts(root, "//alter") == ["0.5", "-1.31"]
    assert texts(root, "//accidental") == ["quarter-sharp", "flat-down"]


def test_a_transposing_part_is_at_written_pitch():
    root = written(score_of([note(0, 48, Note(58, -2))], key=-2, directions=[Transposition(0, 0, -14, -2)]))
    assert texts(root, "//pitch/*") == ["C", "5"]
    assert texts(root, "//fifths | //transpose/*") == ["0", "-1", "-2", "-1"]


def test_a_transposed_signature_stays_within_seven_sharps():
    root = written(score_of([note(0, 48, Note(71, 5))], key=5, directions=[Transposition(0, 0, -9, -3)]))
    assert texts(root, "//fifths | //pitch/*") == ["-4", "A", "-1", "5"]


def test_key_and_spelling_are_inferred():
    root = written(melody([63, 65, 67, 68, 70, 72, 74, 75, 70, 67, 63, 63]))
    assert texts(root, "//fifths") == ["-3"]
    assert root.find(".//accidental") is None


def test_beams():
    lengths = [6, 6, 6, 6, 9, 3, 4, 4, 4]
    root = written(score_of([note(sum(lengths[:index]), length, 72) for index, length in enumerate(lengths)]))
    assert [texts(found, "beam") for found in root.iter("note")] == [
        *(["begin"], ["continue"], ["continue"], ["end"]),
        *(["begin"], ["end", "backward hook"]),
        *(["begin"], ["continue"], ["end"]),
    ]
    assert texts(root, "//tuplet/@bracket") == ["no"]


def test_a_shared_staff_has_stems_and_no_needless_rests():
    root = written(score_of([note(0, 48, 72), note(48, 48, 72)], [note(12, 12, 60), note(24, 24)], bars=3))
    first, second, third = root.iter("measure")
    assert texts(first, "note/stem") == ["up", "down"]
    assert (first.find(".//rest"), second.find(".//stem")) == (None, None)
    assert texts(third, "note/rest/@measure") == ["yes"]


def test_a_grand_staff_with_a_crossing_note_and_a_clef_change():
    right = Voice([note(0, 24, 72), note(24, 24, Note(55, staff=1))])
    clefs = [ClefChange(0, 1, BASS), ClefChange(18, 1, Clef(ClefSign.G, 2))]
    root = written(score_of(right, Voice([note(0, 48, 48)], 1), staves=2, directions=clefs))
    assert texts(root, "//staves") == ["2"]
    assert texts(root, "//note/staff") == ["1", "2", "2"]
    assert texts(root, "//note/voice") == ["1", "1", "5"]
    assert texts(root, "//clef/sign") == ["G", "F", "G"]
    assert texts(root, "//attributes[2]/preceding-sibling::*[1][self::forward]/duration") == ["3"]


def test_a_pickup_is_implicit_and_short():
    bars = [Bar(0, 12, 0, Meter(3, 4)), Bar(12, 36, 1, Meter(3, 4))]
    root = written(Score([Movement(12, bars, [Part("", [Voice([note(12, 36, 60)])])])]))
    assert texts(root, "//measure/@implicit") == ["yes"]
    assert texts(root, "//measure[1]/note[rest]/type") == ["quarter"]


def test_drums_name_their_instruments():
    root = written(score_of([note(0, 48, Note(36, unpitched=True), Note(42, unpitched=True))]))
    keys = {found.get("id"): found.findtext("midi-unpitched") for found in root.iter("midi-instrument")}
    assert [keys[name] for name in texts(root, "//note/instrument/@id")] == ["37", "43"]
    assert texts(root, "//sign | //display-step | //notehead") == ["percussion", "F", "G", "x"]
    assert texts(root, "//stem") == ["up", "up"]


def test_tablature_has_a_tuning_and_a_fret_for_every_note():
    chord = note(0, 48, Note(50, string=4, fret=10), 59, 60)
    tab = [ClefChange(0, 0, Clef(ClefSign.TAB, 5))]
    root = written(score_of([chord], directions=tab, instrument=Instrument(tuning=(40, 45, 50, 55))))
    assert texts(root, "//staff-lines | //tuning-step") == ["4", "E", "A", "D", "G"]
    assert texts(root, "//technical/*") == ["4", "10", "2", "9", "1", "5"]


def test_grace_notes_stand_either_side_of_their_host():
    graces = tuple(note(0, 0, pitch, grace=GraceStyle(16, slashed=True)) for pitch in (74, 76))
    root = written(score_of([note(0, 48, 72, graces=graces, after_graces=(note(0, 0, 71, grace=GraceStyle()),))]))
    assert texts(root, "//step") == ["D", "E", "C", "B"]
    assert texts(root, "//note[grace/@slash]/beam[1]") == ["begin", "end"]
    assert texts(root, "//note[grace/@steal-time-previous]/type") == ["eighth"]


def test_routes_are_written_out_with_a_warning():
    score = score_of([note(0, 48, 60), note(48, 48, 62)], bars=2)
    score.movements[0].bars[1].routes = (0,)
    diagnostics = []
    assert texts(written(score, diagnostics), "//step") == ["C", "D", "C", "D"]
    assert [found.code for found in diagnostics] == ["unfolded"]


def test_movements_follow_one_another():
    first, second = score_of([note(0, 48, 60)]).movements[0], melody([62] * 3, beats=3).movements[0]
    second.metadata, second.parts[0].name, second.bars[0].key = Metadata(title="Minuet"), "Solo", Key(2)
    root = written(Score([first, second]))
    assert heard(root) == notes_of(Score([first, second]))
    assert texts(root, "//bar-style | //rehearsal") == ["light-heavy", "Minuet", "light-heavy"]


def test_mxl_is_a_standard_container_with_the_same_text():
    score = melody([60, 62])
    archive = zipfile.ZipFile(io.BytesIO(cnconvert.write(score, format="mxl")))
    first = archive.infolist()[0]
    assert (first.filename, first.compress_type, first.date_time[0]) == ("mimetype", zipfile.ZIP_STORED, 1980)
    assert b'full-path="score.musicxml"' in archive.read("META-INF/container.xml")
    assert archive.read("score.musicxml").decode() == cnconvert.write(score, format="musicxml")


def test_a_second_voice_alone_has_its_stems_by_pitch():
    alone = [note(48, 12, 69), note(60, 12, 71), note(72, 6, 72), note(78, 6, 64), note(84, 12, 79)]
    root = written(score_of([note(0, 48, 72)], alone, bars=2))
    assert texts(root, "//stem") == ["up", "down", "up", "up", "down"]


def test_many_voices_take_turns_in_the_four_that_a_staff_can_hold():
    held = [[note(0, 48, 72 - 2 * index)] for index in range(3)]
    score = score_of(*held, [note(0, 12, 60)], [note(12, 36, 59)], [note(48, 48, 57)], bars=2)
    root = written(score)
    assert texts(root, "//note/voice") == ["1", "2", "3", "4", "4", "1"]
    assert heard(root) == notes_of(score)


def test_a_beam_across_the_staves_lies_between_them():
    root = written(score_of([note(0, 6, Note(48, staff=1)), note(6, 6, 64)], staves=2))
    assert texts(root, "//stem") == ["up", "down"]
