from copy import deepcopy

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cnconvert.diagnostics import ConversionError, Log
from cnconvert.limits import Limits
from cnconvert.model import (
    BASS,
    TREBLE,
    ChordKind,
    ChordSymbol,
    ClefChange,
    Dynamic,
    Key,
    Lyric,
    Pedal,
    Score,
    Tempo,
    Transposition,
)
from cnconvert.model.checks import problems
from cnconvert.model.pitch import pitch_name
from cnconvert.transforms.transpose import transpose
from cnconvert.transforms.unfold import unfold
from tests.analysis.building import events_of, scale_over, tune
from tests.strategies import scores


def unfolded(movement):
    before = deepcopy(movement)
    result = unfold(movement, Limits(), Log())
    assert movement == before
    assert list(problems(Score([result]))) == []
    return result


def test_bars_come_in_play_order_with_new_numbers_and_no_signs():
    result = unfolded(scale_over("A B [1 :| C [2"))
    assert [event.notes[0].pitch for event in events_of(result)] == [60, 61, 60, 62]
    assert [(bar.number, bar.repeat_times, bar.ending) for bar in result.bars] == [(n, 0, ()) for n in (1, 2, 3, 4)]


def test_a_tie_goes_into_both_endings_and_not_across_a_repeat():
    movement = scale_over("A B [1 :| C [2")
    first, second, third = (event.notes[0] for event in events_of(movement))
    second.pitch = third.pitch = 60
    first.tie_start = second.tie_stop = True
    ties = [(event.notes[0].tie_start, event.notes[0].tie_stop) for event in events_of(unfolded(movement))]
    assert ties == [(True, False), (False, True)] * 2


def test_a_slur_that_a_repeat_cuts_ends_there():
    movement = scale_over("A B :| C")
    events_of(movement)[0].slurs_opened = events_of(movement)[2].slurs_closed = (7,)
    slurs = [(event.slurs_opened, event.slurs_closed) for event in events_of(unfolded(movement))]
    assert slurs == [((1,), ()), ((), (1,)), ((2,), ()), ((), ()), ((), (2,))]


def test_what_was_in_force_comes_back_with_the_repeat():
    movement = scale_over("A B |: C :|")
    movement.bars[0].tempos, movement.bars[2].tempos = (Tempo(0, 60),), (Tempo(0, 90),)
    opening = [ClefChange(0, 0, TREBLE), Dynamic(0, 0, "p"), Pedal(0, 0, 18)]
    changes = [ClefChange(24, 0, BASS), Dynamic(24, 0, "f"), Transposition(24, 0, -2, -2)]
    movement.parts[0].directions = opening + changes
    result = unfolded(movement)
    restated = [direction for direction in result.parts[0].directions if direction.onset == 36]
    assert restated == [ClefChange(36, 0, TREBLE), Dynamic(36, 0, "p"), Transposition(36, 0, 0, 0), Pedal(36, 0, 42)]
    assert result.bars[3].tempos == (Tempo(0, 60),)


def test_a_skipped_ending_gives_its_clef_but_not_its_dynamic():
    movement = scale_over("A B [1 :| C [2")
    first_ending = [ClefChange(12, 0, BASS), Dynamic(12, 0, "f")]
    movement.parts[0].directions = [ClefChange(0, 0, TREBLE), Dynamic(0, 0, "p"), *first_ending]
    assert [found for found in unfolded(movement).parts[0].directions if found.onset == 36] == [ClefChange(36, 0, BASS)]


def test_each_pass_sings_its_verse_and_none_is_lost():
    movement = scale_over("A B :| C")
    verse, refrain, end = events_of(movement)
    verse.lyrics = (Lyric("one", 1), Lyric("two", 2), Lyric("three", 3))
    refrain.lyrics = (Lyric("la"),)
    end.lyrics = (Lyric("a", 1), Lyric("b", 2))
    sung = [[(lyric.verse, lyric.text) for lyric in event.lyrics] for event in events_of(unfolded(movement))]
    assert sung == [[(1, "one"), (2, "three")], [(1, "la")], [(1, "two")], [(1, "la")], [(1, "a"), (2, "b")]]


def test_too_many_notes_are_refused():
    with pytest.raises(ConversionError, match="notes"):
        unfold(scale_over("A :|500"), Limits(notes=100), Log())


@given(scores(), st.data())
def test_any_routes_give_a_sound_movement(score, data):
    bars = score.movements[0].bars
    for bar in bars:
        bar.routes = tuple(data.draw(st.lists(st.integers(0, len(bars)), max_size=2)))
    assert not any(bar.routes for bar in unfolded(score.movements[0]).bars)


@pytest.mark.parametrize(
    ("semitones", "fifths", "names"), [(1, -3, "Eb4 G4 Db5"), (-2, 0, "C4 E4 Bb4"), (12, 2, "D5 F#5 C6")]
)
def test_transposing_takes_the_plainer_key(semitones, fifths, names):
    movement = tune("D4 F#4 C5", 2, spelled=True)
    movement.parts[0].directions = [ChordSymbol(0, 0, 2, ChordKind.MAJOR)]
    result = transpose(movement, semitones, Log())
    assert [pitch_name(event.notes[0].pitch, event.notes[0].spelling) for event in events_of(result)] == names.split()
    assert (result.bars[0].key, result.parts[0].directions[0].root) == (Key(fifths), fifths)
    assert events_of(movement)[0].notes[0].pitch == 62


def test_transposing_leaves_drums_and_refuses_to_leave_the_range():
    movement = tune("C2 C4")
    events_of(movement)[0].notes[0].unpitched = True
    assert [event.notes[0].pitch for event in events_of(transpose(movement, -50, Log()))] == [36, 10]
    with pytest.raises(ConversionError, match="out of the range"):
        transpose(movement, 100, Log())
