from dataclasses import replace
from fractions import Fraction

import pytest

from cnconvert import model
from cnconvert.model import Glide, Lyric, Mark, Note, Syllabic
from tests.musicxml_writer.support import HOSTILE, note, score_of, written
from tests.musicxml_writer.test_notes import texts


@pytest.mark.parametrize("mark", [mark for mark in Mark if not mark.name.startswith("DASHED")])
def test_every_mark_is_printed(mark):
    root = written(score_of([note(0, 48, 60, marks=(mark,))]))
    assert root.xpath("//notations//*[not(*)]")


def test_signs_stand_once_on_a_chord_that_is_cut_into_tied_values():
    marks = (Mark.STACCATO, Mark.TRILL, Mark.BREATH)
    root = written(score_of([note(18, 15, 60, 64, marks=marks, lyrics=(Lyric("la"),))]))
    signs = [
        [sign.tag for sign in found.xpath(".//articulations/* | .//ornaments/* | lyric")]
        for found in root.xpath("//note[pitch]")
    ]
    assert signs == [["staccato", "trill-mark", "lyric"], [], ["breath-mark"], []]


def test_slurs_that_overlap_in_time_have_different_numbers():
    upper = [note(0, 24, 72, slurs_opened=(7,)), note(24, 24, 74, slurs_closed=(7,))]
    lower = [note(0, 24, 60, slurs_opened=(8,)), note(24, 24, 62, slurs_closed=(8,))]
    assert texts(written(score_of(upper, lower)), "//slur/@number") == ["1", "1", "2", "2"]


def test_too_many_slurs_at_once_are_reported():
    slurs, diagnostics = tuple(range(18)), []
    root = written(score_of([note(0, 24, 60, slurs_opened=slurs), note(24, 24, 62, slurs_closed=slurs)]), diagnostics)
    assert len(root.xpath("//slur")) == 32
    assert [(found.code, found.count) for found in diagnostics] == [("lost-slur", 2)]


def test_lines_between_notes_have_both_ends():
    wavy = (Mark.TRILL_LINE,)
    events = [
        note(0, 12, Note(60, glide=Glide.STEPPED)),
        note(12, 12, 72, marks=(Mark.TRILL, *wavy), neighbour=1),
        note(24, 12, 72, marks=wavy),
        note(36, 12, Note(74, glide=Glide.SMOOTH)),
    ]
    diagnostics = []
    root = written(score_of(events), diagnostics)
    assert texts(root, "//note[1]//glissando/@type | //note[2]//glissando/@type") == ["start", "stop"]
    assert texts(root, "//note[2]//wavy-line/@type | //note[3]//wavy-line/@type") == ["start", "stop"]
    assert texts(root, "//accidental-mark") == ["flat"]
    assert [found.code for found in diagnostics] == ["lost-glide"]


def test_an_alternation_shows_the_value_of_the_whole():
    root = written(score_of([note(0, 24, 48, tremolo=3, tremolo_to_next=True), note(24, 24, 60)]))
    assert texts(root, "//type | //actual-notes | //tremolo") == ["whole", "2", "3"] * 2
    assert texts(root, "//tremolo/@type") == ["start", "stop"]


def test_lyrics_with_verses_elision_and_melisma():
    lyrics = (Lyric("co‿a", 1, Syllabic.MIDDLE), Lyric("ah", 2, extend=True))
    first, second = written(score_of([note(0, 48, 60, lyrics=lyrics)])).iter("lyric")
    assert [child.text for child in first] == ["end", "co", "‿", "begin", "a"]
    assert (second.get("number"), second[-1].tag) == ("2", "extend")


def test_directions_stand_at_their_times():
    directions = [model.Hairpin(0, 0, 48, True), model.Dynamic(12, 0, "più f"), model.OctaveLine(48, 0, 96, 1)]
    root = written(score_of([note(0, 48, 60), note(48, 48, 84)], bars=2, directions=directions))
    first, second = root.iter("measure")
    assert [child.tag for child in first][1:] == ["direction", "direction", "note", "direction"]
    assert texts(first, ".//wedge/@type | .//other-dynamics | .//offset") == ["crescendo", "più f", "1", "stop"]
    assert texts(second, ".//octave-shift/@type | .//octave") == ["down", "6", "stop"]


def test_a_chord_symbol_is_transposed_with_its_part():
    symbol = model.ChordSymbol(0, 0, -2, model.ChordKind.DOMINANT, 2, (model.Degree(9, -1),))
    root = written(score_of([], directions=[model.Transposition(0, 0, -2, -2), symbol]))
    assert texts(root, "//harmony//*[not(*)]") == ["C", "dominant", "E", "9", "-1", "add"]


def test_repeats_endings_and_jumps():
    score = score_of([], bars=4)
    bars = score.movements[0].bars
    bars[0].repeat_start = bars[0].segno = bars[2].fine = True
    bars[1].ending, bars[1].repeat_times, bars[2].ending = (1, 2), 3, (3,)
    bars[3].jump = model.Jump.DAL_SEGNO
    root = written(score)
    assert texts(root, "//repeat/@*") == ["forward", "backward", "3"]
    assert texts(root, "//ending/@*") == ["1, 2", "start", "1, 2", "stop", "3", "start", "3", "discontinue"]
    assert texts(root, "//words") == ["Fine", "D.S. al Fine"]
    assert texts(root, "//sound/@segno") == texts(root, "//sound/@dalsegno") != []


def test_a_metronome_mark_counts_its_own_beat():
    score = score_of([])
    score.movements[0].bars[0].tempos = (model.Tempo(0, 90, "Andante", Fraction(3, 2)),)
    root = written(score)
    assert texts(root, "//words | //metronome/* | //sound/@tempo") == ["Andante ", "quarter", None, "60", "90"]


def test_groups_nest():
    score = score_of([])
    movement = score.movements[0]
    movement.parts *= 3
    movement.groups = [model.PartGroup(0, 1, model.GroupSymbol.BRACE), model.PartGroup(0, 2)]
    listed = [child.get("id") or child.get("type") + child.get("number") for child in written(score).find("part-list")]
    assert listed == ["start1", "start2", "P1", "P2", "stop2", "P3", "stop1"]


def test_users_text_stays_text():
    score = replace(score_of([note(0, 48, 60, lyrics=(Lyric(HOSTILE),))]), metadata=model.Metadata(title=HOSTILE))
    kept = "</script><img src=x onerror=alert(1)> & \"'$x ]]> -- \n日本"
    assert texts(written(score), "//work-title | //text") == [kept, kept]


def test_playback_controls_are_reported():
    diagnostics = []
    written(score_of([], directions=[model.Control(0, 0, 0, model.ControlKind.CONTROLLER, 11, 100)]), diagnostics)
    assert [found.code for found in diagnostics] == ["lost-control"]


def test_an_alternation_inside_a_triplet():
    events = [note(0, 8, 60), note(8, 8, 48, tremolo=3, tremolo_to_next=True), note(16, 8, 60)]
    root = written(score_of(events))
    assert texts(root, "//actual-notes") == ["3", "6", "6"]
    assert texts(root, "//tuplet/@*[name() != 'bracket']") == ["start", "1", "stop", "1"]


def test_playback_steps_along_a_ramp():
    score, said = score_of([note(0, 48, 60)], bars=3), []
    score.movements[0].bars[0].tempos = (model.Tempo(0, 60, ramp=model.TempoRamp(120, 96)),)
    root = written(score, said)
    assert [measure.xpath(".//sound/@tempo") for measure in root.iter("measure")] == [["60"], ["90"], ["120"]]
    assert [text for text in root.xpath("//words/text()") if text.strip()] == ["accel."]
    assert [(found.code, found.severity.name) for found in said] == [("tempo-steps", "NOTE")]
