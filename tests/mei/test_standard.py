"""Corners of MEI 5.1, and files as people save them."""

import pytest

from cnconvert import ConversionError
from cnconvert import model as m
from tests.mei.support import bar, events, mei, movement, strikes, struck
from tests.support import read


@pytest.mark.parametrize(
    ("clef", "wanted"),
    [
        ('clef.shape="G" clef.line="2"', "E4@0 G4@1"),
        ('clef.shape="F" clef.line="4" keysig="2f"', "G2@0 Bb2@1"),
        ('clef.shape="G" clef.line="2" clef.dis="8" clef.dis.place="below"', "E3@0 G3@1"),
    ],
)
def test_a_place_on_the_staff_is_a_pitch_in_its_clef(clef, wanted):
    notes = '<note loc="0" dur="4"/><note loc="2" dur="4"/>'
    assert struck(mei(bar(notes), staves=f'<staffDef n="1" {clef}/>')) == strikes(wanted)


def test_a_staff_that_states_no_signature_has_none():
    assert movement(bar('[d4 4][f4 4 accid="s"]'))[0].bars[0].key == m.Key(0)


@pytest.mark.parametrize(
    ("count", "wanted"),
    [
        ("2.5", (5, 8)),
        ("3*2", (6, 4)),
        ("4-1", (3, 4)),
        ("3/2", (3, 8)),
        ("2 + 1.5", (7, 8, (4, 3))),
        ("1+2*2", (5, 4, (1, 4))),
    ],
)
def test_the_arithmetic_of_a_meter(count, wanted):
    found, said = movement(bar("<mRest/>"), definition=f'meter.count="{count}" meter.unit="4"')
    assert (found.bars[0].meter, said) == (m.Meter(*wanted), [])


def test_a_stray_repeat_sign_gives_way_to_the_expansion_and_the_others_stay():
    closed = bar("[c4 2]", attributes='right="rptend"')
    section = (
        f'<expansion plist="#A #A #B #B1 #B #B2"/><section id="A">{closed}</section>'
        f'<section id="B">{bar("[d4 2]")}</section>'
        f'<ending id="B1" n="1">{closed}</ending><ending id="B2" n="2">{closed}</ending>'
    )
    found, said = movement(section)
    assert ([(one.repeat_times, one.routes) for one in found.bars], said) == (
        [(2, ()), (0, ()), (2, ()), (0, ())],
        ["play-order"],
    )


def test_a_dal_segno_with_no_segno_is_still_a_jump():
    assert (
        movement(bar("[c4 2]", controls='<repeatMark func="dalSegno">D.S.</repeatMark>'))[0].bars[0].jump
        is m.Jump.DAL_SEGNO
    )


def test_the_label_of_a_verse():
    sung = '<note pname="c" oct="4" dur="2"><verse><label>Tutti</label><syl>Oh</syl></verse></note>'
    assert events(bar(sung))[0].lyrics == (m.Lyric("Oh", label="Tutti"),)


@pytest.mark.parametrize("end", ["", "\x1a", "\r\n\0\0"])
def test_blank_lines_before_the_declaration_and_padding_after_the_end(end):
    score, said = read(f'\n\n<?xml version="1.0" encoding="UTF-8"?>\n{mei(bar("[c4 2]"))}{end}'.encode())
    assert (len(score.movements[0].bars), said) == (1, [])


def test_copies_of_copies_are_refused_before_they_are_made():
    doubled = "".join(f'<beam id="b{n + 1}"><beam copyof="#b{n}"/><beam copyof="#b{n}"/></beam>' for n in range(40))
    with pytest.raises(ConversionError, match="--limit expansion"):
        read(mei(bar(f'<beam id="b0">[c4 64]</beam>{doubled}')), "mei")


def test_a_gestural_pitch_that_is_the_sounding_one_is_not_transposed_again():
    notes = '[c4 4 pname.ges="b" oct.ges="3" accid.ges="f"][c5 4 pname.ges="b" accid.ges="f"]'
    assert struck(mei(bar(notes), staves='<staffDef n="1" trans.semi="-2" trans.diat="-1"/>')) == strikes("Bb3@0 Bb4@1")


def test_the_label_of_an_ending_outweighs_its_number():
    assert movement(f'<ending n="5" label="1.-2.">{bar("[c4 2]")}</ending>')[0].bars[0].ending == (1, 2)


def test_a_metronome_mark_on_the_score_definition():
    found, said = movement(bar("[c4 2]"), definition='mm="50" mm.unit="2"')
    assert (found.bars[0].tempos, said) == ((m.Tempo(0, 100),), [])


def test_a_dynamic_by_the_name_of_its_glyph():
    words = '<dir tstamp="1">sempre <symbol glyph.name="dynamicPP"/></dir>'
    assert m.Dynamic(0, 0, "sempre pp") in movement(bar("[c4 2]", controls=words))[0].parts[0].directions
