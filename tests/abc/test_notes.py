"""Pitches and times, against values worked out from the standard."""

from fractions import Fraction

import pytest

from cnconvert.model import ClefChange, GraceStyle, StaffKey, Transposition
from tests.abc.support import codes, events, pitch_of, pitches, sounds, tune
from tests.support import notes_of, parse_notes, read

ONCE_MISREAD = {
    "accidental-carry": ("C", "^F G F G|", "F#4@0 G4@1 F#4@2 G4@3"),
    "begintext": ("C", "C4|]\n%%begintext\na faded page\n%%endtext", "C4@0"),
    "broken-slur": ("C", "C>(D E)>F|", "C4@0 D4@3/2 E4@2 F4@7/2"),
    "broken-staccato": ("C", "C>.D E2|", "C4@0 D4@3/2 E4@2"),
    "chord-tie": ("C", "[CE]2- [CE]2|", "C4@0 E4@0"),
    "invisible-rest-phantom": ("C", '"^solo"x4|g4|', "G5@4"),
    "invisible-rest": ("C", "C x D E|F4|", "C4@0 D4@2 E4@3 F4@4"),
    "key-clef": ("Dm clef=bass", "F, B, C D|", "F3@0 Bb3@1 C4@2 D4@3"),
    "key-extra": ("D Phr ^f", "D E F G|", "D4@0 Eb4@1 F#4@2 G4@3"),
    "multibar-rest": ("C", "C4|Z2|D4|", "C4@0 D4@12"),
    "overlay": ("C", "c2 d2 & E2 F2|G4|", "C5@0 D5@2 E4@0 F4@2 G4@4"),
    "pipes-key": ("HP", "c f g a|", "C#5@0 F#5@1 G5@2 A5@3"),
    "quarter-tone": ("C", "d _/e g f|", "D5@0 E5@1 G5@2 F5@3"),
    "slide": ("C", "g J^c d e|", "G5@0 C#5@1 D5@2 E5@3"),
    "trailing-text": ("C", "C4|]\n\nbad cafe", "C4@0"),
    "voice-length": ("C", "V:1\nL:1/8\nc4 d4|\nV:2\nC D E F|", "C5@0 D5@2 C4@0 D4@1 E4@2 F4@3"),
    "voice-octave": ("C", "V:1 octave=-1\nC D E F|", "C3@0 D3@1 E3@2 F3@3"),
}


@pytest.mark.parametrize("name", ONCE_MISREAD)
def test_what_other_readers_get_wrong(name):
    key, body, right = ONCE_MISREAD[name]
    wanted = sorted((Fraction(word.split("@")[1]), pitch_of(word.split("@")[0])) for word in right.split())
    assert sorted((onset, -(-pitch // 1)) for onset, _, pitch in sounds(body, key)) == wanted


def test_a_voice_keeps_its_name_and_words():
    movement, _ = tune("[V:B] C, D, E, F,|\nw: la la la la", header='V:B name="Bass" clef=bass\n')
    (part,) = movement.parts
    sung = [(event.notes[0].pitch, event.lyrics[0].text) for event in part.voices[0].events]
    assert (part.name, sung) == ("Bass", [(48, "la"), (50, "la"), (52, "la"), (53, "la")])


@pytest.mark.parametrize(
    ("body", "right"),
    [
        ("C3/2 C/ C// C3/4 C/3 C2/3", "0:3/2:60 3/2:1/2:60 2:1/4:60 9/4:3/4:60 3:1/3:60 10/3:2/3:60"),
        ("C>>D C<<<D", "0:7/4:60 7/4:1/4:62 2:1/8:60 17/8:15/8:62"),
        ("C{g}<D [CE]>z", "0:1/2:60 1/2:3/2:62 2:3/2:60 2:3/2:64"),
        ("(3CDE (2CD", "0:2/3:60 2/3:2/3:62 4/3:2/3:64 2:3/2:60 7/2:3/2:62"),
        ("(3::2C2D E", "0:4/3:60 4/3:2/3:62 2:1:64"),
        ("(3:2:4C(3D/D/D/ E", "0:2/3:60 2/3:2/9:62 8/9:2/9:62 10/9:2/9:62 4/3:1:64"),
        ("(11:8:2CD", "0:8/11:60 8/11:8/11:62"),
        ("[M:6/8](5CzzzzD", "0:3/5:60 3:1:62"),
        ("[C2E2]3/2 +CE+", "0:3:60 0:3:64 3:1:60 3:1:64"),
        ("[C-E]2[CE]2", "0:4:60 0:2:64 2:2:64"),
        ("^F4-|F2F2", "0:6:66 6:2:65"),
        ("^F4-|_G4", "0:8:66"),
        ("C4-&E4-|C4&E4", "0:8:60 0:8:64"),
        ("z2(&C2|D2&E2|F2&)G2|", "2:2:60 4:2:62 2:2:64 4:2:65 6:2:67"),
        ("C y D `E$F! G", "0:1:60 1:1:62 2:1:64 3:1:65 4:1:67"),
        ("C[L:1/8]C\\\n% a comment\nC", "0:1:60 1:1/2:60 3/2:1/2:60"),
        ("m:~G2 = GA\nm:Tn2 = on\n~G2 Tb2", "0:1:67 1:1:69 2:1:84 3:1:83"),
    ],
)
def test_times(body, right):
    assert sounds(body) == parse_notes(right)


@pytest.mark.parametrize(("meter", "length"), [("2/4", "1/4"), ("3/4", "1/2"), ("C|", "1/2"), ("none", "1/2")])
def test_the_unit_follows_from_the_meter(meter, length):
    assert notes_of(read(f"X:1\nM:{meter}\nK:C\nC\n")[0]) == parse_notes(f"0:{length}:60")


@pytest.mark.parametrize(
    ("key", "right"),
    [
        ("Bb", "C D Eb F G A Bb"),
        ("F#m", "C# D E F# G# A B"),
        ("A Mixolydian", "C# D E F# G A B"),
        ("EDOR", "C# D E F# G A B"),
        ("D =c", "C D E F# G A B"),
        ("D exp _b ^f", "C D E F# G A Bb"),
        ("none", "C D E F G A B"),
        ("G treble", "C D E F# G A B"),
        ("bass", "C D E F G A B"),
    ],
)
def test_keys(key, right):
    assert pitches("CDEFGAB", key) == [pitch_of(name + "4") for name in right.split()]


@pytest.mark.parametrize(("reach", "right"), [("pitch", [66, 66, 78]), ("octave", [66, 66, 77]), ("not", [66, 65, 77])])
def test_how_far_an_accidental_holds(reach, right):
    assert pitches("^FFf|F", header=f"%%propagate-accidentals {reach}\n") == [*right, 65]


def test_microtones():
    assert pitches("^/C C _/E ^3/2F|_1/4G") == [60.5, 60.5, 63.5, 66.5, 66.75]


@pytest.mark.parametrize(
    ("key", "pitch"),
    [
        ("C treble-8", 50),
        ("C treble-8 transpose=-12", 50),
        ("C clef=treble_8", 62),
        ("C transpose=-2", 60),
        ("C octave=1", 74),
        ("C bass middle=d", 38),
        ("C bass middle=d transpose=-24", 38),
    ],
)
def test_clefs_and_transpositions(key, pitch):
    assert pitches("D", key) == [pitch]


def test_a_transposing_voice_has_a_key_of_its_own():
    movement, _ = tune("V:1 transpose=-2\nK:D\nF4|\nV:2\nE4|\nV:3\nK:G bass\nF4|")
    clarinet, _, third = movement.parts
    assert (movement.bars[0].key.fifths, clarinet.directions) == (0, [Transposition(0, 0, -2, -2)])
    assert clarinet.voices[0].events[0].notes[0].spelling == 4
    assert [type(found) for found in third.directions] == [ClefChange, StaffKey]


def test_grace_notes():
    found = events("{/g}A {ga}B {g2}c d{ef}|")
    assert [event.grace for event in found if event.grace] == [
        GraceStyle(8, True),
        *[GraceStyle(16)] * 2,
        GraceStyle(4),
        *[GraceStyle(16)] * 2,
    ]
    assert len(found[-3].after_graces) == 2


def test_ties_between_different_notes_are_slurs_where_that_is_the_habit():
    movement, diagnostics = tune("C-D E-F|")
    events = movement.parts[0].voices[0].events
    assert ([event.slurs_opened for event in events], codes(diagnostics)) == ([(1,), (), (2,), ()], ["loose-tie"])


def test_a_slip_in_one_voice_does_not_put_it_out_of_step():
    body = "V:1\nC4|D4|E4|\nV:2\nG3|A4|B4|"
    assert sounds(body) == parse_notes("0:4:60 4:4:62 8:4:64 0:3:67 4:4:69 8:4:71")
    assert [(found.code, found.place.line, found.place.column) for found in tune(body)[1]] == [("short-bar", 8, 3)]


def test_voices_with_different_bar_lines_keep_their_times():
    body = "V:1\nC4|D4|\nV:2\nG3|A5|"
    assert (sounds(body), codes(tune(body)[1])) == (parse_notes("0:4:60 4:4:62 0:3:67 3:5:69"), ["abc-bars"])


def test_a_voice_comes_in_where_a_new_system_names_it():
    assert sounds("V:1\nC4|\n%%score 1 2\nV:1\nD4|\nV:2\nG4|") == parse_notes("0:4:60 4:4:62 4:4:67")


def test_drums():
    found = events("%%MIDI channel 10\n%%MIDI drummap c 38\nc C,,")
    assert [(note.pitch, note.unpitched) for event in found for note in event.notes] == [(38, True), (36, True)]
