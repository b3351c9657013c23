"""The words as a poem."""

import pytest

import cnconvert
from cnconvert import model as m
from tests.support import melody


def abc(music, header=""):
    return cnconvert.read(f"X:1\n{header}M:4/4\nL:1/4\nK:C\n{music}\n".encode(), format="abc")


def poem(music):
    return cnconvert.write(abc(music), format="lyrics")


HYMN = """G|GFED|GAB
w:1.~All peo-ple that on earth do dwell,
w:2.~The Lord, ye know, is God in-deed;
B|BBAG|cBA
w:Sing to the Lord with cheer-ful voice.
w:With-out our aid He did us make.
"""
REFRAIN = """G|ABAG|EFG
w:Praise Him a-bove, ye heav'n-ly host,
d|BGAc|BAG|]
w:Praise Fa-ther, Son and Ho-ly Ghost.
"""
FIRST = "All people that on earth do dwell,\nSing to the Lord with cheerful voice.\n"
SECOND = "The Lord, ye know, is God indeed;\nWithout our aid He did us make.\n"


def test_a_hymn_has_whole_words_verse_by_verse_in_lines():
    assert poem(HYMN) == f"1.\n{FIRST}\n2.\n{SECOND}"


def test_a_refrain_is_written_once_and_named_after_each_later_verse():
    refrain = "Refrain\nPraise Him above, ye heav'nly host,\nPraise Father, Son and Holy Ghost.\n"
    assert poem(HYMN + REFRAIN) == f"1.\n{FIRST}\n{refrain}\n2.\n{SECOND}\n(Refrain)\n"


def test_a_repeat_is_sung_once_for_each_verse_before_the_close():
    verses = "".join(f"w:{word} a b c d e f g.\n" for word in ("One", "Two", "Three"))
    lines = [line for line in poem(f"|:CDEF|GABc:|\n{verses}CDEF|]\nw:Then it is done.").splitlines() if line]
    assert " ".join(lines) == "One a b c d e f g. Two a b c d e f g. Three a b c d e f g. Then it is done."


def test_lines_end_at_rests_where_the_words_give_no_sign():
    music = "CDEF|GAz2|CDEF|GABz|]\nw:" + "la " * 6 + "lo " * 7
    assert poem(music) == "la la la la la la\nlo lo lo lo lo lo lo\n"


@pytest.mark.parametrize(
    ("syllables", "text"),
    [
        (["A-", "__", "ma-", "zing"], "Amazing"),
        (["che‿il", "mio", "cor", "è"], "che il mio cor è"),
        (["さ", "く", "ら", "la"], "さくら la"),
    ],
)
def test_typed_hyphens_elisions_and_scripts_without_spaces(syllables, text):
    score = melody([60] * 4)
    for event, syllable in zip(score.movements[0].parts[0].voices[0].events, syllables, strict=True):
        event.lyrics = (m.Lyric(syllable),)
    assert cnconvert.write(score, format="lyrics") == text + "\n"


def test_a_choir_has_its_words_once_and_a_voice_with_others_has_its_own():
    voices = {"Soprano": "Sing we now all", "Alto": "sing we * now", "Bass": "Ding dong ding dong"}
    music = "\n".join(f'V:{name} name="{name}"\nCDEF|]\nw:{words}' for name, words in voices.items())
    assert poem(music) == "[Soprano]\n\nSing we now all\n\n[Bass]\n\nDing dong ding dong\n"


def test_singers_who_take_turns_make_one_text():
    assert poem("V:1\nCDE z|z4|]\nw:Who is there?\nV:2\nz4|CDE z|]\nw:It is I.").split("?")[1].strip() == "It is I."


def test_titles_labels_and_the_verses_under_the_music():
    score = abc("CDEF|]\nw:a b c d", "T:Song\n")
    movement = score.movements[0]
    movement.parts[0].voices[0].events[0].lyrics = (m.Lyric("a", label="Solo:"),)
    movement.credits = [m.Credit("Song"), m.Credit("e f\ng h\n\ni j", below=True)]
    assert cnconvert.write(score, format="lyrics") == "Song\n\nSolo:\na b c d\n\ne f\ng h\n\ni j\n"


@pytest.mark.parametrize("name", ["lyrics", "chordpro"])
@pytest.mark.parametrize("score", [melody([60]), m.Score()])
def test_a_score_with_no_words_draws_a_warning(name, score):
    said = []
    cnconvert.write(score, format=name, diagnostics=said)
    assert [found.code for found in said] == ["no-lyrics"]
