"""The tokeniser, the meanings, the lexer and realigning."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cnconvert
from cnconvert.assist.checking import check
from cnconvert.assist.realign import CannotRealign, realigned
from cnconvert.limits import Limits
from cnconvert.readers.counternote.markup.meanings import explained
from tests.editor.support import TUNE
from tests.support import ROOT

SEEDS = sorted((ROOT / "benchmarks/fuzz_seeds").glob("counternote*/*.cn"))
SONG = """SCORE: A | song
VOICES:
  v: voice
  c: #[comp]#
# ma Xov |3.| @90
# softly now
A
  1 # #[segno]#
    v| #[mf]# (!lv. hXaov,aa hh, kk'st.) %A | # and again
     " la-la _ "
    c| Vevn-. % |
"""


def lines_of(text):
    return check(text, Limits()).markup.lines


def meanings(text):
    return {word.text: meaning for line in lines_of(text) for word, meaning in explained(line)}


def realign(text):
    return "\n".join(realigned(check(text, Limits()), Limits()))


def test_every_kind_of_word():
    found = {}
    for word in (word for line in lines_of(SONG) for word in line.words):
        found.setdefault(word.kind.value, []).append(word.text)
    assert {kind: " ".join(words) for kind, words in found.items()} == {
        "stage": "SCORE VOICES v c",
        "text": "A | song voice",
        "tweak": "#[comp]# #[segno]# #[mf]#",
        "cue": "# ma Xov |3.| @90 #",
        "remark": "# softly now # and again",
        "form": "A 1 %A %",
        "label": "v c",
        "art": "( ! )",
        "pitch": "lv",
        "hold": ". , , ' . -.",
        "knit": "hXaov",
        "tie": "aa",
        "breath": "hh",
        "rap": "kk st",
        "chant": '" la - la _ "',
        "comp": "Vevn",
    }


def test_meanings_are_in_the_key_in_force_even_while_the_text_is_broken():
    expected = {
        "lv": "the fifth, B4",
        "hXaov": "a weave (chord) on E: E4, G4, B4",
        "|3.|": "groove: 3/4 time",
        "!": "accent",
    }
    for text in (SONG, SONG + "  2\n    v| hq. |"):
        assert expected.items() <= meanings(text).items()
    assert meanings(SONG)["Vevn"] == "the chord symbol B7"
    assert meanings(SONG)["aa"] == "tie: still E4, G4, B4"
    assert meanings(SONG)["#[mf]#"] == "a dynamic: moderately loud"
    assert meanings("# da Xev |1.|\n| ha,hu,he |")[","].endswith("lasts a triplet eighth")


def test_words_know_when_they_sound():
    timed = [(word.text, *word.timing.shares(4)) for line in lines_of(TUNE)[:5] for word in line.words if word.timing]
    assert timed[2:6] == [("he", 2, 3), ("hi", 3, 4), ("one", 0, 1), ("two", 1, 2)]
    assert timed[-1] == ("vv", 2, 4)
    assert [word.timing.shares(4) for word in lines_of("1\n| do- ro- |\n2\n| %% |")[3].words] == [(0, 4)]


@settings(max_examples=80, deadline=None, derandomize=True)
@given(st.sampled_from(SEEDS), st.integers(0, 600), st.integers(0, 4), st.text("ha.,|#[]\"'%@+ \n…’\\!1X", max_size=4))
def test_any_slip_leaves_words_that_add_up_to_the_text(seed, at, removed, typed):
    text = seed.read_text("utf-8")
    text = text[:at] + typed + text[at + removed :]
    checked = check(text, Limits())
    assert "internal" not in [fault.code for fault in checked.faults]
    assert "\n".join("".join(word.text for word in line.pieces()) for line in checked.markup.lines) == text
    assert all(isinstance(meaning, str) for line in checked.markup.lines for _, meaning in explained(line))


def test_tweaks_are_explained_from_the_manual_by_their_place():
    found = meanings("VOICES:\n l: #[staff 2]#\n# da Xev |1.| #[swing 60]#\n l| #[tenuto, staff 1, nonsense]# ha. |")
    assert "second staff" in found["#[staff 2]#"]
    assert "percentage" in found["#[swing 60]#"]
    tenuto, staff, nonsense = found["#[tenuto, staff 1, nonsense]#"].split("\n")
    assert (tenuto, nonsense) == ("tenuto: articulations", "nonsense: kept as text")
    assert "second staff" not in staff


def test_the_lexer_colours_any_version():
    token = pytest.importorskip("pygments.token", reason="needs the extra `editor`").Token
    from cnconvert.lexer import CounternoteLexer

    for version in ("0.8", "0.9", "0.10"):
        text = cnconvert.convert(TUNE, to=f"counternote-{version}")
        tokens = list(CounternoteLexer().get_tokens(text))
        assert "".join(value for _, value in tokens) == text
        assert sum(kind is token.Name.Function for kind, _ in tokens) == 9


def test_realigning_moves_spaces_only():
    typed = [
        "# my  remark",
        "1",
        ' r|ha.hu   #[p,  "a  b"]# (he.)| # mine',
        ' "Twin- kle little"',
        " lh|2. ha.    hv.|",
    ]
    assert realign("\n".join(["# da Xev |2.|", *typed])).split("\n")[1:] == [
        "# my  remark",
        "1",
        '  r|    ha.hu #[p,  "a  b"]# (he.)   | # mine',
        '   "    Twin- kle             little "',
        " lh|2.  ha.                   hv.    |",
    ]


@pytest.mark.parametrize("seed", SEEDS, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_realigning_keeps_the_music_and_settles(seed):
    text = seed.read_text("utf-8")
    once = realign(text)
    assert cnconvert.read(once) == cnconvert.read(text)
    assert (re.sub(r"[ \t]", "", once), realign(once)) == (re.sub(r"[ \t]", "", text), once)


def test_realigning_puts_a_note_and_not_its_grace_over_the_other_voice():
    _, _, upper, lower = realign("# da Xev |1.|\n1\n r| hu^ha. |\n l| va. |").split("\n")
    assert upper.index("ha") == lower.index("va")


@pytest.mark.parametrize(
    "bars",
    [
        "0\n a| - . lv. |\n b| - . hv. |\n1\n a| la= |",
        "1\n a| la. ,le, hu. , hi, |\n b| ha.hu he.hi ha, hu, he. |",
        "A\n1\n a| la= %A %B |\n b| ha. hu. he- %A %B |\nB\n2\n a| la= |",
        "1\n a| #[<]# la= #[/<]# |\n b| ha. hu. he- |",
        '1\n a| la. lu.le la- |\n " -ing o\'erwhelmed "',
        "1\n a| hz^la. lu. le. la. |\n b| ha. hu. he- |\n2\n a| #[p]# %% |\n b| %% |",
        "1\n a| #[<]# la= #[/<]# |\n b| " + "#[tenuto]# ha: #[marcato]# hu: " * 8 + "|",
    ],
    ids=["pickup", "holds", "jumps", "closing-tweak", "syllables", "rep-of-a-grace", "wrapped"],
)
def test_realigning_leaves_what_the_writer_wrote(bars):
    text = cnconvert.write(cnconvert.read(f"# da Xev |4.|\n{bars}\n", format="counternote"), format="counternote")
    assert realign(text) == text


def test_a_broken_text_is_not_realigned():
    with pytest.raises(CannotRealign, match="mend the errors"):
        realign(TUNE.replace("hu.", "hq."))
