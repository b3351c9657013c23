"""Pitches and times, worked out from the MEI guidelines."""

import pytest

from tests.mei.support import PIANO, TWO_STAVES, bar, document, mei, movement, score, strikes, struck
from tests.support import notes_of, parse_notes, read

TRIPLET = "[c4 8][d4 8][e4 8]"
KEY_AND_METER = '<staffDef n="1"><keySig sig="1s"/><meterSig count="2" unit="4"/></staffDef>'
SHARP = 'meter.count="2" meter.unit="4" keysig="1s"'
C, D, G = bar("[c4 2]"), bar("[d4 2]"), bar("[g4 2]")

CASES = {
    "artic": (mei(bar('[c4 2 artic="scoop"]')), "C4@0"),
    "copyof": (
        mei(bar(f'<tuplet id="t" num="3" numbase="2">{TRIPLET}</tuplet><tuplet copyof="#t"/>')),
        "C4@0 D4@1/3 E4@2/3 C4@1 D4@4/3 E4@5/3",
    ),
    "ftrem": (mei(bar('<fTrem beams="2">[c4 2][e4 2]</fTrem>') + G), "C4@0 E4@1 G4@2"),
    "mrpt": (mei(C + bar("<mRpt/>") + D), "C4@0 C4@2 D4@4"),
    "omitted-dur": (mei(bar("[c4 4][d4]") + bar("[e4 2]")), "C4@0 D4@1 E4@2"),
    "parts": (document(f"<mdiv><parts><part>{score(C)}</part></parts></mdiv>"), "C4@0"),
    "short-staff": (mei(bar("[c5 2]", "[c4 4]") + bar("[d5 2]", "[d4 2]"), staves=TWO_STAVES), "C5@0 C4@0 D5@2 D4@2"),
    "space-no-dur": (mei(bar("<space/>[c4 4]") + D), "C4@1 D4@2"),
    "staffdef-children": (
        mei(bar("[f4 4][g4 4]") + bar("<mRest/>") + bar("[a4 2]"), staves=KEY_AND_METER, definition=""),
        "F#4@0 G4@1 A4@4",
    ),
    "tie-gap": (
        mei(bar('[c4 8 tie="i"][e4 8 tie="i"]<chord dur="4">[c4 tie="t"][e4 tie="t"]</chord>')),
        "C4@0 E4@1/2",
    ),
    "tupletspan": (
        mei(bar('[c4 8 id="a"][d4 8][e4 8 id="b"][f4 4]', controls='<tupletSpan num="3" startid="#a" endid="#b"/>')),
        "C4@0 D4@1/3 E4@2/3 F4@1",
    ),
    "span by timestamps": (
        mei(bar(f"[g4 4]{TRIPLET}", controls='<tupletSpan staff="1" num="3" tstamp="2" tstamp2="0m+2.667"/>')),
        "G4@0 C4@1 D4@4/3 E4@5/3",
    ),
    "span that repeats a tuplet": (
        mei(
            bar(
                '<tuplet num="3" numbase="2">[c4 4 id="a"][d4 2 id="b"]</tuplet>',
                controls='<tupletSpan num="3" numbase="2" startid="#a" endid="#b"/>',
            )
        ),
        "C4@0 D4@2/3",
    ),
    "tuplet by attribute alone": (
        mei(bar('[c4 8 tuplet="i1"][d4 8 tuplet="m1"][e4 8 tuplet="t1"][f4 4]')),
        "C4@0 D4@1/3 E4@2/3 F4@1",
    ),
    "nested tuplets": (
        mei(bar(f'<tuplet num="3" numbase="2">[g4 2]<tuplet num="3" numbase="2">{TRIPLET}</tuplet></tuplet>')),
        "G4@0 C4@4/3 D4@14/9 E4@16/9",
    ),
    "a value carries on": (mei(bar("[c4 8][d4][e4][f4]")), "C4@0 D4@1/2 E4@1 F4@3/2"),
    "a chord's value on its notes": (mei(bar("<chord>[c4 8][e4 8]</chord>[d4 8]")), "C4@0 E4@0 D4@1/2"),
    "gestural value": (mei(bar('[c4 4 dur.ges="8"][d4 4 dots="1"]')), "C4@0 D4@1/2"),
    "pulses": (mei(bar('<space dur.ppq="1"/>[c4 4]'), definition='ppq="2"'), "C4@1/2"),
    "gestural pitch": (mei(bar('[c4 2 pname.ges="d" oct.ges="5" accid.ges="f"]')), "Db5@0"),
    "sameas": (mei(bar('[c4 4 id="a"]<note sameas="#a"/>')), "C4@0 C4@1"),
    "multiRest": (mei(C + bar('<multiRest num="3"/>') + D), "C4@0 D4@8"),
    "mRpt2 in one measure": (mei(C + D + bar("<mRpt2/>") + G), "C4@0 D4@2 C4@4 D4@6 G4@8"),
    "mRpt2 in two": (mei(C + D + bar("<mRpt2/>") + bar("<mSpace/>") + G), "C4@0 D4@2 C4@4 D4@6 G4@8"),
    "multiRpt": (mei(C + D + G + bar('<multiRpt num="3"/>')), "C4@0 D4@2 G4@4 C4@6 D4@8 G4@10"),
    "a repeated bar's tie": (
        mei(bar('[c4 4 id="a"][c4 4 id="b"]', controls='<tie startid="#a" endid="#b"/>') + bar("<mRpt/>")),
        "C4@0 C4@2",
    ),
    "no measures": (mei('<staff><layer>[c4 4 accid="s"][c4 4]<barLine/>[c4 4]</layer></staff>'), "C#4@0 C#4@1 C4@2"),
    "beatRpt": (mei(bar("[c4 8][d4 8]<beatRpt/>")), "C4@0 D4@1/2 C4@1 D4@3/2"),
    "halfmRpt": (mei(bar("[c4 4]<halfmRpt/>") + bar("<halfmRpt/>[d4 4]")), "C4@0 C4@1 C4@2 D4@3"),
    "pickup beside a bar rest": (mei(bar("[c4 8]", "<mRest/>") + D, staves=TWO_STAVES), "C4@0 D4@1/2"),
    "accidentals hold in the bar": (
        mei(bar('[f4 8 accid="n"][f4 8][f5 4]') + bar("[f4 2]"), definition=SHARP),
        "F4@0 F4@1/2 F#5@1 F#4@2",
    ),
    "a tie carries its accidental": (mei(bar('[c4 2 accid="s" tie="i"]') + bar('[c4 4 tie="t"][c4 4]')), "C#4@0 C4@3"),
    "a change of key": (mei(bar("[b4 2]") + '<scoreDef key.sig="1f"/>' + bar("[b4 2]")), "B4@0 Bb4@2"),
    "transposing staff": (mei(C, staves='<staffDef n="1" trans.semi="-2" trans.diat="-1"/>'), "Bb3@0"),
    "octave line": (
        mei(
            bar("[c4 8][d4 8][e4 4]", controls='<octave staff="1" dis="8" dis.place="below" tstamp="1" tstamp2="1.5"/>')
        ),
        "C3@0 D3@1/2 E4@1",
    ),
    "app": (mei(bar("<app><rdg>[d4 2]</rdg><lem>[c4 2]</lem></app>")), "C4@0"),
    "choice": (mei(bar("<choice><sic>[d4 2]</sic><corr>[c4 2]</corr></choice>")), "C4@0"),
    "subst": (
        mei(bar("<subst><del>[d4 4]</del><add>[c4 4]</add></subst><restore><del>[e4 4]</del></restore>")),
        "C4@0 E4@1",
    ),
    "alternative measures": (mei(f"<app><rdg>{C}</rdg><rdg>{G}</rdg></app>{D}"), "C4@0 D4@2"),
    "movements": (
        document(f"<mdiv><mdiv><score>{score(C)}</score></mdiv><mdiv><score>{score(D)}</score></mdiv></mdiv>"),
        "C4@0 D4@2",
    ),
    "parts with rests of several bars": (
        document(f"""<mdiv><parts><part>{score(bar('<multiRest num="2"/>') + G)}</part>
            <part>{score(C + D + C)}</part></parts></mdiv>"""),
        "C4@0 D4@2 C4@4 G4@4",
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_notes(name):
    text, wanted = CASES[name]
    assert struck(text) == strikes(wanted)


def test_a_tie_over_other_notes_holds_its_own():
    assert notes_of(read(CASES["tie-gap"][0])[0]) == parse_notes("0:2:60 1/2:3/2:64")


@pytest.mark.parametrize("staves", [TWO_STAVES, PIANO])
def test_a_tie_to_another_staff_is_one_sound(staves):
    tie = '<tie startid="#a" endid="#b"/>'
    text = mei(bar('[c4 4 id="a"]', '<rest dur="4"/>[c4 4 id="b"]', controls=tie), staves=staves)
    assert notes_of(read(text)[0]) == parse_notes("0:2:60")


def test_a_bare_note_among_gestural_ones_is_a_natural_and_is_reported():
    section = bar('[f4 8 accid.ges="s"][f4 8 accid.ges="s"][f4 4]')
    assert struck(mei(section, definition=SHARP)) == strikes("F#4@0 F#4@1/2 F4@1")
    assert movement(section, definition=SHARP)[1] == ["mei-accidental"]


def test_a_bare_note_among_those_with_gestural_octaves_keeps_its_own_and_is_reported():
    line = '<octave staff="1" dis="8" dis.place="above" tstamp="1" tstamp2="2"/>'
    section = bar('[e4 4 oct.ges="5"][f4 4 oct.ges="5"] & [c5 2]', controls=line)
    assert struck(mei(section)) == strikes("E5@0 F5@1 C5@0")
    assert movement(section)[1] == ["mei-octave"]


def test_quarter_tones():
    assert notes_of(read(mei(bar('[c4 4 accid="1qs"][e4 4 accid="3qf"]')))[0]) == parse_notes("0:1:60.5 1:1:62.5")


def test_a_long_measure_grows_and_is_reported():
    found, codes = movement(bar("[c4 2][d4 4]") + G)
    assert ([own.length // found.resolution for own in found.bars], codes) == ([3, 2], ["mei-bar"])
