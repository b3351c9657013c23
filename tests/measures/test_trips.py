"""What ABC, **kern, MEI and Tenuto keep, with the text that other programs expect."""

import re

import pytest

import cnconvert
from cnconvert import model as m
from tests.measures.support import part_of, trip, tune
from tests.support import notes_of

FORMATS = ["abc", "kern", "mei", "tenuto"]


def lyrics(score):
    events = (event for voice in part_of(score).voices for event in voice.events)
    return sorted(
        (event.notes[0].pitch, lyric.verse, lyric.label, lyric.text) for event in events for lyric in event.lyrics
    )


@pytest.mark.parametrize(
    ("name", "music", "expected"),
    [
        ("abc", "(2C/D/ E3/2", "(2C2D2 "),
        ("mei", "(2C/D/ E3/2", '<tuplet num="2" numbase="3">'),
        ("tenuto", "(2C/D/ E3/2", "):2/3"),
        ("abc", "Z4|C3", "Z4 |"),
        ("mei", "Z4|C3", '<multiRest num="4"/>'),
        ("abc", '"G(D7)"C3', '"G""(D7)"'),
        ("kern", '"G(D7)"C3', "\tG (D7)\n"),
        ("mei", '"G(D7)"C3', ">(D7)</harm>"),
        ("tenuto", '"G(D7)"C3', '.x_chord("(D7)")'),
        ("abc", "C3\nw:1.~Rain", "w: 1.~Rain"),
        ("kern", "C3\nw:1.~Rain", "\t1.&nbsp;Rain\n"),
        ("mei", "C3\nw:1.~Rain", "<label>1.</label>"),
        ("tenuto", "C3\nw:1.~Rain", '"<1.> Rain"'),
        ("abc", "|:G3|1G3-:|2G3|]", "- :|2"),
        ("kern", "|:G3|1G3-:|2G3|]", "[2.g"),
        ("kern", "[C!invisible!E]3", "2.c 2.eV"),
        ("mei", "|:G3|1G3-:|2G3|]", 'tie="i"'),
        ("abc", "F3/2[K:D]F3/2", "[K:D]"),
        ("kern", "F3/2[K:D]F3/2", "4.f\n*k[f#c#]\n4.f#"),
        ("abc", "C3|[K:stafflines=0]D3", "[V:1 stafflines=0]"),
        ("mei", "C3|[K:stafflines=0]D3", 'lines="5" lines.visible="false"'),
        ("mei", "|:C3|1D3:|2E3|]", '<expansion plist="#m1s1 #m1s2 #m1s1 #m1s3"/>'),
        ("abc", "|::C3|D3::|", "|: [1-3 "),
        ("mei", "C,,,,,3", '<note xml:id="m1n1" dur="2" dots="1" pnum="0"/>'),
    ],
)
def test_it_is_written_and_comes_back_with_no_warning(name, music, expected):
    text, _, warnings = trip(tune(music, meter="6/8"), name)
    assert expected in text
    assert warnings == set()


def test_a_long_rest_that_hides_a_sign_is_written_bar_by_bar_with_a_warning():
    score = tune("Z4|C4")
    part_of(score).directions.append(m.Words(12 * score.movements[0].resolution, 0, "cue"))
    for name in ("abc", "mei"):
        text, _, warnings = trip(score, name)
        assert (warnings, "cue" in text) == ({"lost-multi-rest"}, True)


def test_a_hidden_note_hides_no_tie_in_kern():
    score = tune("C-!invisible!C-!invisible!C z")
    text, _, warnings = trip(score, "kern")
    assert ("[4c\n4cV_\n4cyy]\n" in text, warnings) == (True, set())


def test_each_voice_of_a_staff_keeps_its_own_words_in_kern():
    score = tune("V:1\nE F G A|\nw:* * up per\nV:2\nC D E2|\nw:a b c", "%%score (1 2)\n")
    _, back, warnings = trip(score, "kern")
    assert (lyrics(back), warnings) == (lyrics(score), set())


@pytest.mark.parametrize("name", FORMATS)
def test_no_chord_is_printed_with_the_name_that_its_kind_has_in_the_model(name):
    score = tune("|".join(["C4"] * len(m.ChordKind)))
    bars = score.movements[0].bars
    part_of(score).directions = [
        m.ChordSymbol(bar.start, 0, 0, kind) for bar, kind in zip(bars, m.ChordKind, strict=True)
    ]
    text, _, warnings = trip(score, name)
    assert re.findall(r"other\b(?! programs)|C ?(?:none|pedal|neapolitan|italian|french|german|tristan)", text) == []
    assert warnings == {"lost-chord-symbol"}


def test_slurs_that_swap_their_ends_in_abc_are_reported():
    score = tune("C D E F")
    events = part_of(score).voices[0].events
    events[0].slurs_opened, events[1].slurs_opened, events[2].slurs_closed, events[3].slurs_closed = (
        (1,),
        (2,),
        (1,),
        (2,),
    )
    assert trip(score, "abc")[2] == {"lost-slur"}


@pytest.mark.parametrize(
    ("name", "music", "code"),
    [
        ("kern", "C4||\n|:D4:|", "lost-barline"),
        ("abc", "|:C4|D4|]", "lost-repeat"),
        ("abc", "|:C4|:D4:|E4:|", "unfolded"),
    ],
)
def test_what_cannot_be_kept_is_a_warning(name, music, code):
    assert trip(tune(music), name)[2] == {code}


def test_a_melisma_line_over_no_further_note_is_reported_in_abc():
    score = tune("C2 z2")
    part_of(score).voices[0].events[0].lyrics = (m.Lyric("la", extend=True),)
    assert trip(score, "abc")[2] == {"lost-melisma"}


def test_an_octave_line_keeps_its_ends_between_notes_in_mei():
    score = tune("C2 D2 | E2 F2")
    quarter = score.movements[0].resolution
    part_of(score).directions = [m.OctaveLine(quarter, 0, 5 * quarter, 1)]
    text, back, warnings = trip(score, "mei")
    assert 'tstamp="2" tstamp2="1m+2"' in text
    assert (notes_of(back), warnings) == (notes_of(score), set())


def clarinet(key, *directions):
    """In B flat, on the tonic of a major key."""
    score = tune("C4")
    score.movements[0].bars[0].key = m.Key(key)
    part_of(score).voices[0].events[0].notes = [m.Note(60 + 7 * key % 12, key)]
    part_of(score).directions = [m.Transposition(0, 0, -2, -2), *directions]
    return score


def test_kern_gives_the_interval_from_sounding_to_written_and_the_sounding_key():
    assert "*ITrd1c2\n*clefG2\n*k[b-]\n" in cnconvert.write(clarinet(-1), format="kern")
    assert "*k[f#]\n" in cnconvert.write(clarinet(-1, m.StaffKey(0, 0, m.Key(3))), format="kern")
    assert "*k[f#c#g#d#a#e#]\n" in cnconvert.write(clarinet(6), format="kern")


@pytest.mark.parametrize(
    ("score", "key", "note"),
    [
        (clarinet(6), "K:Ab", "A"),
        (clarinet(5), "K:C#", "c"),
        (clarinet(0, m.StaffKey(0, 0, m.Key(8))), "K:Ab", "E"),
        (clarinet(0, m.StaffKey(0, 0, m.Key(-8))), "K:E", "C"),
    ],
)
def test_abc_spells_its_notes_in_the_enharmonic_key_that_it_writes(score, key, note):
    text, back, warnings = trip(score, "abc")
    assert f"{key} transpose=-2" in text
    assert re.search(r"[A-Ga-g]", text.splitlines()[-1])[0] == note
    assert notes_of(back) == notes_of(score)
    assert warnings <= {"lost-key"}
