import pytest

from cnconvert.analysis.play_order import play_order, usual_jump_words
from cnconvert.diagnostics import ConversionError, Log
from cnconvert.limits import Limits
from cnconvert.model import BarSign, SignDetail
from tests.analysis.building import form


def played(bars, log=None):
    return "".join(chr(ord("A") + index) for index in play_order(bars, Limits(), log or Log()))


@pytest.mark.parametrize(
    ("signs", "order"),
    [
        ("", ""),
        ("A B |:", "AB"),
        ("A :|5 B", "AAAAAB"),
        ("A B |: C :| D", "ABCBCD"),
        ("A :| B C :|", "AABCBC"),
        ("A |: B |: :| C :|", "ABBCABBC"),
        ("A B [1 :| C [2 D", "ABACD"),
        ("A B [1,2 :| C [3", "ABABAC"),
        ("A B [1,3 :| C [2 :| D [4", "ABACABAD"),
        ("A B [1 :| C", "ABAC"),
        ("A B [1 :|3 C", "ABABAC"),
        ("A B [1,2,3 :|3 C", "ABABABC"),
        ("A B [1 C D :| E [2", "ABCDAE"),
        ("A B [1 :| C [2 D [2 :| E [3", "ABACDAE"),
        ("A B [1 :| C [2 |: D :|", "ABACDCD"),
        ("A B [1 :| C [2 D E [1 :| F [2", "ABACDEDF"),
        ("A |: B |: C [1 :| D [2 :|", "ABCBDABCBD"),
        ("A B [1,2,3 C [2 D [2 :|", "ABABCDAB"),
        ("A B [1 C [2", "ABC"),
        ("A fine B dc", "ABA"),
        ("A fine B dc C D E F G H I J", "ABACDEFGHIJ"),
        ("A :| fine B |: :| dc", "AABBA"),
        ("A B [1 :| C [2 fine D dc", "ABACDAC"),
        ("A B [1 dc C [2", "ABAC"),
        ("A B segno tocoda C ds D coda", "ABCBD"),
        ("A tocoda B dc C coda |: :|", "ABACC"),
        ("A B dc C", "ABABC"),
        ("A tocoda B dc C", "ABAC"),
        ("A segno B ds C segno fine D ds", "ABABCDC"),
    ],
)
def test_signs(signs, order):
    log = Log()
    assert played(form(signs), log) == order
    assert log.diagnostics == []


@pytest.mark.parametrize(
    ("signs", "details", "order"),
    [
        ("A B dc C", {1: ("jump", {"passes": (1, 2)})}, "ABABABC"),
        ("A tocoda B :|3 C coda", {0: ("to-coda", {"passes": (3,)})}, "ABABAC"),
        ("A fine B :|", {0: ("fine", {"passes": (2,)})}, "ABA"),
        ("A fine B tocoda C dc D coda", {2: ("jump", {"until": BarSign.TO_CODA})}, "ABCABD"),
        ("A segno B segno C ds", {0: ("segno", {"name": "x"}), 2: ("jump", {"name": "x"})}, "ABCABC"),
        ("A tocoda B dc C coda D coda", {0: ("to-coda", {"name": "x"}), 3: ("coda", {"name": "x"})}, "ABAD"),
    ],
)
def test_signs_with_names_passes_and_goals(signs, details, order):
    bars = form(signs)
    for index, (sign, fields) in details.items():
        bars[index].details = (SignDetail(BarSign(sign), **fields),)
    assert played(bars) == order


def test_a_repeat_with_endings_is_taken_again_after_a_jump():
    bars = form("A B [1 :| C [2 fine D dc")
    bars[1].repeat_after_jump = True
    assert played(bars) == "ABACDABAC"


def test_each_jump_is_named_by_where_it_leads():
    bars = form("A tocoda B segno fine C dc D coda ds")
    assert usual_jump_words(bars) == {2: "D.C. al Coda", 3: "D.S. al Fine"}


def test_routes():
    bars = form("A B C")
    bars[1].routes = (0, 2, 3)
    bars[2].routes = (0,)
    assert played(bars) == "ABABCAB"


@pytest.mark.parametrize(
    ("signs", "order", "code"), [("A B ds", "ABAB", "no-segno"), ("A fine B dc C", "ABA", "bar-never-played")]
)
def test_faulty_signs_are_reported(signs, order, code):
    log = Log()
    assert played(form(signs), log) == order
    assert [found.code for found in log.diagnostics] == [code]


@pytest.mark.parametrize("signs", ["A :|2000000000", "A |: [1 :| B [2000000000", "A |: B |: :|99 C :|99"])
def test_endless_music_is_refused(signs):
    with pytest.raises(ConversionError, match="unfolded-bars"):
        play_order(form(signs), Limits(unfolded_bars=1000), Log())
