"""A source's own tuplets are printed where they fit, and inference does the rest."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import cnconvert
from cnconvert.analysis.rhythm.stated import bar_tuplets, unusual_tuplets
from cnconvert.analysis.rhythm.tuplets import StatedTuplet
from cnconvert.analysis.rhythm.values import Fill, notate
from cnconvert.model import Bar, Event, Meter, Movement, Note, Part, Score, Tuplet, Voice

QUARTER = 36
TRIPLET = Tuplet(3, 2, Fraction(1))
HALF_BEAT_TRIPLET = Tuplet(3, 2, Fraction(1, 2))


def one_bar(lengths, tuplets, meter=(2, 4), number=1):
    events, tick = [], 0
    for index, length in enumerate(lengths):
        events.append(Event(tick, length, [Note(60)], tuplets=tuplets.get(index, ())))
        tick += length
    return Movement(
        resolution=QUARTER, bars=[Bar(0, tick, number, Meter(*meter))], parts=[Part(voices=[Voice(events)])]
    )


def printed(movement):
    brackets = bar_tuplets(movement.parts[0].voices[0].events, movement, 0)
    return [(bracket.start, bracket.end, bracket.actual, bracket.normal) for bracket in brackets]


def unusual(movement):
    return [(event.onset, tuplets) for event, tuplets in unusual_tuplets(movement.parts[0].voices[0], movement)]


def test_ordinary_triplets_are_not_unusual_and_draw_no_warning():
    movement = one_bar([12] * 6, {0: (TRIPLET,), 3: (TRIPLET,)})
    assert (printed(movement), unusual(movement)) == ([(0, 36, 3, 2), (36, 72, 3, 2)], [])
    said = []
    cnconvert.write(Score(movements=[movement]), format="hnn", diagnostics=said)
    assert "lost-tuplet" not in {diagnostic.code for diagnostic in said}


def test_two_triplets_are_not_a_sextuplet_and_the_rest_is_inferred():
    movement = one_bar([6] * 12, {0: (HALF_BEAT_TRIPLET,), 3: (HALF_BEAT_TRIPLET,)})
    assert printed(movement) == [(0, 18, 3, 2), (18, 36, 3, 2), (36, 72, 6, 4)]
    assert unusual(movement) == [(0, (HALF_BEAT_TRIPLET,)), (18, (HALF_BEAT_TRIPLET,))]


def test_what_a_stated_tuplet_leaves_of_an_inferred_one_gets_its_own():
    assert printed(one_bar([6] * 6 + [36], {0: (HALF_BEAT_TRIPLET,)})) == [(0, 18, 3, 2), (18, 36, 3, 2)]


def test_a_duplet_in_a_pickup_is_timed_from_the_pickup():
    assert printed(one_bar([27, 27], {0: (Tuplet(2, 3, Fraction(3, 2)),)}, (6, 8), number=0)) == [(0, 54, 2, 3)]


@pytest.mark.parametrize(
    "tuplets", [{1: (TRIPLET,)}, {0: (Tuplet(3, 2, Fraction(2, 3)),)}, {0: (Tuplet(3, 2, Fraction(4)),)}]
)
def test_a_tuplet_that_does_not_fit_is_passed_over(tuplets):
    movement = one_bar([12, 12, 12, 36], tuplets)
    assert (printed(movement), unusual(movement)) == ([(0, 36, 3, 2)], [])


def test_nested_tuplets_are_unusual_together():
    outer, inner = Tuplet(3, 2, Fraction(2)), Tuplet(3, 2, Fraction(2, 3))
    movement = one_bar([8] * 9, {0: (outer, inner), 3: (inner,), 6: (inner,)})
    assert unusual(movement) == [(0, (outer, inner)), (24, (inner,)), (48, (inner,))]


def test_musicxml_prints_a_duplet_undotted():
    movement = one_bar([27, 27, 54], {0: (Tuplet(2, 3, Fraction(3, 2)),)}, (6, 8))
    text = cnconvert.write(Score(movements=[movement]), format="musicxml")
    assert text.count("<type>eighth</type><time-modification><actual-notes>2</actual-notes><normal-notes>3<") == 2


@given(
    st.lists(st.sampled_from([3, 4, 6, 8, 9, 12, 18, 24, 27, 36]), min_size=1, max_size=10),
    st.lists(st.tuples(st.integers(0, 8), st.integers(1, 8), st.integers(1, 9), st.integers(1, 6)), max_size=4),
)
def test_every_length_stays_exact_whatever_is_stated(lengths, tuplets):
    stated = tuple(StatedTuplet(9 * start, 9 * (start + span), *ratio) for start, span, *ratio in sorted(tuplets))
    sounding = [Fraction(0)] * len(lengths)
    for piece in notate(tuple((length, Fill.NOTE) for length in lengths), Meter(4, 4), QUARTER, 0, stated):
        length = 4 * QUARTER / Fraction(2) ** piece.value * (2 - Fraction(1, 2**piece.dots))
        for tuplet in piece.tuplets:
            length *= Fraction(tuplet.normal, tuplet.actual)
        sounding[piece.span] += length
    assert sounding == lengths
