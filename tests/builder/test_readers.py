"""What each reader hands over beyond notes: tuplets, long rests, alternate chords, keys and listed orders."""

from fractions import Fraction

import pytest

from cnconvert import ConversionError, Limits
from cnconvert import model as m
from cnconvert.model.walk import part_events
from tests.kern.support import kern
from tests.mei.support import TWO_STAVES, bar, mei
from tests.musicxml_reader.building import attributes, direction, document, note, tuplet
from tests.support import read

ABC = "X:1\nM:2/4\nL:1/8\nK:C\n"
START, STOP = '<tuplet type="start"/>', '<tuplet type="stop"/>'
SIXTEENTH = "<Chord><durationType>16th</durationType><Note><pitch>60</pitch></Note></Chord>"
MUSESCORE_TRIPLET = (
    f"<Tuplet><normalNotes>2</normalNotes><actualNotes>3</actualNotes></Tuplet>{SIXTEENTH * 3}<endTuplet/>"
)
TWO_TRIPLETS = {
    "abc": ABC + "(3C/C/C/ (3C/C/C/ z2|",
    "mei": mei(bar('<tuplet num="3" numbase="2">[c4 16][c4 16][c4 16]</tuplet>' * 2 + '<rest dur="4"/>')),
    "musicxml": document(
        [attributes(6, 1) + "".join(note("C4", 1, tuplet("16th", 3, 2), end) for end in (START, "", STOP) * 2)]
    ),
    "musescore": '<museScore version="4.20"><Score><Part><Staff id="1"/></Part><Staff id="1">'
    f"<Measure><voice>{MUSESCORE_TRIPLET * 2}</voice></Measure></Staff></Score></museScore>",
    "tenuto": 'def a "A"\nmeasure 1 { a: (c4:16 c c):3/2 (c c c):3/2 r:2. | }',
}
LONG_RESTS = {
    "abc": ABC + "C4|Z3|C4|",
    "mei": mei(bar("[c4 2]") + bar('<multiRest num="3"/>') + bar("[c4 2]")),
    "musicxml": document(
        [
            attributes(1, 2) + note("C4", 2),
            "<attributes><measure-style><multiple-rest>3</multiple-rest></measure-style></attributes>" + note("r", 2),
            *[note("r", 2)] * 2,
            note("C4", 2),
        ]
    ),
    "tenuto": 'meta { time: 2/4 }\ndef a "A"\nmeasure 1 { a: c4:2 | }\nmeasure 2 { a: r:2*3 | }\n'
    "measure 5 { a: c4:2 | }",
}
HARMONY = "<harmony{}><root><root-step>{}</root-step></root><kind>major</kind></harmony>"
ALTERNATES = {
    "abc": ABC + '"G(D)"C4|',
    "kern": kern("**kern | **mxhm / 2c | G(D)"),
    "mei": mei(bar("[c4 2]", controls='<harm tstamp="1">G (D)</harm>')),
    "musicxml": document([HARMONY.format("", "G") + HARMONY.format(' type="alternate"', "D") + note("C4")]),
}


def movement_of(text, format):
    return read(text.encode(), format)[0].movements[0]


def tuplets(movement):
    return [
        (Fraction(event.onset, movement.resolution), event.tuplets)
        for event in part_events(movement.parts[0])
        if event.tuplets
    ]


@pytest.mark.parametrize("format", TWO_TRIPLETS)
def test_two_triplets_are_no_sextuplet(format):
    triplet = (m.Tuplet(3, 2, Fraction(1, 2)),)
    assert tuplets(movement_of(TWO_TRIPLETS[format], format)) == [(0, triplet), (Fraction(1, 2), triplet)]


def test_nested_tuplets_have_the_outer_one_first():
    wanted = [(0, (m.Tuplet(3, 2, Fraction(2)), m.Tuplet(3, 2, Fraction(2, 3))))]
    assert tuplets(movement_of(ABC + "(3:2:5(3CCC C2 C2|", "abc")) == wanted


def test_an_inner_musicxml_tuplet_has_its_own_share_of_the_time_modification():
    inner = ('<tuplet type="start" number="2"/>', "", '<tuplet type="stop" number="2"/>' + STOP)
    notes = note("C4", 12, tuplet("half", 3, 2), START) + "".join(
        note("C4", 2, tuplet("eighth", 9, 4), end) for end in inner
    )
    assert tuplets(movement_of(document([attributes(9, 2) + notes]), "musicxml")) == [
        (0, (m.Tuplet(3, 2, Fraction(2)),)),
        (Fraction(4, 3), (m.Tuplet(3, 2, Fraction(2, 3)),)),
    ]


@pytest.mark.parametrize("format", LONG_RESTS)
def test_a_rest_of_several_bars(format):
    movement = movement_of(LONG_RESTS[format], format)
    rests = [rest for rest in movement.parts[0].directions if isinstance(rest, m.MultiRest)]
    assert rests == [m.MultiRest(movement.bars[1].start, 0, movement.bars[4].start)]


@pytest.mark.parametrize("format", ALTERNATES)
def test_an_alternate_chord(format):
    chords = [
        chord
        for chord in movement_of(ALTERNATES[format], format).parts[0].directions
        if isinstance(chord, m.ChordSymbol)
    ]
    assert [(chord.root, chord.alternate) for chord in chords] == [(1, False), (2, True)]


def test_words_for_the_whole_system():
    words = direction("<words>Chorus</words>").replace("<direction>", '<direction system="only-top">')
    marked = mei(bar("[c4 2]", controls='<dir type="system" tstamp="1">Chorus</dir>'))
    for text, format in ((document([words + note("C4")]), "musicxml"), (marked, "mei")):
        assert m.Words(0, 0, "Chorus", system=True) in movement_of(text, format).parts[0].directions


def test_transposing_staves_do_not_outvote_the_others():
    horn = attributes(more="<key><fifths>0</fifths></key><transpose><chromatic>-7</chromatic></transpose>") + note(
        "C4", 4
    )
    flute = attributes(more="<key><fifths>2</fifths></key>") + note("D5", 4)
    horns = TWO_STAVES.replace("/>", ' keysig="0" trans.semi="-7" trans.diat="-4"/>')
    in_mei = mei(bar("[c4 2]", "[c4 2]", "[d5 2]"), staves=f'{horns}<staffDef n="3" keysig="2s"/>')
    for text, format in ((document([horn], [horn], [flute]), "musicxml"), (in_mei, "mei")):
        assert movement_of(text, format).bars[0].key == m.Key(2)


def test_a_repeat_mark_with_the_words_to_coda_is_no_coda():
    way_out = '<repeatMark func="coda" tstamp="1">To Coda</repeatMark>'
    marks = ("", way_out, '<repeatMark func="daCapo"/>', '<repeatMark func="coda"/>')
    bars = movement_of(mei("".join(bar("[c4 2]", controls=mark) for mark in marks)), "mei").bars
    assert [(one.number, one.to_coda, one.details) for one in bars if one.to_coda or one.coda] == [
        (2, True, ()),
        (4, False, ()),
    ]


@pytest.mark.parametrize("text", [ABC + "V:1\nZ4|\nV:2\nC4|", "|0w" * 8 + "|"], ids=["abc", "hnn"])
def test_every_reader_is_held_to_the_product_of_bars_and_voices(text, request):
    with pytest.raises(ConversionError, match="--limit voice-bars"):
        read(text, request.node.callspec.id, limits=Limits(voice_bars=7))
