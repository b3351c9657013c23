"""What a player's part needs: long rests, directions for the whole system, labels, and ties across repeats."""

from cnconvert import model as m
from tests.musicxml_writer.support import note, score_of, written


def test_a_rest_of_several_bars_gives_its_count_in_its_first_bar():
    root = written(score_of([note(0, 48, 60)], bars=5, directions=[m.MultiRest(48, 0, 192)]))
    assert [measure.findtext("attributes/measure-style/multiple-rest") for measure in root.iter("measure")] == [
        None, "3", None, None, None,
    ]  # fmt: skip


def test_only_directions_for_all_players_belong_to_the_system():
    directions = [m.Words(0, 0, "Chorus", system=True), m.Words(0, 0, "pizz."), m.DrawnLine(12, 0, 24, system=True)]
    root = written(score_of([note(0, 48, 60)], directions=directions))
    said = [(each.findtext("*/words"), each.get("system")) for each in root.iter("direction")]
    assert said == [("Chorus", "only-top"), ("pizz.", None), (None, "only-top"), (None, "only-top")]


def test_a_label_is_printed_before_its_syllable():
    root = written(score_of([note(0, 48, 60, lyrics=(m.Lyric("A", syllabic=m.Syllabic.BEGIN, label="1."),))]))
    assert [child.text for child in root.find(".//lyric")] == ["single", "1.", "\u00a0", "begin", "A"]


def test_an_alternate_chord_says_so():
    chords = [m.ChordSymbol(0, 0, 0, m.ChordKind.MAJOR), m.ChordSymbol(0, 0, 3, m.ChordKind.MINOR, alternate=True)]
    root = written(score_of([note(0, 48, 60)], directions=chords))
    assert [harmony.get("type") for harmony in root.iter("harmony")] == [None, "alternate"]


def test_a_tie_across_a_repeat_has_its_two_halves():
    score = score_of([note(0, 24, m.Note(60, tie_from_jump=True)), note(24, 24, m.Note(60, tie_to_jump=True))])
    score.movements[0].bars[0].repeat_times = 2
    assert written(score).xpath("//tied/@type") == ["stop", "start"]
