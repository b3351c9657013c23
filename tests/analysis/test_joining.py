import pytest

from cnconvert.analysis.play_order import play_order
from cnconvert.diagnostics import Log
from cnconvert.limits import Limits
from cnconvert.model import Bar, Barline, Event, Movement, Note, Part, Score, Transposition, Voice
from cnconvert.model.checks import problems
from cnconvert.transforms.join import join
from tests.analysis.building import scale_over
from tests.support import notes_of

FORMS = ["A B", "A B :|", "A |: B", "A fine B dc", "A B [1 :| C [2", "A tocoda B dc C coda", "A B segno fine C ds"]


def order_of(movement):
    return play_order(movement.bars, Limits(), Log())


@pytest.mark.parametrize("first", FORMS)
def test_every_movement_plays_as_it_did(first):
    for second in FORMS:
        one, two = scale_over(first), scale_over(second)
        joined = join(Score([one, two]))
        assert order_of(joined) == order_of(one) + [len(one.bars) + index for index in order_of(two)]
        assert list(problems(Score([joined]))) == []


def test_signs_are_kept_where_they_can_be():
    joined = join(Score([scale_over("A :| fine B |: :| dc"), scale_over("A B :|")]))
    assert not any(bar.routes for bar in joined.bars)


def test_parts_resolutions_and_titles():
    first = scale_over("A")
    first.parts[0].directions = [Transposition(0, 0, -2, -2)]
    parts = [Part(name, [Voice([Event(0, 1, [Note(pitch)])])]) for name, pitch in (("Harp", 40), ("Flute", 70))]
    second = Movement(5, [Bar(0, 5, 1)], parts)
    second.metadata.title = "Gigue"
    score = Score([first, second])
    joined = join(score)
    assert notes_of(Score([joined])) == notes_of(score)
    assert [part.name for part in joined.parts] == ["Flute", "Harp"]
    assert (joined.bars[0].barline, joined.bars[1].section) == (Barline.FINAL, "Gigue")
    assert joined.parts[0].directions[-1] == Transposition(60, 0, 0, 0)


def test_a_movement_with_routes_turns_the_others_signs_into_routes():
    routed = scale_over("A B")
    routed.bars[1].routes = (0,)
    joined = join(Score([scale_over("A fine B dc"), routed]))
    assert order_of(joined) == [0, 1, 0, 2, 3, 2, 3]
    assert not any(bar.jump or bar.fine for bar in joined.bars)
