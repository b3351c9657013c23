"""Notations that cannot say that a note is silent or unusual must not make other music of it."""

import pytest

import cnconvert
from cnconvert import model
from cnconvert.losses import Feature
from tests.core.every_kind import CASES, DRUM, case, plain
from tests.support import notes_of, read

FORMATS = ["tenuto", "tnote", "hnn"]


def trip(score, name):
    said = []
    return read(cnconvert.write(score, format=name, diagnostics=said).encode(), name)[0], {one.code for one in said}


def of_kind(kind):
    return [found.score for found in CASES if found.kind is kind]


def played(score):
    """What the MIDI file does, without the names and texts of its first track."""
    return cnconvert.write(score, format="midi", literal=True).rpartition(b"MTrk")[2]


def test_tenuto_mutes_a_silent_event_and_reports_a_silent_note_in_a_chord():
    chord = {"notes": [model.Note(60, silent=True), model.Note(64)]}
    back, codes = trip(case(None, chord=chord, note={"silent": True}).score, "tenuto")
    events = back.movements[0].parts[0].voices[0].events[:2]
    assert [[(note.pitch, note.silent) for note in event.notes] for event in events] == [[(64, False)], [(64, True)]]
    assert "lost-silent" in codes


@pytest.mark.parametrize("name", ["tnote", "hnn"])
def test_silent_notes_become_rests_with_a_warning(name):
    grace = model.Event(8, 0, [model.Note(69, silent=True)], slurs_opened=(1,), grace=model.GraceStyle())
    tied = {"notes": [model.Note(64, tie_stop=True)], "slurs_closed": (1,)}
    score = case(None, note={"silent": True, "tie_start": True}, event={"graces": (grace,)}, after=tied).score
    back, codes = trip(score, name)
    assert [(onset, pitch) for onset, _, pitch in notes_of(back)][:3] == [(0, 60), (0, 64), (4, 64)]
    assert "lost-silent" in codes
    assert score.movements[0].parts[0].voices[0].events[1].notes[0].tie_start


@pytest.mark.parametrize("name", FORMATS)
def test_how_notes_are_printed_does_not_change_them(name):
    kinds = Feature.TAB_TWIN, Feature.STAFF_TRANSPOSITION, Feature.CONCERT_PITCH, Feature.SHORTHAND
    for score in (score for kind in (*kinds, Feature.STAFF_METER) for score in of_kind(kind)):
        assert notes_of(trip(score, name)[0]) == notes_of(score)


@pytest.mark.parametrize("name", FORMATS)
def test_a_taiko_does_not_become_a_snare_drum(name):
    score = case(None, note=DRUM, instrument={"program": 116, "unpitched_on_program": True}).score
    assert (2, 2, 38) in notes_of(trip(score, name)[0])


def test_tenuto_plays_passes_jumps_pedals_and_instruments():
    kinds = Feature.NOTE_PASSES, Feature.JUMP_RULE, Feature.REPEAT_AFTER_JUMP, Feature.DOUBLING, Feature.MIX
    for score in (score for kind in kinds for score in of_kind(kind)):
        assert played(trip(score, "tenuto")[0]) == played(score) != played(plain())
    soft = case(None, model.Pedal(0, 0, 24, model.PedalKind.SOFT)).score
    assert played(trip(soft, "tenuto")[0]) == played(soft)
