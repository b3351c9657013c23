"""Departures from the signature, and the exact rule."""

from copy import deepcopy

import pytest
from hypothesis import given

from cnconvert.analysis.spelling.departures import departures, is_beyond_guessing
from cnconvert.analysis.spelling.exact import exceptions, spell_by_rule
from cnconvert.analysis.spelling.speller import spell
from cnconvert.diagnostics import Log
from cnconvert.model import Centre, Event, GraceStyle, Guesswork, Key, Mode, Note
from cnconvert.model.pitch import spelling_name
from cnconvert.transforms.transpose import transpose
from tests.analysis.building import events_of, tune
from tests.analysis.test_spelling import notes_in
from tests.strategies import scores

D_FLAT = "Db3+F4+Ab4 Gb3+Db4+Bb4 Ab3+Eb4+C5 Db3+F4+Db5 " * 4
A_MAJOR = "A2+C#4+E4 D3+F#4+A4 E3+G#4+B4 A2+E4+C#5 " * 4
B_DOUBLE_FLAT = "Bbb2+Db4+Fb4 Ebb3+Gb4+Bbb4 Fb3+Ab4+Cb5 Bbb2+Fb4+Db5 " * 4


def names(movement):
    guesses = spell(movement)
    return " ".join(spelling_name(guesses.get(id(note), note.spelling)) for note in notes_in(movement))


def with_departures_alone(source):
    movement = deepcopy(source)
    movement.guesswork = Guesswork.BY_SIGNATURE
    for bar, side in zip(movement.bars, departures(source), strict=True):
        bar.spelled_as = side
    for note in notes_in(movement):
        note.spelling = None
    return movement


def test_music_on_the_side_of_its_signature_has_no_departures():
    assert departures(tune(D_FLAT + "Db4 D4 Eb4 E4 " + D_FLAT, -5, spelled=True)) == [None] * 9


def test_a_minor_keys_raised_notes_are_no_departure():
    movement = tune("A2+C4+A4 F3+A3+D#4 E3+G#3+E4 E3+G#3+D4 " * 30, 0, spelled=True)
    for bar in movement.bars:
        bar.centre = Centre(3, Mode.MINOR)
    assert departures(movement) == [None] * 30


def test_a_departure_covers_its_passage_and_names_its_key():
    assert departures(tune(D_FLAT + A_MAJOR + D_FLAT, -5, spelled=True)) == [None] * 4 + [3] * 4 + [None] * 4


@pytest.mark.parametrize("passage", [A_MAJOR, B_DOUBLE_FLAT])
@pytest.mark.parametrize("semitones", [0, 1, 4])
def test_the_same_pitches_come_back_on_either_side_even_transposed(passage, semitones):
    source = tune(D_FLAT + passage + D_FLAT, -5, spelled=True)
    moved = [transpose(movement, semitones, Log()) for movement in (source, with_departures_alone(source))]
    assert names(moved[1]) == names(moved[0])


def test_a_trusted_signature_is_followed_however_many_flats_that_takes():
    passage = "Fb3+Ab4+Cb5 Bbb3+Db4+Fb4 Cb3+Eb4+Gb4 Fb3+Ab4+Fb5 " * 12
    movement = tune(passage, -5)
    assert names(movement).startswith("E G# B")
    movement.guesswork = Guesswork.BY_SIGNATURE
    assert names(movement) == names(tune(passage, spelled=True))


def test_music_with_no_spellings_keeps_its_departures_or_gets_the_spellers():
    movement = tune(D_FLAT + A_MAJOR * 3 + D_FLAT, -5)
    assert departures(movement)[10] == 3
    movement.guesswork = Guesswork.BY_SIGNATURE
    assert departures(movement) == [None] * 20
    movement.guesswork, movement.bars[1].spelled_as = Guesswork.FREE, 7
    assert departures(movement) == [None, 7] + [None] * 18


def test_only_spelled_music_with_no_centre_is_beyond_guessing():
    row = "C4 C#4 Gb4 F4 Bb4 D#4 A4 E4"
    movement = tune(row, 0, spelled=True)
    assert is_beyond_guessing(movement)
    assert not is_beyond_guessing(tune(row, 0))
    movement.bars[1].centre = Centre(0, Mode.MAJOR)
    assert not is_beyond_guessing(movement)


def stated(movement):
    found = exceptions(movement)
    return " ".join(spelling_name(found[id(note)]) if id(note) in found else "-" for note in notes_in(movement))


@pytest.mark.parametrize(
    ("fifths", "wanted"),
    [
        (None, "C C# D Eb E F F# G G# A Bb B"),
        (0, "C C# D Eb E F F# G G# A Bb B"),
        (4, "B# C# D D# E E# F# G G# A A# B"),
        (-5, "C Db D Eb Fb F Gb G Ab A Bb Cb"),
    ],
)
def test_the_rule_starts_from_the_twelve_spellings_around_the_signature(fifths, wanted):
    movement = tune("C4 C#4 D4 D#4 E4 F4 F#4 G4 G#4 A4 A#4 B4", fifths)
    spell_by_rule(movement)
    assert names(movement) == wanted


def test_an_exception_holds_in_every_octave_until_the_next_or_a_new_signature():
    movement = tune("Ab4 Ab2 G#4 Ab4 " + "Ab4 C4 C4 C4 " * 3, 0, spelled=True)
    movement.bars[2].key = Key(1)
    assert stated(movement) == "Ab - G# Ab - - - - Ab - - - Ab - - -"


def test_notes_that_start_together_do_not_affect_each_other():
    assert stated(tune("Ab3+Ab4 Ab3+G#4 G#4:2", 0, spelled=True)) == "Ab Ab - G# -"


def test_a_tied_note_is_spelled_as_the_one_before_it():
    movement = tune("Ab4:4 Ab4:2 G#4:2", 0, spelled=True)
    movement.bars[1].key = Key(1)
    first, second, third = notes_in(movement)
    first.tie_start = second.tie_stop = second.tie_start = third.tie_stop = True
    assert stated(movement) == "Ab - G#"


def test_a_grace_note_starts_with_its_note_or_as_that_ends():
    movement = tune("Ab4 Db4 Db4:2", 0, spelled=True)
    first = events_of(movement)[0]
    first.graces = (Event(0, 0, [Note(68, -4)], grace=GraceStyle()),)
    first.after_graces = (Event(0, 0, [Note(61, -5)], grace=GraceStyle()),)
    assert stated(movement) == "Ab Ab Db Db -"


def test_a_note_with_no_spelling_is_stated_as_it_would_be_guessed():
    assert stated(tune("C4+E4+G4 F3+C4+Ab4 G3+C4+G4 G3+B3+G4 C3+C4+E4:4", 0)).replace("-", "").split() == ["Ab"]


@given(scores())
def test_the_exceptions_alone_give_every_spelling_back_in_any_order_of_parts(score):
    movement = score.movements[0]
    for index, note in enumerate(notes_in(movement)):
        note.spelling = None if note.unpitched else note.pitch * 7 % 12 - 12 * (index % 3 == 0)
    notes, found = notes_in(movement), exceptions(movement)
    wanted = [note.spelling for note in notes]
    for note in notes:
        note.spelling = found.get(id(note))
    movement.parts.reverse()
    spell_by_rule(movement)
    assert [note.spelling for note in notes] == wanted
