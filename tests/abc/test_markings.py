"""Everything but pitch and time: signs, words, form and the layout of voices."""

from fractions import Fraction

import pytest

from cnconvert import Limits, Log
from cnconvert import model as m
from cnconvert.analysis.play_order import play_order
from cnconvert.harmony.chord_symbols import chord_name
from cnconvert.notations.abc_text import decoded
from tests.abc.support import codes, events, tune
from tests.support import read


def played(body, **how):
    movement, _ = tune(body, **how)
    letters = [
        "CDEFGAB"[(0, 2, 4, 5, 7, 9, 11).index(event.notes[0].pitch - 60)]
        for event in movement.parts[0].voices[0].events
    ]
    return "".join(letters[index] for index in play_order(movement.bars, Limits(), Log()))


def words(body, verse=1, **how):
    def shown(event):
        lyric = next((lyric for lyric in event.lyrics if lyric.verse == verse), None)
        return lyric.text + "-" * (not lyric.syllabic.ends_word) + "_" * lyric.extend if lyric else "*"

    return [shown(event) for event in events(body, **how) if event.notes and not event.grace]


def test_decorations():
    found = events("U:W = !wedge!\n.C !trill!D +fermata+E WF|!3!G [!1!C!5!G] !//!A uB\ns:* * * *|* * * H")
    assert [event.marks for event in found[:4]] == [
        (m.Mark.STACCATO,),
        (m.Mark.TRILL,),
        (m.Mark.FERMATA,),
        (m.Mark.STACCATISSIMO,),
    ]
    assert [note.fingering for event in found[4:6] for note in event.notes] == ["3", "1", "5"]
    assert (found[6].tremolo, found[7].marks) == (2, (m.Mark.UP_BOW, m.Mark.FERMATA))


def test_directions():
    movement, diagnostics = tune('!p!!<(!C "_dolce"D !<)!!ped!E !8va(!F|!8va)!G4 !ped-up!|')
    assert (movement.resolution, diagnostics) == (1, [])
    assert movement.parts[0].directions == [
        m.Dynamic(0, 0, "p"),
        m.Hairpin(0, 0, 2, louder=True),
        m.Words(1, 0, "dolce", below=True),
        m.Pedal(2, 0, 8),
        m.OctaveLine(3, 0, 8, 1),
    ]


def test_chord_symbols():
    movement, _ = tune('"Am7"C "D/f+"C "Ed"C "Bb/D"C')
    assert [chord_name(found) for found in movement.parts[0].directions] == ["Am7", "D/F#", "Edim", "Bb/D"]


def test_slurs_nest_and_meet():
    found = events("((CD)E)F|(C(D)E)F|")
    assert [(event.slurs_opened, event.slurs_closed) for event in found[:3]] == [((1, 2), ()), ((), (1,)), ((), (2,))]
    assert [(event.slurs_opened, event.slurs_closed) for event in found[4:7]] == [((3,), ()), ((4,), (3,)), ((), (4,))]


def test_lyrics():
    body = "C z {g}D E|F-FGA|BcdB|\nw:a-b c_ * | of~the x\\-y\nw:one\n+:two--three"
    assert words(body) == ["a-", "b", "c_", "*", "*", "*", "*", "of the", "x-y", "*", "*"]
    assert words(body, verse=2)[:4] == ["one", "two-", "*", "three"]


def test_lyrics_are_for_the_line_above_until_version_2_1():
    text = "X:1\nL:1/4\nK:C\nCD|\nEF|\nw:a b\n"
    for version, first in (("", 2), ("%abc-2.1\n", 0)):
        found = read(version + text)[0].movements[0].parts[0].voices[0].events
        assert [index for index, event in enumerate(found) if event.lyrics] == [first, first + 1]


def test_syllables_with_no_note_are_reported():
    assert codes(tune("C4|\nw:a b")[1]) == ["abc-lyrics"]


@pytest.mark.parametrize(
    ("body", "order"),
    [
        ("C4|:D4:|E4|", "CDDE"),
        ("C4::D4:|:E4:||:F4:|", "CCDDEEFF"),
        ("|::C4::|D4", "CCCD"),
        ("C4|1D4:|2E4||F4", "CDCEF"),
        ("|:C4|[1,3 D4:|[2 E4:|[4 F4|]", "CDCECDCF"),
        ("|:C4|[1,3 D4:|[2,4 E4|F4|G4|A4|B4:|", "CDCEFGABCDCEFGABC"),
        ("C4||D4:|", "CDD"),
        ("C4| :D4: |E4", "CDDE"),
        ("C4!fine!|D4!D.C.!|]", "CDC"),
        ('C4|SD4O|E4"^D.S. al Coda"||OF4|]', "CDEDF"),
    ],
)
def test_play_order(body, order):
    assert played(body) == order


@pytest.mark.parametrize(
    ("parts", "order", "needs_routes"),
    [
        ("AB", "CDD", False),
        ("A2B", "CCDD", False),
        ("ABA", "CDDC", False),
        ("(A.B)2", "CDDCDD", False),
        ("ABBAA", "CDDDDCC", True),
    ],
)
def test_the_order_of_parts(parts, order, needs_routes):
    body, header = "P:A\nC4|\nP:B\n|:D4:|", f"P:{parts}\n"
    assert played(body, header=header) == order
    assert any(bar.routes for bar in tune(body, header=header)[0].bars) == needs_routes


def test_bars():
    movement, diagnostics = tune("C|D3::E|[M:(2+3)/8][K:Ador]F5/2||[r:check]G5/2|]", header='Q:"Lively" 3/8=40\n')
    bars = movement.bars
    assert ([bar.number for bar in bars], diagnostics) == ([0, 1, 1, 2, 3], [])
    assert bars[0].tempos == (m.Tempo(0, 60, "Lively", Fraction(3, 2)),)
    assert (bars[3].meter, bars[3].centre) == (m.Meter(5, 8, (2, 3)), m.Centre(3, m.Mode.DORIAN))
    assert (bars[3].barline, bars[4].barline, bars[4].remarks) == (m.Barline.DOUBLE, m.Barline.FINAL, ("check",))


def test_staves_parts_and_groups():
    body = "".join(f"[V:{label}] C4|\n" for label in ("S", "A", "T", "R", "R2", "L"))
    movement, _ = tune(body, header="%%score [(S A) T] {(R R2) | L}\nV:R name=Organ\n%%MIDI program 19\n")
    assert [[voice.staff for voice in part.voices] for part in movement.parts] == [[0, 0], [0], [0, 0, 1]]
    organ = movement.parts[2]
    assert (movement.groups, organ.name, organ.instrument.program) == ([m.PartGroup(0, 1)], "Organ", 19)


def test_titles_credits_and_further_verses():
    score, _ = read("X:1\nT:Air\nT:An old one\nC:Trad.\nC:Words: Ann\nR:reel\nK:C\nC|\nW:Verse two\nW:goes on\n")
    assert score.metadata == m.Metadata(
        "Air", "An old one", composer="Trad.", lyricist="Ann", other=(("rhythm", "reel"),)
    )
    assert score.movements[0].credits == [m.Credit("Verse two\ngoes on", True, m.Alignment.LEFT)]


def test_escapes():
    assert decoded(r"Caf\'e \"uber \ss \u00e5 &eacute; 5\% \\ R&B") == "Café über ß å é 5% \\ R&B"
