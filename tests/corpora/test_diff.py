import json
import random
from copy import deepcopy
from dataclasses import replace

import pytest
from hypothesis import given

import cnconvert
from cnconvert.compare.comparison import compare
from cnconvert.corpora import diff
from cnconvert.model import (
    Bar,
    Dynamic,
    Event,
    GraceStyle,
    Hairpin,
    Key,
    Lyric,
    Mark,
    Meter,
    Movement,
    Note,
    Part,
    Score,
    Tempo,
    Voice,
)
from cnconvert.model.checks import problems
from cnconvert.transforms.split_at_bars import split_at_bars, split_event
from tests.strategies import scores
from tests.support import melody

TUNE = [60, 62, 64, 65, 67, 69, 71, 72, 74, 72, 71, 69]


def song():
    score = melody(TUNE)
    for event, word in zip(events(score), "abcdefghijkl", strict=True):
        event.lyrics = (Lyric(word),)
    part(score).directions = [Dynamic(0, 0, "p"), Hairpin(12, 0, 48, True), Dynamic(48, 0, "f")]
    return score


def part(score):
    return score.movements[0].parts[0]


def events(score):
    return part(score).voices[0].events


def lines(first, second, **how):
    assert not [*problems(first), *problems(second)]
    return [str(difference) for difference in diff(first, second, **how)]


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (
            lambda s: setattr(events(s)[5].notes[0], "pitch", 70),
            "bar 2, beat 2, Melody: note changed: A4 (1 quarter) -> Bb4 (1 quarter)",
        ),
        (
            lambda s: setattr(events(s)[5].notes[0], "cents", 14),
            "bar 2, beat 2, Melody: note changed: A4 (1 quarter) -> A4 +14 cents (1 quarter)",
        ),
        (
            lambda s: setattr(events(s)[5], "length", 6),
            "bar 2, beat 2, Melody: note changed: A4 (1 quarter) -> A4 (1/2 quarter)",
        ),
        (lambda s: events(s)[8].notes.append(Note(77)), "bar 3, beat 1, Melody: note added: F5 (1 quarter)"),
        (lambda s: setattr(events(s)[2], "lyrics", (Lyric("x"),)), "bar 1, beat 3, Melody: lyric changed: c -> x"),
        (lambda s: setattr(part(s).directions[2], "mark", "ff"), "bar 2, beat 1, Melody: dynamic changed: f -> ff"),
        (
            lambda s: setattr(part(s).directions[2], "onset", 60),
            "bar 2, beat 1, Melody: dynamic moved to bar 2, beat 2: f",
        ),
        (lambda s: part(s).directions.pop(0), "bar 1, beat 1, Melody: dynamic missing: p"),
        (
            lambda s: setattr(part(s).directions[1], "end", 36),
            "bar 1, beat 2, Melody: hairpin changed: crescendo (3 quarters) -> crescendo (2 quarters)",
        ),
        (lambda s: setattr(events(s)[0], "marks", (Mark.STACCATO,)), "bar 1, beat 1, Melody: staccato added"),
        (
            lambda s: setattr(events(s)[1], "graces", (Event(12, 0, [Note(64)], grace=GraceStyle()),)),
            "bar 1, beat 2, Melody: grace added: E4",
        ),
        (
            lambda s: setattr(s.movements[0].bars[1], "repeat_times", 2),
            "bar 1, beat 1: repeat added: 2 times (8 quarters)",
        ),
        (
            lambda s: setattr(s.movements[0].bars[1], "tempos", (Tempo(0, 90),)),
            "bar 2, beat 1: tempo added: 90 quarters a minute",
        ),
    ],
)
def test_one_change_is_one_difference(change, expected):
    changed = song()
    change(changed)
    assert lines(song(), changed) == [expected]
    assert lines(song(), changed, only="notes") == ([expected] if " note " in expected else [])
    assert len(lines(changed, song())) == 1


def test_a_sign_on_the_wrong_note_is_seen():
    def duet(marked):
        voices = [Voice([Event(0, 4, [Note(key)], marks=(Mark.ACCENT,) * (key == marked))]) for key in (72, 60)]
        return Score([Movement(1, [Bar(0, 4, 1, Meter(4, 4))], [Part("Piano", voices)])])

    assert lines(duet(72), duet(60)) == ["bar 1, beat 1, Piano: accent changed: on C5 -> on C4"]


@pytest.mark.parametrize("bars", [8, 700])
@pytest.mark.parametrize("repetitive", [False, True])
@pytest.mark.parametrize("where", [0, 0.4, 1])
def test_an_inserted_bar_is_one_difference(bars, repetitive, where):
    keys = (TUNE[:8] * bars)[: 4 * bars] if repetitive else random.Random(1).choices(TUNE, k=4 * bars)
    index = int(where * bars)
    first, second = melody(keys), melody([*keys[: 4 * index], 40, 41, 42, 43, *keys[4 * index :]])
    assert lines(first, second) == [f"bar {index + 1}: bar added: 1 bar with 4 notes"]
    assert lines(second, first, only="notes") == [f"bar {index + 1}: bar missing: 1 bar with 4 notes"]


@pytest.mark.parametrize("bars", [60, 1500])
def test_several_edits_are_told_apart(bars):
    keys = random.Random(2).choices(TUNE, k=4 * bars)
    edited = [*keys[:8], *[40] * 12, *keys[8:-20], *keys[-16:]]
    edited[100] = 41
    found = diff(melody(keys), melody(edited))
    assert [(each.kind, each.change) for each in found] == [("bar", "added"), ("note", "changed"), ("bar", "missing")]
    assert (found[1].first.bar, found[1].second.bar) == (23, 26)


def test_an_inserted_bar_of_silence_moves_the_notes_and_a_last_one_does_not():
    def with_silence(index):
        score = melody([*TUNE[: 4 * index], 1, 1, 1, 1, *TUNE[4 * index :]])
        del events(score)[4 * index : 4 * index + 4]
        return score

    assert lines(melody(TUNE), with_silence(1), only="notes") == ["bar 2: bar added: 1 bar with no notes"]
    assert lines(melody(TUNE), with_silence(3), only="notes") == []


def test_a_transposed_piece_keeps_its_bars():
    keys = random.Random(3).choices(TUNE, k=200)
    first, second = melody(keys), melody([key + 2 for key in keys])
    assert [(found.kind, found.change) for found in diff(first, second)] == [("note", "changed")] * 200
    assert diff(first, second, transpose=2) == []


def test_other_bar_lines_are_one_difference_and_none_of_notes():
    found = diff(melody(TUNE * 4), melody(TUNE * 4, beats=3))
    assert sorted(each.kind for each in found) == ["bar", "meter"]
    assert diff(melody(TUNE * 4), melody(TUNE * 4, beats=3), only="notes") == []


def test_a_late_start_is_one_difference():
    late = melody([1, *TUNE])
    del events(late)[0]
    assert lines(melody(TUNE), late, only="notes") == [
        "bar 1: bar changed: the first note after 0 quarters -> the first note after 1 quarter"
    ]


@given(scores())
def test_parts_voices_resolutions_and_tie_splits_do_not_count(score):
    other = deepcopy(score)
    for movement in other.movements:
        movement.resolution *= 6
        movement.bars = [replace(bar, start=6 * bar.start, length=6 * bar.length) for bar in movement.bars]
        voices = [voice for each in movement.parts for voice in each.voices]
        for voice in voices:
            scaled = [replace(event, onset=6 * event.onset, length=6 * event.length) for event in voice.events]
            voice.events = [piece for event in scaled for piece in split_event(event, [event.onset + 1])]
            voice.staff = 0
        movement.parts = [Part("All", voices[::-1])]
    assert lines(score, other, only="notes") == []


def test_markings_follow_their_notes_into_other_parts_and_across_tie_splits():
    bars = [Bar(0, 4, 1, Meter(4, 4)), Bar(4, 4, 2, Meter(4, 4))]
    upper, lower = Event(0, 8, [Note(72)], marks=(Mark.FERMATA,)), Event(0, 4, [Note(48)], marks=(Mark.ACCENT,))
    tied = split_at_bars([upper], bars)
    piano = Part("Piano", [Voice(tied), Voice([lower], staff=1)], 2, [Dynamic(0, 0, "p"), Dynamic(0, 1, "p")])
    moved = deepcopy(tied)
    moved[0].marks, moved[1].marks = (), (Mark.FERMATA,)
    hands = [Part("L", [Voice([lower])]), Part("R", [Voice(moved)], directions=[Dynamic(0, 0, "p")])]
    assert lines(Score([Movement(1, bars, [piano])]), Score([Movement(1, bars, hands)])) == [
        "bar 1, Piano: part-division changed: 1 part on 2 staves -> 2 parts on 1 + 1 staves"
    ]


def abc(body, header=""):
    return cnconvert.read(f"X:1\nM:2/4\nL:1/4\n{header}K:C\n{body}\n")


HYMN = "[V:S] E D | E2 |]\n[V:A] C B, | C2 |]"


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        (
            (HYMN, "%%score (S A)\n"),
            (HYMN, "%%score S A\n"),
            ["bar 1, part 1: part-division changed: 1 part on 1 staff -> 2 parts on 1 + 1 staves"],
        ),
        (
            (HYMN + "\n[V:B] C,2 | C,2 |]", "%%score {(S A) | B}\n"),
            (HYMN + "\n[V:B] C,2 | C,2 |]", "%%score {S | (A B)}\n"),
            [
                "bar 1, beat 1, part 1: staff changed: C4 on staff 1 -> staff 2",
                "bar 2, beat 1, part 1: staff changed: C4 on staff 1 -> staff 2",
            ],
        ),
        (
            (HYMN, "%%score (S A)\n"),
            ("[V:S] E B, | E2 |]\n[V:A] C D | C2 |]", "%%score (S A)\n"),
            ["bar 1, beat 1, part 1: voice changed: one voice has E4 D4 -> E4 B3"],
        ),
        ((HYMN, "%%score (S A)\n"), (HYMN, "%%score (A S)\n"), []),
        (
            ("[V:S] E2 |]\nw: la\n[V:A] C2 |]", "%%score (S A)\n"),
            ("[V:S] E2 |]\n[V:A] C2 |]\nw: la", "%%score (S A)\n"),
            ["bar 1, beat 1, part 1: lyric changed: la on E4 -> la on C4"],
        ),
        (("(C D | E) F |]",), ("(C D | E F) |]",), ["bar 1, beat 1, part 1: slur changed: 2 quarters -> 3 quarters"]),
    ],
)
def test_parts_staves_voices_and_extents_are_compared(first, second, expected):
    assert lines(abc(*first), abc(*second)) == expected
    assert lines(abc(*first), abc(*second), only="notes") == []


def test_a_play_order_is_compared_however_it_is_stated():
    signs, routes = melody(TUNE), melody(TUNE)
    signs.movements[0].bars[1].repeat_times = 2
    routes.movements[0].bars[1].routes = (0,)
    assert lines(signs, routes, only="play-order") == []
    assert lines(routes, melody(TUNE)) == ["bar 2: play-order changed: to bar 1 -> straight on"]


def test_a_tremolo_between_two_notes_needs_strokes_on_the_first_alone():
    first, second = melody(TUNE), melody(TUNE)
    for score in (first, second):
        events(score)[0].tremolo, events(score)[0].tremolo_to_next = 3, True
    events(second)[1].tremolo = 3
    assert lines(first, second) == []
    events(second)[0].tremolo_to_next = False
    assert len(lines(first, second)) == 2


def test_a_change_in_one_of_two_unison_parts_is_placed_there():
    first = song()
    first.movements[0].parts.append(replace(deepcopy(part(first)), name="Double"))
    second = deepcopy(first)
    second.movements[0].parts[1].directions.pop()
    second.movements[0].parts[1].voices[0].events[0].notes[0].pitch = 59
    assert [(found.kind, found.first.part) for found in diff(first, second)] == [
        ("note", "Double"),
        ("dynamic", "Double"),
    ]


def test_movements_are_named():
    first = Score([*melody(TUNE).movements, *melody(TUNE).movements])
    second = Score([*melody(TUNE).movements, *melody([*TUNE[:-1], 48]).movements])
    assert [line.partition(":")[0] for line in lines(first, second)] == ["movement 2, bar 3, beat 4, Melody"]


def test_engraving_is_compared_on_request_and_keys_if_both_state_them():
    first, second, unsigned = melody([61]), melody([61]), melody([61])
    events(first)[0].notes[0].spelling, events(second)[0].notes[0].spelling = 7, -5
    assert lines(first, second) == []
    assert lines(first, second, only="all") == [
        "bar 1, beat 1, Melody: spelling changed: C#4 (1 quarter) -> Db4 (1 quarter)"
    ]
    first.movements[0].bars[0].key, second.movements[0].bars[0].key = Key(2), Key(-4)
    assert lines(first, second) == ["bar 1, beat 1: key changed: 2 sharps -> 4 flats"]
    assert lines(first, unsigned) == []


def test_counts_of_what_is_kept():
    second = song()
    del events(second)[3]
    comparison = compare(song(), second)
    assert comparison.notes == (11, 12, 11)
    assert (comparison.kept["lyric"], comparison.kept["dynamic"]) == ((11, 12), (2, 2))
    assert compare(song(), Score()).kept["lyric"] == (0, 12)


def test_the_command_compares_two_formats(run):
    changed = song()
    events(changed)[2].lyrics = (Lyric("x"),)
    for score, name in ((song(), "a.musicxml"), (song(), "a.cn"), (changed, "b.cn")):
        cnconvert.write(score, name)
    same = run("diff a.musicxml a.cn")
    assert (same.status, same.out) == (0, "The same music (12 notes).\n")
    ran = run("diff a.musicxml b.cn")
    assert (ran.status, ran.out.splitlines()[0]) == (1, "bar 1, beat 3, Melody: lyric changed: c -> x")
    assert run("--only notes diff a.musicxml b.cn").status == 0
    assert run("diff a.musicxml b.cn --only lyrics -q") == replace(ran, out="")
    document = json.loads(run("diff a.musicxml b.cn --json").out)
    assert (document["version"], document["same"], document["notes"]["f1"]) == (1, False, 1)
    [row] = document["differences"]
    assert (row["change"], row["kind"], row["bar"], row["a"]["text"], row["b"]["text"]) == (
        "changed",
        "lyric",
        1,
        "c",
        "x",
    )
    assert run("diff a.cn b.cn --only nonsense").status == 2
    assert run("diff a.cn missing.cn").status == 1


def test_midi_is_compared_in_the_order_that_it_takes(run):
    repeated = melody(TUNE)
    cnconvert.write(repeated, "straight.mid")
    repeated.movements[0].bars[1].repeat_times = 2
    cnconvert.write(repeated, "a.musicxml")
    cnconvert.write(repeated, "played.mid")
    assert "(20 notes, in play order)" in run("diff a.musicxml played.mid --only notes").out
    assert run("diff a.musicxml straight.mid --only notes").status == 0
