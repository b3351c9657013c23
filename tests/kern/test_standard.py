"""Corners of Humdrum."""

from cnconvert import Limits
from cnconvert.analysis.play_order import play_order
from cnconvert.diagnostics import Log
from tests.kern.support import kern, piece
from tests.support import notes_of, parse_notes, read


def test_a_recip_spine_gives_the_lengths():
    score, said = read(kern("**recip | **kern | **kern / 8 | c | C E / 8. | d | . / 4 | e | r"), "kern")
    assert (notes_of(score), said) == (parse_notes("0:1/2:60 1/2:3/4:62 5/4:1:64 0:5/4:48 0:5/4:52"), [])


def test_spines_that_join_under_a_held_note_draw_a_warning():
    assert piece("**kern / *M4/4 / *^ / 2.g | 2c / *v | *v / . / 4a / = / 1b")[1] == ["kern-rhythm"]


def test_the_expansion_list_holds_whatever_the_signs_say():
    movement, said = piece("*>[A,B,B,A,C,A] / *>A / 1c / =:|! / *>B / 1d / = / *>C / 1e / ==")
    assert (play_order(movement.bars, Limits(), Log()), said) == ([0, 1, 1, 0, 2, 0], ["play-order"])


def test_music_that_thru_has_written_out_is_not_repeated_again():
    movement, said = piece("*thru / *>A / 4c / =:|! / *>A / 4c / =:|! / *>B / !LO:TX:t=D.C. / 4d")
    assert (play_order(movement.bars, Limits(), Log()), said) == ([0, 1, 2], ["kern-order"])


def test_endings_named_by_ordinals():
    movement, said = piece(
        "*>[A,1st ending,A,2nd ending] / *>A / 4c / = / *>1st ending / 4d / =:|! / *>2nd ending / 4e"
    )
    assert ([bar.ending for bar in movement.bars], said) == ([(), (1,), (2,)], [])


def test_the_words_of_a_jump_that_the_list_replaces_are_kept():
    movement, _ = piece("*>[A,C,B,B,A,C,A] / *>A / 1c / = / *>B / !LO:TX:t=Trio D.C. / 1d / = / *>C / 1e / ==")
    assert [words.text for words in movement.parts[0].directions] == ["Trio D.C."]
