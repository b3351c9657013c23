import re
from fractions import Fraction

import pytest
from hypothesis import given

from cnconvert.model import Dynamic, Event, GraceStyle, Mark, Metadata, Meter, Movement, Note, Part, Score
from tests.strategies import scores
from tests.support import melody, notes_of, read
from tests.tnote.support import codes, first_events, line_score, ragged_scores, written

CANONICAL = """\
author Anonymous
title  Two hands

START SECTION

title Minuet
bpm   90
bpb   3

           6
 0 R       r8a
 0 L  q1b* 3a

      6----7--8
 1 R  r1b_ 3_ 5c 6 8 s1a_
 1 L  q18ca

 2 R  s1b 0 rCba!
 2 L  p11a  r1+3ba^

END SECTION
"""


def body(score):
    return [line for line in written(score, "tnote")[0].splitlines() if re.match(r" ?\d+ \w", line)]


def test_abridged_and_aligned_text_comes_back_as_it_is():
    assert written(read(CANONICAL)[0], "tnote") == (CANONICAL, [])


@given(scores(divisors=(2, 2, 3), depth=1))
def test_round_trip_is_exact_and_stable(score):
    text, diagnostics = written(score, "tnote")
    back, complaints = read(text)
    assert (notes_of(back), complaints) == (notes_of(score), [])
    assert "rounded-rhythm" not in codes(diagnostics)
    assert written(back, "tnote")[0] == text


@given(scores())
def test_nested_tuplets_are_exact_or_reported(score):
    text, diagnostics = written(score, "tnote")
    back, complaints = read(text)
    assert complaints == []
    assert sorted(pitch for *_, pitch in notes_of(back)) == sorted(pitch for *_, pitch in notes_of(score))
    assert (notes_of(back) == notes_of(score)) or "rounded-rhythm" in codes(diagnostics)
    assert Fraction(back.movements[0].end, back.movements[0].resolution) == Fraction(score.movements[0].end, 10080)


@given(ragged_scores())
def test_a_rhythm_that_cannot_be_spelled_shifts_nothing(score):
    back, complaints = read(written(score, "tnote")[0])
    onsets = {pitch: onset for onset, _, pitch in notes_of(back)}
    assert (len(notes_of(back)), complaints) == (len(notes_of(score)), [])
    assert all(abs(onsets[pitch] - onset) < Fraction(1, 12) for onset, _, pitch in notes_of(score))
    movement = score.movements[0]
    assert all(Fraction(bar.start, movement.resolution) in onsets.values() for bar in movement.bars)


@given(scores(divisors=(2, 3), depth=1, chord_size=1))
def test_the_two_rules_of_alignment(score):
    for block in written(score, "tnote")[0].split("\n\n"):
        words = []
        for line in filter(re.compile(r" ?\d+ \w").match, block.splitlines()):
            onset = 0
            for word in list(re.finditer(r"\S+", line))[2:]:
                if letters := re.search(r"[0-9A-C]([a-z]+)", word[0]):
                    length = Fraction(*(ord(letter) - 96 for letter in letters[1].rjust(2, "a")))
                words.append((onset, onset + length, *word.span()))
                onset += length
        for onset, end, left, right in words:
            for other_onset, _, other_left, _ in words:
                assert (onset == other_onset) == (left == other_left)
                assert other_onset < end or other_left > right


@pytest.mark.parametrize(
    ("quarters", "text"), [("27/8", "r1ca_ 1ch"), ("30", "r1za_ 1da"), ("11/28", "r1d_ 1g"), ("3/4", "r1cd")]
)
def test_values_past_z_are_tied(quarters, text):
    score = line_score([(quarters, [60]), (31 - Fraction(quarters), [])], meter=Meter(31, 4))
    assert body(score)[0].startswith(f" 1 Flute  {text} 0")


def test_unisons_partial_ties_and_extreme_octaves_keep_their_notes():
    score = line_score([(2, [21, 60, 60]), (2, [60, 108])])
    first, second = first_events(score)
    first.notes[1].tie_start = second.notes[0].tie_stop = True
    text, diagnostics = written(score, "tnote")
    assert (notes_of(read(text)[0]), codes(diagnostics)) == (notes_of(score), ["voice-split", "tnote-extension"])


def test_odd_bars_and_meters_change_bpb_and_are_reported():
    score = line_score([(3, [60])], [("3/2", [62])], [("13/3", [64])], [(3, [65])], meter=Meter(6, 8))
    text, diagnostics = written(score, "tnote")
    assert re.findall(r"bpb +(\S+)", text) == ["3", "1.5", "13/3", "3"]
    assert notes_of(read(text)[0]) == notes_of(score)
    assert {"lost-meter", "lost-odd-bar"} <= set(codes(diagnostics))


def test_a_pickup_that_its_grace_note_would_fill_stays_a_pickup():
    text = "bpb 2\n0 R r3b* 1cb\n1 R 5ba\n"
    assert notes_of(read(written(read(text)[0], "tnote")[0])[0]) == [(0, 1.5, 60), (1.5, 2, 64)]


def test_a_slur_over_a_repeated_note_makes_no_tie():
    score = melody([60, 60, 62, 64])
    events = first_events(score)
    events[0].slurs_opened = events[1].slurs_closed = (1,)
    events[2].slurs_opened = events[3].slurs_closed = (2,)
    assert body(score) == [" 1 Melody  r1a 1 3_ 5"]
    assert [(found.code, found.count) for found in written(score, "tnote")[1]] == [("lost-slur", 1)]


def test_losses_are_reported():
    score = melody([60, 62, 64, 65])
    events = first_events(score)
    events[0].notes[0].unpitched = True
    events[1].notes[0].cents = 80
    events[1].marks = (Mark.STACCATO, Mark.UPPER_MORDENT)
    events[2].notes[0].fingering = "3-1"
    events[3].graces = (Event(36, 0, [Note(67)], grace=GraceStyle(16, slashed=True)),)
    score.movements[0].bars[0].repeat_times = 2
    score.movements[0].parts[0].directions.append(Dynamic(0, 0, "p"))
    lost = "unpitched microtone staccato upper-mordent fingering grace-slash repeat dynamic"
    assert set(codes(written(score, "tnote")[1])) == {f"lost-{kind}" for kind in lost.split()}
    assert body(score) == [" 1 Melody  0a r4~ 5 8d* 6a"]


def test_parts_stay_apart_whatever_their_names():
    score = melody([60])
    names = [("Violin 1", 1), ("Violin 2", 1), ("", 1), ("", 1), ("Piano", 2), ("Piano", 2), ("R", 1), ("12 | #", 1)]
    score.movements[0].parts = [Part(name, staves=staves) for name, staves in names]
    labels = "ViolinI ViolinII Voice VoiceII R L PianoR PianoL RII VoiceIII"
    assert [line.split()[1] for line in body(score)] == labels.split()
    assert [part.staves for part in read(written(score, "tnote")[0])[0].movements[0].parts] == [1, 1, 1, 1, 2, 2, 1, 1]


def test_text_stays_in_the_header():
    score = melody([60] * 4)
    score.metadata = Metadata(title="a\nEND SECTION\r1 R r1a", other=(("bpb", "0"), ("1", "R r1a"), ("h", "k")))
    back, complaints = read(written(score, "tnote")[0])
    assert (notes_of(back), complaints, back.metadata.title) == (notes_of(score), [], "a END SECTION 1 R r1a")


@pytest.mark.parametrize(
    "score", [Score(), Score([Movement(1)]), Score([Movement(12, melody([60]).movements[0].bars)])]
)
def test_a_score_with_no_notes_reads_back(score):
    back, complaints = read(written(score, "tnote")[0])
    assert (notes_of(back), complaints) == ([], [])
