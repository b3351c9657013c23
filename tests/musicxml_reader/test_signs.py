"""What notes and directions print, and what they play."""

from fractions import Fraction

import pytest

from cnconvert import model as m
from cnconvert.harmony.chord_symbols import printed_name
from tests.musicxml_reader.building import attributes, direction, directions, document, events, movement, note
from tests.support import notes_of, read

START, BAR, QUARTER = attributes(), note("C4", 4), note("C4")
TABLATURE = attributes(more="<clef><sign>TAB</sign></clef>")


def event_of(inside="", marks="", start=START, before=""):
    return events(movement(start + note("C4", 4, inside, marks, before=before)))[0]


def test_cues_are_silent_and_small_notes_are_not():
    cue = event_of(before="<cue/>")
    assert (cue.cue, cue.notes[0].silent) == (True, True)
    small = '<type size="cue">whole</type>'
    whole, mixed = events(movement(START + note("C4", 4, small), note("D4", 4) + note("+F4", 4, small)))
    assert (whole.cue, whole.notes[0].silent, whole.notes[0].small) == (True, False, False)
    assert (mixed.cue, [each.small for each in mixed.notes]) == (False, [False, True])


@pytest.mark.parametrize(
    ("inside", "field", "value"),
    [
        ("<notehead>arrow up</notehead>", "head", m.Notehead.ARROW_UP),
        ('<type>whole</type><notehead filled="yes">normal</notehead>', "filled", True),
        ('<type>whole</type><notehead filled="no">normal</notehead>', "filled", None),
        ('<accidental bracket="yes">natural</accidental>', "accidental", m.AccidentalStyle.BRACKETS),
        ('<accidental cautionary="yes" parentheses="no">natural</accidental>', "accidental", m.AccidentalStyle.PLAIN),
    ],
)
def test_the_look_of_a_note(inside, field, value):
    assert getattr(event_of(inside).notes[0], field) == value


def test_stemless_notes_and_hidden_lyrics():
    event = event_of('<type>half</type><stem>none</stem><lyric print-object="no"><text>x</text></lyric>')
    assert (event.stemless, event.lyrics[0].hidden) == (True, True)


@pytest.mark.parametrize(
    ("marks", "glyph"),
    [
        ("<fermata>square</fermata>", m.Glyph("fermataLongAbove", mark=m.Mark.FERMATA)),
        ("<technical><golpe/></technical>", m.Glyph("guitarGolpe")),
        ('<other-notation type="single" smufl="keyboardPlayWithLH"/>', m.Glyph("keyboardPlayWithLH")),
        ("<accidental-mark>sharp</accidental-mark>", m.Glyph("accidentalSharp")),
    ],
)
def test_rare_signs_are_glyphs(marks, glyph):
    assert event_of(marks=marks).glyphs == (glyph,)


def test_the_accidentals_of_a_turn():
    signs = '<accidental-mark>flat</accidental-mark><accidental-mark placement="below">natural</accidental-mark>'
    event = event_of(marks=f"<ornaments><turn/>{signs}</ornaments>")
    assert (event.neighbour, event.second_neighbour) == (1, -1)


@pytest.mark.parametrize(
    ("legs", "heights"),
    [
        ([(2, ""), (-2, "<release/>")], [0, 2, 2, 0]),
        ([(2, ""), (2, "<release/>")], [0, 2, 2, 0]),
        ([(2, "<pre-bend/>")], [2]),
        ([(-2, "<pre-bend/>")], [2]),
        ([(1, "<pre-bend/>"), (-1, "<release/>")], [1, 0]),
    ],
)
def test_bends(legs, heights):
    bends = "".join(f"<bend><bend-alter>{alter}</bend-alter>{kind}</bend>" for alter, kind in legs)
    path = event_of(marks=f"<technical>{bends}</technical>").notes[0].bend_path
    assert ([point.semitones for point in path], path[0].time) == (heights, 0)


def test_a_wavy_line_is_vibrato_on_a_tablature():
    wavy = '<ornaments><wavy-line type="start"/><wavy-line type="stop"/></ornaments>'
    assert event_of(marks=wavy, start=TABLATURE).marks == (m.Mark.VIBRATO,)
    assert event_of(marks=wavy).marks == (m.Mark.TRILL_LINE,)


@pytest.mark.parametrize(
    ("ties", "lengths"),
    [
        (["start", ""], [8]),
        (["start stop", "start stop"], [4, 4]),
        (["start", "start stop", "stop"], [12]),
        (["start", "stop"] * 5 + ["start", ""], [8] * 5 + [4, 4]),
    ],
)
def test_ties_with_an_end_missing(ties, lengths):
    bars = [note("C4", 4, marks="".join(f'<tied type="{kind}"/>' for kind in each.split())) for each in ties]
    assert [length for _, length, _ in notes_of(read(document([START + bars[0], *bars[1:]]))[0])] == lengths


def pedal(kind, more='line="yes"'):
    return direction(f'<pedal type="{kind}" {more}/>')


def test_pedals():
    paused = movement(START + pedal("start") + BAR + pedal("discontinue"), BAR, pedal("resume") + BAR + pedal("stop"))
    assert directions(paused, m.Pedal) == [m.Pedal(0, 0, 12, style=m.PedalStyle.LINE)]
    played = movement(START + '<sound damper-pedal="yes"/>' + BAR + '<sound damper-pedal="no"/>', BAR)
    assert directions(played, m.Pedal) == [m.Pedal(0, 0, 4, style=m.PedalStyle.HIDDEN)]
    second = 'number="2"'
    both = movement(
        START + pedal("sostenuto", second) + pedal("start") + BAR + pedal("stop"), BAR + pedal("stop", second)
    )
    assert {each.kind: each.end for each in directions(both, m.Pedal)} == {
        m.PedalKind.SOSTENUTO: 8,
        m.PedalKind.SUSTAIN: 4,
    }


def test_lines_after_words():
    start = direction('<words>cresc.</words></direction-type><direction-type><dashes type="start"/>')
    bracket = (
        direction('<bracket type="start" line-end="none"/>') + BAR + direction('<bracket type="stop" line-end="down"/>')
    )
    found = movement(START + start + BAR + direction('<dashes type="stop"/>'), bracket)
    assert directions(found, m.Words) == [m.Words(0, 0, "cresc.")]
    assert directions(found, m.DrawnLine) == [
        m.DrawnLine(0, 0, 4),
        m.DrawnLine(4, 0, 8, m.Stroke.SOLID, None, m.Hook.DOWN),
    ]


def test_played_dynamics():
    piano = "<dynamics><p/></dynamics>"
    found = movement(
        START + '<sound dynamics="40"/>' + BAR,
        direction(piano, '<sound dynamics="120"/>') + BAR,
        direction(piano, '<sound dynamics="54.44"/>') + BAR,
    )
    assert [(each.mark, each.velocity) for each in directions(found, m.Dynamic)] == [("", 36), ("p", 108), ("p", None)]


def metronome(unit, rest):
    return f"<metronome><beat-unit>{unit}</beat-unit>{rest}</metronome>"


@pytest.mark.parametrize(
    ("text", "tempo"),
    [
        (
            direction(metronome("eighth", "<per-minute>100</per-minute>"), '<sound tempo="35"/>'),
            m.Tempo(0, 35, "", Fraction(1, 2), count="100"),
        ),
        (direction(metronome("half", "<per-minute/>")), m.Tempo(0, beat=2, count="")),
        (
            direction(metronome("quarter", "<beat-unit>quarter</beat-unit><beat-unit-dot/>")),
            m.Tempo(0, beat=1, equals=Fraction(3, 2)),
        ),
        (direction('<words font-family="Opus Text">q</words><words> = 72</words>'), m.Tempo(0, 72, beat=1)),
        (direction("<words>Largo (e. = c. 60)</words>"), m.Tempo(0, 45, "Largo", Fraction(3, 4), count="c. 60")),
        (direction("<words>Slow</words>", '<offset>3</offset><sound tempo="60"/>'), m.Tempo(0, 60, "Slow")),
        (direction("<words>Slow</words>", '<offset sound="yes">3</offset><sound tempo="60"/>'), m.Tempo(3, 60, "Slow")),
        ('<sound tempo="60"><offset>2</offset></sound>', m.Tempo(2, 60)),
    ],
    ids=range(8),
)
def test_printed_and_played_tempos(text, tempo):
    assert movement(START + text + QUARTER * 4).bars[0].tempos == (tempo,)


def test_a_swing_mark_beside_a_metronome_mark():
    values = ("eighth", "eighth", "quarter", "eighth")
    notes = "".join(f"<metronome-note><metronome-type>{value}</metronome-type></metronome-note>" for value in values)
    marks = metronome("quarter", "<per-minute>60</per-minute>") + f"<metronome>{notes}</metronome>"
    [bar] = movement(START + direction(marks) + BAR).bars
    assert (bar.tempos, bar.swing) == ((m.Tempo(0, 60, beat=1),), m.Swing(2 / 3, mark=m.SwingMark.NOTES))


def root(step):
    return f"<root><root-step>{step}</root-step></root>"


def numeral(degree, kind):
    return f"<numeral><numeral-root>{degree}</numeral-root></numeral><kind>{kind}</kind>"


@pytest.mark.parametrize(
    ("inside", "mode", "name"),
    [
        (root("D") + '<kind text="7alt">other</kind>', "major", "D7alt"),
        (root("E") + '<kind text="m7"/>', "major", "Em7"),
        (root("C") + "<kind>major</kind><inversion>1</inversion>", "major", "C/E"),
        (numeral(5, "dominant") + "<inversion>1</inversion>", "major", "G7/B"),
        (numeral(5, "major") * 2, "major", "D"),
        (numeral(1, "minor"), "dorian", "Dm"),
        (numeral(6, "major"), "minor", "F"),
        ("<function>bVII</function><kind>major</kind>", "major", "Bb"),
    ],
)
def test_chords(inside, mode, name):
    start = attributes(more=f"<key><fifths>0</fifths><mode>{mode}</mode></key>")
    found = movement(f"{start}<harmony>{inside}</harmony>{BAR}")
    assert list(map(printed_name, directions(found, m.ChordSymbol))) == [name]


def test_a_hidden_chord_with_a_diagram():
    frets = "".join(f"<frame-note><string>{n}</string><fret>{fret}</fret></frame-note>" for n, fret in ((3, 0), (1, 3)))
    frame = f"<frame><frame-strings>4</frame-strings><frame-frets>5</frame-frets>{frets}</frame>"
    [symbol] = (
        movement(f'<harmony print-object="no">{root("C")}<kind>major</kind>{frame}</harmony>{BAR}').parts[0].directions
    )
    assert (symbol.hidden, symbol.diagram) == (True, m.ChordDiagram((None, 0, None, 3), height=5))


def test_figures_follow_one_another_under_a_note():
    def figured(inside, duration=""):
        return f"<figured-bass><figure>{inside}</figure>{duration}</figured-bass>"

    four, half = "<figure-number>4</figure-number>", "<duration>2</duration>"
    found = movement(START + figured(four, half) + figured("<prefix>sharp</prefix>", half) + BAR, figured(four) + BAR)
    assert [(each.onset, each.end, *each.figures) for each in directions(found, m.FiguredBass)] == [
        (0, 2, m.Figure(4)),
        (2, 4, m.Figure(None, "#")),
        (4, 8, m.Figure(4)),
    ]


def test_every_text_on_the_page_is_kept():
    texts = [
        (1450, "center", "Song"),
        (1440, "center", "A carol"),
        (1400, "left", "Words: Anon."),
        (60, "center", "© 1900"),
    ]
    head = "<movement-title>Song</movement-title>" + "".join(
        f'<credit><credit-words default-y="{y}" justify="{side}">{text}</credit-words></credit>'
        for y, side, text in texts
    )
    assert movement(BAR, head=head).credits == [
        m.Credit("A carol"),
        m.Credit("Words: Anon.", alignment=m.Alignment.LEFT),
        m.Credit("© 1900", below=True),
    ]
