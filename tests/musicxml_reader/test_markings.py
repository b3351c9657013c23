from fractions import Fraction

import pytest

from cnconvert.model import (
    Barline,
    ChordKind,
    ChordSymbol,
    Degree,
    Dynamic,
    Glide,
    GroupSymbol,
    Hairpin,
    Jump,
    Lyric,
    Mark,
    Numeral,
    OctaveLine,
    PartGroup,
    Pedal,
    Syllabic,
    Tempo,
    Words,
)
from tests.musicxml_reader.building import (
    attributes,
    direction,
    directions,
    document,
    events,
    move,
    movement,
    note,
    slurs,
)
from tests.support import read

START, STOP = '<slur type="start"/>', '<slur type="stop"/>'
BAR = note("C4")


def words(text, after=""):
    return direction(f"<words>{text}</words>", after)


def line(tag, kind):
    return direction(f'<{tag} type="{kind}"/>')


@pytest.mark.parametrize(
    ("measures", "expected"),
    [
        pytest.param(
            [note("C4", marks=START) + note("D4", marks=START + STOP) + note("E4", marks=STOP)],
            [(60, 62), (62, 64)],
            id="one starts where another stops",
        ),
        pytest.param(
            [note("r") + note("C5", marks=STOP) + move(-2) + note("C3", marks=START, voice=2)],
            [(48, 72)],
            id="the stop comes first in the file",
        ),
        pytest.param(
            [
                note("C5", marks=START) + move(-1) + note("C3", marks=START, voice=2),
                note("D5", marks=STOP) + move(-1) + note("D3", marks=STOP, voice=2),
            ],
            [(48, 50), (72, 74)],
            id="two voices use one number",
        ),
        pytest.param(
            [note("C4", marks=START) + note("D4") + note("E4", marks=START) + note("F4", marks=STOP)],
            [(60, 62), (64, 65)],
            id="never closed",
        ),
        pytest.param(
            [note("C4") + note("+E4", marks=START) + note("D4") + note("+F4", marks=STOP)], [(64, 65)], id="chords"
        ),
        pytest.param([note("B3", None, marks=START) + note("C4", marks=STOP)], [(59, 60)], id="from a grace"),
        pytest.param([note("C4", marks=START + STOP)], [(60, 60)], id="on one note"),
    ],
)
def test_slurs(measures, expected):
    assert slurs(movement(*measures)) == expected


def test_hairpins_of_no_length_and_never_closed():
    bar = line("wedge", "crescendo") + line("wedge", "stop") + BAR + line("wedge", "diminuendo") + BAR
    assert directions(movement(bar, BAR), Hairpin) == [Hairpin(0, 0, 0, True), Hairpin(1, 0, 2, False)]


def test_pedal_changes_and_octave_lines():
    first = line("pedal", "start") + line("octave-shift", "down") + BAR + line("octave-shift", "stop")
    found = movement(first, line("pedal", "start") + BAR, line("pedal", "change") + BAR + line("pedal", "stop"))
    assert [(pedal.onset, pedal.end) for pedal in directions(found, Pedal)] == [(0, 1), (1, 2), (2, 3)]
    assert directions(found, OctaveLine) == [OctaveLine(0, 0, 1, 1)]


def test_signs_on_a_note():
    marks = (
        "<articulations><strong-accent/></articulations><fermata/><slide type='start'/><dynamics><sfz/></dynamics>"
        "<ornaments><mordent/><accidental-mark>flat</accidental-mark><tremolo>2</tremolo></ornaments>"
        "<technical><fingering>3</fingering><string>2</string><fret>1</fret></technical>"
    )
    found = movement(note("C4", marks=marks))
    (event,) = events(found)
    assert (event.marks, event.neighbour, event.tremolo) == ((Mark.MARCATO, Mark.FERMATA, Mark.LOWER_MORDENT), -2, 2)
    (played,) = event.notes
    assert (played.fingering, played.string, played.fret, played.glide) == ("3", 2, 1, Glide.SMOOTH)
    assert directions(found, Dynamic) == [Dynamic(0, 0, "sfz")]


def test_a_trill_line_marks_every_note_under_it():
    start, stop = (f'<ornaments><wavy-line type="{kind}"/></ornaments>' for kind in ("start", "stop"))
    found = movement(note("C4", marks=start) + BAR + note("C4", marks=stop) + BAR)
    assert [Mark.TRILL_LINE in event.marks for event in events(found)] == [True, True, True, False]


def test_verses_elisions_and_melismas():
    lyrics = (
        '<lyric number="part1verse2"><syllabic>end</syllabic><text>te</text><elision/>'
        "<syllabic>begin</syllabic><text>a</text></lyric>"
        '<lyric name="chorus"><text>歌</text><extend/></lyric>'
    )
    expected = (Lyric("歌", 1, extend=True), Lyric("te‿a", 2, Syllabic.MIDDLE))
    assert events(movement(note("C4", 1, lyrics)))[0].lyrics == expected


def test_chord_symbols():
    harmony = (
        "<harmony><root><root-step>B</root-step><root-alter>-1</root-alter></root><kind>dominant</kind>"
        "<bass><bass-step>D</bass-step></bass><degree><degree-value>9</degree-value><degree-alter>1</degree-alter>"
        "<degree-type>add</degree-type></degree></harmony>"
    )
    numeral = "<harmony><numeral><numeral-root>6</numeral-root></numeral><kind>minor</kind></harmony>"
    assert directions(movement(harmony + BAR + numeral + BAR), ChordSymbol) == [
        ChordSymbol(0, 0, -2, ChordKind.DOMINANT, 2, (Degree(9, 1),)),
        ChordSymbol(1, 0, 3, ChordKind.MINOR, numerals=(Numeral(6),)),
    ]


def test_tempos():
    mark = "<metronome><beat-unit>quarter</beat-unit><beat-unit-dot/><per-minute>c. 60</per-minute></metronome>"
    found = movement(
        direction(f"<words>Largo</words>{mark}") + BAR,
        words("Presto (♩ = 180)") + BAR,
        words("a tempo", '<sound tempo="90"/>') + words("dolce") + BAR,
    )
    expected = [
        Tempo(0, 90, "Largo", Fraction(3, 2), count="c. 60"),
        Tempo(0, 180, "Presto", 1),
        Tempo(0, 90, "a tempo"),
    ]
    assert [tempo for bar in found.bars for tempo in bar.tempos] == expected
    assert directions(found, Words) == [Words(2, 0, "dolce")]


def test_repeats_and_endings():
    def barline(content, location="right"):
        return f'<barline location="{location}">{content}</barline>'

    found = movement(
        barline('<repeat direction="forward"/>', "left") + BAR,
        barline('<ending number="1, 2" type="start"/>', "left") + BAR,
        BAR + barline('<bar-style>light-heavy</bar-style><ending type="stop"/><repeat direction="backward"/>'),
        barline('<ending number="3" type="start"/>', "left") + BAR + barline("<bar-style>light-light</bar-style>"),
        BAR,
    )
    assert [(bar.repeat_start, bar.ending, bar.repeat_times, bar.barline) for bar in found.bars] == [
        (True, (), 0, None),
        (False, (1, 2), 0, None),
        (False, (1, 2), 3, None),
        (False, (3,), 0, Barline.DOUBLE),
        (False, (), 0, None),
    ]


@pytest.mark.parametrize(
    "signs",
    [
        [f'<sound {name}="x"/>' for name in ("segno", "tocoda", "dalsegno", "coda")],
        [direction("<segno/>"), direction("<coda/>"), words("D.S. al Coda"), direction("<coda/>")],
        [words("𝄋"), words("To Coda"), words("Dal Segno"), words("CODA")],
    ],
)
def test_jumps_from_sounds_symbols_or_words(signs):
    found = movement(signs[0] + BAR, BAR + signs[1], BAR + signs[2], signs[3] + BAR)
    first, second, third, fourth = found.bars
    assert (first.segno, second.to_coda, third.jump, fourth.coda) == (True, True, Jump.DAL_SEGNO, True)
    assert directions(found, Words) == []


def test_a_fine_is_a_sign_only_with_a_jump():
    assert movement(BAR + words("Fine"), BAR + words("D.C. al Fine")).bars[0].fine
    alone = movement(BAR + words("Fine"))
    assert (alone.bars[0].fine, directions(alone, Words)) == (False, [Words(1, 0, "Fine")])


def test_credits_fill_in_what_is_missing():
    head = (
        '<identification><creator type="composer">Composer</creator><rights>Free</rights></identification>'
        '<credit><credit-words justify="center" font-size="9">for piano</credit-words></credit>'
        '<credit><credit-words justify="center" font-size="24">Air</credit-words></credit>'
        '<credit><credit-words justify="right">Anon.</credit-words></credit>'
    )
    metadata = read(document([BAR], head=head))[0].metadata
    assert (metadata.title, metadata.composer, metadata.rights) == ("Air", "Anon.", "Free")


def test_groups():
    group = '<part-group type="start"><group-name>Low</group-name><group-symbol>brace</group-symbol></part-group>'
    text = document([BAR], [BAR], [BAR]).replace('<score-part id="P1">', group + '<score-part id="P1">')
    assert read(text)[0].movements[0].groups == [PartGroup(1, 2, GroupSymbol.BRACE, "Low")]


def test_skipped_music_is_counted_and_layout_is_not():
    _, diagnostics = read(
        document([attributes() + "<print new-system='yes'/>" + BAR, direction("<harp-pedals/>") * 3 + BAR])
    )
    assert [(found.message, found.count, found.place.bar) for found in diagnostics] == [
        ("harp pedal diagrams are not read", 3, 2)
    ]
