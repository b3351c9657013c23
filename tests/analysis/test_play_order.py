import pytest

from cnconvert.analysis.play_order import play_order
from cnconvert.diagnostics import ConversionError, Log
from cnconvert.limits import Limits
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
