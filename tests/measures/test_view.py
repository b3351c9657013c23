"""The printed view, as an engraver would have it."""

from dataclasses import replace

import pytest

from cnconvert import model as m
from cnconvert.writers.measures.movement import PrintedMovement
from cnconvert.writers.measures.voices import sharing_voices
from tests.measures.support import part_of, tune


def measures(score):
    return PrintedMovement(score.movements[0]).measures(part_of(score))


def values(voice):
    """`4 8. 16~ 4 r4`, with `x` for a rest that is not printed."""
    words = []
    for piece in voice.pieces:
        rest = "" if not piece.silent else "x" if piece.offset in voice.hidden else "r"
        words.append(f"{rest}{2**piece.value}{'.' * piece.dots}{'' if piece.last or piece.silent else '~'}")
    return " ".join(words)


def accidentals(measure):
    heads = measure.heads().notes
    notes = [note for voice in measure.voices for event in voice.events for note in event.notes]
    return [head.accidental.quarter_tones if shows else None for head, shows in (heads[id(note)] for note in notes)]


@pytest.mark.parametrize(
    ("music", "expected"),
    [
        ("C/ D3 E/", "8 4.~ 4. 8"),
        ("C/ HD3 E/", "8 2. 8"),
        ("z z/ z/ C2", "r2 2"),
    ],
)
def test_notes_and_rests_are_cut_along_the_beats_unless_a_sign_needs_them_whole(music, expected):
    assert values(measures(tune(music))[0].voices[0]) == expected


def test_both_notes_of_an_alternation_stay_whole_and_show_the_value_of_the_pair():
    score = tune("C/ D E F3/2")
    first = part_of(score).voices[0].events[1]
    first.tremolo, first.tremolo_to_next = 2, True
    assert values(measures(score)[0].voices[0]) == "8 2 2 4."


def test_a_short_beam_points_at_the_dotted_note():
    pieces = measures(tune("C3/4D/4 E/4F3/4 G/4A/B/4 c"))[0].voices[0].pieces
    assert [" ".join(piece.beams[1:]) for piece in pieces[:7]] == [
        "", "backward hook", "forward hook", "", "forward hook", "", "backward hook",
    ]  # fmt: skip
    assert [piece.beams[0] for piece in pieces[4:7]] == ["begin", "continue", "end"]
    assert measures(tune("C3/4D/4E/ F3/2", meter="6/8"))[0].voices[0].pieces[1].beams == ("continue", "backward hook")


def test_only_a_full_bar_of_silence_is_a_bar_rest():
    assert [measure.voices[0].bar_rest for measure in measures(tune("z | z4 | C4"))] == [False, True, False]


def test_two_voices_part_their_stems_and_the_lesser_hides_its_gaps():
    upper, lower = measures(tune("x2 c x & C D E F"))[0].voices
    assert (values(upper), set(upper.stems), set(lower.stems)) == ("x2 4 x4", {"up"}, {"down"})


def test_a_lone_second_voice_turns_its_stems_at_the_middle_line():
    score = tune("V:1\nc4|x4|\nV:2\nC4|A B c G|", "%%score (1 2)\n")
    assert measures(score)[1].voices[0].stems == ["up", "down", "down", "up"]


def test_an_accidental_lasts_for_its_bar_and_octave_and_returns_after_a_tie():
    first, second = measures(tune("^F ^F =f ^F- | ^F ^F =F =F"))
    assert (accidentals(first), accidentals(second)) == ([2, None, None, None], [None, 2, 0, None])


def test_a_key_inside_a_bar_counts_from_its_own_note():
    measure = measures(tune("F [K:G] F =F [K:C clef=bass] F"))[0]
    quarter = measure.frame.resolution
    assert [measure.setting.at(0, beat * quarter).signature for beat in range(4)] == [0, 1, 1, 0]
    assert accidentals(measure) == [None, None, 0, None]


@pytest.mark.parametrize(("key", "written", "fifths"), [(5, 7, -2), (6, -4, 10), (-7, -5, -2)])
def test_a_clarinet_takes_the_enharmonic_key_only_past_seven_sharps(key, written, fifths):
    score = tune("C4")
    score.movements[0].bars[0].key = m.Key(key)
    part_of(score).directions = [m.Transposition(0, 0, -2, -2)]
    staff = measures(score)[0].setting.staves[0]
    assert (staff.signature, staff.shift, staff.transposition) == (written, (-2, fifths), (-2, -2))


def test_a_transposition_inside_a_bar_waits_for_the_bar_line_and_concert_pitch_hides_it():
    score = tune("C2 C2 | C4")
    movement = score.movements[0]
    part_of(score).directions = [m.Transposition(2 * movement.resolution, 0, -2, -2)]
    assert [measure.setting.staves[0].shift.semitones for measure in measures(score)] == [0, -2]
    assert measures(score)[0].setting.changes == []
    staff = measures(m.Score([replace(movement, concert_pitch=True)]))[1].setting.staves[0]
    assert (staff.shift, staff.unprinted_transposition) == ((0, 0), (-2, -2))


def test_voices_share_only_past_the_fourth_and_only_where_they_take_turns():
    assert sharing_voices([{0}, {1}, {2}, {3}]) == [[0], [1], [2], [3]]
    assert sharing_voices([{0, 1}, {1}, {2}, {0}, {2}]) == [[0, 2], [1, 3, 4]]
