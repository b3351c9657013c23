"""The habits of the programs that write MusicXML."""

import pytest

from tests.musicxml_reader.building import attributes, document, events, movement, note
from tests.support import read

SLASH = "<notehead>slash</notehead>"


@pytest.mark.parametrize(
    ("program", "inside", "is_silent"),
    [
        ("MuseScore 2.3.2", "", False),
        ("MuseScore 3.6.2", "", False),
        ("MuseScore 3.6.2", SLASH, True),
        ("MuseScore 4.5.2", "", True),
        ("MuseScore Studio 4.6.3", "", True),
        ("Finale 2014", "", True),
    ],
)
def test_whether_a_cue_note_sounds_goes_by_the_program(program, inside, is_silent):
    head = f"<identification><encoding><software>{program}</software></encoding></identification>"
    score, said = read(document([note("C4", 1, inside, before="<cue/>")], head=head), "musicxml")
    (event,) = events(score.movements[0])
    assert (event.cue, event.notes[0].silent) == (True, is_silent)
    assert [found.code for found in said] == ["musicxml-cue"] * is_silent


def test_one_note_on_two_drums():
    entry = "".join(
        f'<midi-instrument id="I{key}"><midi-unpitched>{key + 1}</midi-unpitched></midi-instrument>' for key in (36, 49)
    )
    both = '<note><unpitched/><duration>1</duration><instrument id="I49"/><instrument id="I36"/></note>'
    assert [drum.pitch for drum in events(movement(both, entry=entry))[0].notes] == [36, 49]


def test_no_line_at_the_left_of_a_bar_leaves_the_one_that_closes_the_bar_before():
    left, right = (
        f'<barline location="{side}"><bar-style>{style}</bar-style></barline>'
        for side, style in (("left", "none"), ("right", "regular"))
    )
    assert movement(note("C4") + right, left + note("C4")).bars[0].barline is None


def test_a_meter_at_the_end_of_a_full_bar_is_for_the_next():
    score, said = read(document([attributes() + note("C4", 4) + attributes(beats=3), note("C4", 3)]), "musicxml")
    assert ([bar.meter.beats for bar in score.movements[0].bars], said) == ([4, 3], [])
