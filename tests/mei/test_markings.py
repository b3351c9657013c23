from fractions import Fraction

import pytest

from cnconvert import Limits
from cnconvert import model as m
from cnconvert.analysis.play_order import play_order
from cnconvert.diagnostics import Log
from tests.mei.support import PIANO, bar, document, events, movement, score
from tests.support import read

NOTES = '[c4 4 id="a"][d4 4 id="b"]'
PLAIN = bar("[c4 2]")


def order(section):
    return play_order(movement(section)[0].bars, Limits(), Log())


@pytest.mark.parametrize(
    ("control", "wanted"),
    [
        ('<dynam staff="1" tstamp="2">sfz</dynam>', m.Dynamic(1, 0, "sfz")),
        ('<dir startid="#b" place="below"><rend>molto</rend> rit.</dir>', m.Words(1, 0, "molto rit.", True)),
        ('<dir staff="1" tstamp="2">Fine</dir>', m.Words(1, 0, "Fine")),
        ('<hairpin staff="1" form="dim" tstamp="2" tstamp2="1m+2"/>', m.Hairpin(1, 0, 3, False)),
        ('<hairpin form="cres" startid="#a" endid="#b"/>', m.Hairpin(0, 0, 1, True)),
        ('<pedal staff="1" dir="down" tstamp="1"/><pedal staff="1" dir="up" tstamp="3"/>', m.Pedal(0, 0, 2)),
        ('<octave dis="15" dis.place="above" startid="#a" endid="#b"/>', m.OctaveLine(0, 0, 2, 2)),
        ('<harm staff="1" tstamp="1">B♭m7</harm>', m.ChordSymbol(0, 0, -2, m.ChordKind.MINOR_SEVENTH)),
        ('<harm startid="#b"><fb><f>♯6</f></fb></harm>', m.FiguredBass(1, 0, 2, (m.Figure(6, "#"),))),
    ],
)
def test_directions(control, wanted):
    found, codes = movement(bar(NOTES, controls=control) + PLAIN)
    assert (found.resolution, found.parts[0].directions[1:], codes) == (1, [wanted], [])


@pytest.mark.parametrize("place", ['startid="#b"', 'staff="1" tstamp="2"'])
@pytest.mark.parametrize(
    ("control", "mark"),
    [
        ("fermata", m.Mark.FERMATA),
        ("trill", m.Mark.TRILL),
        ('mordent form="upper"', m.Mark.UPPER_MORDENT),
        ("mordent", m.Mark.LOWER_MORDENT),
        ('turn form="lower"', m.Mark.INVERTED_TURN),
        ("breath", m.Mark.BREATH),
        ("arpeg", m.Mark.ROLL),
    ],
)
def test_marks(control, mark, place):
    assert [event.marks for event in events(bar(NOTES, controls=f"<{control} {place}/>"))] == [(), (mark,)]


def test_an_ornaments_accidental():
    assert events(bar(NOTES, controls='<trill startid="#a" accidupper="f"/>'))[0].neighbour == 1


def test_a_slur_that_is_said_three_ways_is_one():
    slurs = '<slur startid="#a" endid="#b"/><slur staff="1" tstamp="1" tstamp2="0m+2"/>'
    first, second = events(bar('[c4 4 id="a" slur="i1"][d4 4 id="b" slur="t1"]', controls=slurs))
    assert first.slurs_opened == second.slurs_closed == (1,)


def test_a_copied_measure_has_its_own_slur():
    original = bar(NOTES, controls='<slur startid="#a" endid="#b"/>', attributes='n="1" id="m"')
    found = events(original + '<measure n="2" copyof="#m"/>')
    assert [(own.slurs_opened, own.slurs_closed) for own in found] == [((1,), ()), ((), (1,)), ((2,), ()), ((), (2,))]


def test_tempo_and_rehearsal_mark():
    controls = '<tempo tstamp="1" mm="60" mm.unit="4" mm.dots="1">Lento</tempo><reh tstamp="1">A</reh>'
    (found,) = movement(bar(NOTES, controls=controls))[0].bars
    assert (found.tempos, found.section) == ((m.Tempo(0, 90, "Lento", Fraction(3, 2)),), "A")


def test_graces_and_tremolos():
    found = events(bar('[d4 16 grace="unacc"]<bTrem unitdur="32">[c4 2]</bTrem>[e4 8 grace="acc"]'))
    assert [(own.grace, own.tremolo) for own in found] == [(m.GraceStyle(16, True), 0), (None, 3), (m.GraceStyle(), 0)]


def test_verses():
    sung = '<verse n="2"><syl wordpos="i" con="d">Lie</syl></verse>'
    first, second = events(bar(f'<note pname="c" oct="4" dur="4">{sung}</note>[d4 4 syl="ja//be"]'))
    assert first.lyrics == (m.Lyric("Lie", 2, m.Syllabic.BEGIN),)
    assert second.lyrics == (m.Lyric("ja"), m.Lyric("be", 2, m.Syllabic.END))


def test_a_braced_group_is_one_part():
    (part,) = movement(bar('[c4 2 staff="2"]', "[c3 2]"), staves=PIANO)[0].parts
    assert (part.name, part.staves, part.voices[0].events[0].notes[0].staff) == ("Piano", 2, 1)


def test_the_key_is_the_sounding_one():
    found, _ = movement(PLAIN, staves='<staffDef n="1" keysig="2s" trans.semi="-2" trans.diat="-1"/>')
    assert (found.bars[0].key, found.parts[0].directions) == (m.Key(0), [m.Transposition(0, 0, -2, -2)])


def test_endings():
    first = bar("[d4 2]", attributes='right="rptend"')
    assert order(f'{PLAIN}<ending n="1-2">{first}</ending><ending n="3">{PLAIN}</ending>') == [0, 1, 0, 1, 0, 2]


def test_a_da_capo_in_words():
    fine, jump = (bar("[c4 2]", controls=f'<dir tstamp="2">{words}</dir>') for words in ("Fine", "D.C. al Fine"))
    assert order(fine + jump) == [0, 1, 0]


def test_an_expansion():
    sections = "".join(f'<section id="{name}">{PLAIN}</section>' for name in "abc")
    assert order(f'<expansion plist="#a #b #a #c #a"/>{sections}') == [0, 1, 0, 2, 0]


def test_metadata():
    titles = '<title>Song<titlePart type="subordinate">for two</titlePart></title><composer>A. Writer</composer>'
    people = '<respStmt><persName role="lyricist">A. Poet</persName></respStmt>'
    head = f"<fileDesc><titleStmt>{titles}{people}</titleStmt></fileDesc>"
    found, _ = read(document(f'<mdiv label="Largo"><score>{score(PLAIN)}</score></mdiv>', head))
    assert found.metadata == m.Metadata("Song", "for two", composer="A. Writer", lyricist="A. Poet")
    assert found.movements[0].metadata.title == "Largo"
