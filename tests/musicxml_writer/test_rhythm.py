from fractions import Fraction
from math import prod

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cnconvert.analysis.rhythm.values import Fill, notate
from cnconvert.model import Meter

RESOLUTION = 2**5 * 9 * 5 * 7
COMMON, WALTZ, JIG = Meter(4, 4), Meter(3, 4), Meter(6, 8)


def printed(lengths, meter, lead=0):
    """`r1 1/2`, in quarters, as `r4 8`, with `~` for a tie and `3:2[ ]` for a tuplet."""
    spans = tuple(
        (int(Fraction(word.lstrip("r")) * RESOLUTION), Fill.REST if word[0] == "r" else Fill.NOTE)
        for word in lengths.split()
    )
    pieces = notate(spans, meter, RESOLUTION, int(lead * RESOLUTION))
    words = []
    for piece, following in zip(pieces, [*pieces[1:], None], strict=True):
        rest = spans[piece.span][1] in (Fill.REST, Fill.UNBROKEN_REST)
        opened = piece.tuplets[len(piece.tuplets) - piece.opens :]
        words.append(
            "".join(f"{tuplet.actual}:{tuplet.normal}[" for tuplet in opened)
            + f"{'r' * rest}{Fraction(2) ** piece.value}{'.' * piece.dots}"
            + "~" * bool(following and following.span == piece.span and not rest)
            + "]" * piece.closes
        )
    return " ".join(words)


@pytest.mark.parametrize(
    ("lengths", "meter", "expected"),
    [
        ("1 2 1", COMMON, "4 2 4"),
        ("1 3", COMMON, "4 2."),
        ("7/2 1/2", COMMON, "2.. 8"),
        ("1/2 1 1 1 1/2", COMMON, "8 4 8~ 8 4 8"),
        ("1 3/2 3/2", COMMON, "4 4~ 8 4."),
        ("3/4 3/4 5/2", COMMON, "8. 16~ 8 8~ 2"),
        ("r1/4 1/4 r7/2", COMMON, "r16 16 r8 r4 r2"),
        ("1 r2 1", COMMON, "4 r4 r4 4"),
        ("r2 1", WALTZ, "r4 r4 4"),
        ("3/2 3/2", WALTZ, "4. 4."),
        ("2 1", JIG, "4.~ 8 4"),
        ("r1 1/2 1/2 r1", JIG, "r4 8 8 r8 r8"),
        ("3", JIG, "2."),
        ("9/2", Meter(9, 8), "2.~ 4."),
        ("1/2 1 2", Meter(7, 8, (2, 2, 3)), "8 8~ 8 8~ 4."),
        ("5", Meter(5, 4), "1~ 4"),
        ("13", None, "1/2~ 1~ 4"),
        ("4/3 4/3 4/3", COMMON, "3:2[2 2 2]"),
        ("4/3 1/3 1/3 r2", COMMON, "4~ 3:2[8 8 8] r2"),
        ("2/3 1/3 2/3 1/3 2/3 2/3 2/3", COMMON, "3:2[4 8] 3:2[4 8] 3:2[4 4 4]"),
        ("1/2 1/3 1/3 1/3 1/2 2", COMMON, "8 3:2[8 8 8] 8 2"),
        ("r11/3 1/3", COMMON, "r2 r4 3:2[r4 8]"),
        ("1/3 1/9 1/9 1/9 1/3 3", COMMON, "3:2[8 3:2[16 16 16] 8] 2."),
        ("1/3 1/15 1/15 1/15 1/15 1/15 1/3 3", COMMON, "3:2[8 5:4[32 32 32 32 32] 8] 2."),
        ("1/6 " * 6 + "2", WALTZ, "6:4[16 16 16 16 16 16] 2"),
        ("3/5 " * 5, JIG, "5:3[4 4 4 4 4]"),
        ("4 1/3", COMMON, "1 3:2[8]"),
    ],
)
def test_prints_what_an_engraver_would(lengths, meter, expected):
    assert printed(lengths, meter) == expected


def test_a_pickup_is_counted_back_from_the_bar_line():
    assert printed("r3/2 1", COMMON, lead=Fraction(3, 2)) == "r8 r4 4"
    assert printed("1/3 1", COMMON, lead=Fraction(8, 3)) == "3:2[8] 4"


@given(
    st.lists(st.tuples(st.integers(1, 40) | st.integers(1, 5000), st.sampled_from(Fill)), min_size=1, max_size=12),
    st.sampled_from([None, COMMON, JIG, Meter(2, 2), Meter(7, 8), Meter(4, 3), Meter(64, 4)]),
    st.sampled_from([1, 6, 12, 480, 1009, 4096, 10**15]),
    st.integers(0, 7),
)
def test_any_lengths_are_printed_exactly(spans, meter, resolution, lead):
    lengths, tick, depth = [0] * len(spans), 0, 0
    for piece in notate(tuple(spans), meter, resolution, lead):
        scale = prod(Fraction(tuplet.normal, tuplet.actual) for tuplet in piece.tuplets)
        assert 4 * resolution / Fraction(2) ** piece.value * (2 - Fraction(1, 2**piece.dots)) * scale == piece.length
        assert (piece.offset, depth + piece.opens) == (tick, len(piece.tuplets))
        assert -3 <= piece.value <= 10
        lengths[piece.span] += piece.length
        tick, depth = tick + piece.length, len(piece.tuplets) - piece.closes
    assert (lengths, depth) == ([length for length, _ in spans], 0)
