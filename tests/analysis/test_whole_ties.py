from dataclasses import replace
from itertools import pairwise

from hypothesis import given

from cnconvert.model import Bar, Event, Mark, Movement, Note, Part, Score, Voice
from cnconvert.model.checks import problems
from cnconvert.transforms.split_at_bars import split_at_bars
from cnconvert.transforms.whole_ties import with_whole_ties
from tests.strategies import scores
from tests.support import notes_of


@given(scores())
def test_every_tie_is_whole_and_no_note_changes(score):
    movement = score.movements[0]
    parts = [replace(part, voices=with_whole_ties(part)) for part in movement.parts]
    parted = Score([replace(movement, parts=parts)])
    assert (list(problems(parted)), notes_of(parted)) == ([], notes_of(score))
    for event, following in (pair for part in parts for voice in part.voices for pair in pairwise(voice.events)):
        if any(note.tie_start for note in event.notes):
            assert [note.pitch for note in event.notes] == [note.pitch for note in following.notes if note.tie_stop]


def test_the_moving_note_keeps_its_voice_and_its_signs():
    first = Event(0, 1, [Note(60, tie_start=True), Note(64)], marks=(Mark.ACCENT,))
    second = Event(1, 1, [Note(60, tie_stop=True), Note(65)])
    tune, held = with_whole_ties(Part(voices=[Voice([first, second])]))
    assert [(event.notes[0].pitch, event.marks) for event in tune.events] == [(64, (Mark.ACCENT,)), (65, ())]
    assert [(event.notes[0].pitch, event.marks) for event in held.events] == [(60, ()), (60, ())]


def test_a_long_note_is_tied_over_bar_lines():
    bars = [Bar(0, 2, 1), Bar(2, 2, 2), Bar(4, 2, 3)]
    pieces = split_at_bars([Event(1, 4, [Note(60)], marks=(Mark.ACCENT, Mark.BREATH))], bars)
    assert [(piece.onset, piece.length, piece.marks) for piece in pieces] == [
        (1, 1, (Mark.ACCENT,)),
        (2, 2, ()),
        (4, 1, (Mark.BREATH,)),
    ]
    assert notes_of(Score([Movement(1, bars, [Part(voices=[Voice(pieces)])])])) == [(1, 4, 60)]
