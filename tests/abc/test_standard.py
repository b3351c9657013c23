"""Corners of ABC 2.1, and tunes as people save them."""

import pytest

import cnconvert
from cnconvert import model as m
from tests.abc.support import codes, events, pitches, tune
from tests.support import notes_of, read

HEADER = "X:1\nM:2/4\nL:1/4\n"


def played(body, header=""):
    return [
        (onset, pitch) for onset, _, pitch in notes_of(read(f"{HEADER}{header}K:C\n{body}\n", "abc", unfold=True)[0])
    ]


def test_endings_count_the_times_that_a_part_is_played():
    assert [pitch for _, pitch in played("P:A\nC2|[1 D2||[2 E2|]", "P:A2\n")] == [60, 62, 60, 64]


def test_a_tie_at_a_repeat_sign_holds_into_the_repeat_and_not_into_the_next_ending():
    body = "|: G E |1 D G- :|2 G C |]"
    assert played(body) == [(0, 67), (1, 64), (2, 62), (3, 67), (5, 64), (6, 67), (7, 60)]
    assert not any(note.tie_start for event in events(body) for note in event.notes)


def test_alternate_chords_are_transposed():
    score = cnconvert.read(f'{HEADER}K:C\n"(Em)"E G | "G(D7)"D B | "C (Am7/G)"C2|\n', "abc", transpose=2)
    chords = [(chord.root, chord.bass, chord.alternate) for chord in score.movements[0].parts[0].directions]
    assert chords == [(6, None, True), (3, None, False), (4, None, True), (2, None, False), (5, 3, True)]


def test_what_a_word_processor_makes_of_quotes_and_octave_marks():
    movement, diagnostics = tune('“D7”c’2–c’ "^l’or"C|', header="Q:“Slow” 1/4=60\n")
    chord, words = movement.parts[0].directions
    assert (chord.kind, words.text, movement.bars[0].tempos[0].text) == (m.ChordKind.DOMINANT, "l’or", "Slow")
    assert (pitches("c’2–c’ C|"), codes(diagnostics)) == ([84, 60], [])


@pytest.mark.parametrize("typed", ["1.~Rain", "1.Rain"])
def test_a_verse_number_is_a_label(typed):
    assert events(f"C4|\nw: {typed}")[0].lyrics == (m.Lyric("Rain", label="1."),)


def test_endings_count_through_the_repeats_of_a_part():
    order = [pitch for _, pitch in played("P:A\n|:C2|[1,3 D2:|[2,4 E2|]", "P:A2\n")]
    assert order == [60, 62, 60, 64] * 2


def test_parts_that_are_listed_in_order_keep_their_da_capo():
    assert [pitch for _, pitch in played("P:A\nC2!fine!|\nP:B\nD2!D.C.!|", "P:AB\n")] == [60, 62, 60]


def test_a_tie_carries_its_accidental_into_each_ending():
    assert played("|: C ^F- |1 F E :|2 F C |]") == [(0, 60), (1, 66), (3, 64), (4, 60), (5, 66), (7, 60)]


def test_a_chord_with_an_unusual_suffix_is_a_chord_and_a_word_is_none():
    kinds = [type(direction) for direction in tune('"C7alt"C "Bar2"C "(G7)[C]"C2|')[0].parts[0].directions]
    assert kinds == [m.ChordSymbol, m.Words, m.ChordSymbol, m.ChordSymbol]


def test_padding_after_the_last_line():
    score, diagnostics = read(b"X:1\nK:C\nC|\n\x1a\0\0")
    assert (len(notes_of(score)), diagnostics) == (1, [])
