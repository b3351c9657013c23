"""Signs beyond the everyday ones, held to the elements that the MusicXML specification gives them."""

from fractions import Fraction

import pytest

from cnconvert import model as m
from tests.core.every_kind import BEND_AND_RELEASE, CASES, DRUM, F_MAJOR, GUITAR, PIANO, case, chord, detailed, tempo
from tests.musicxml_writer.support import heard, note, score_of, written
from tests.support import notes_of

SLASH = {**DRUM, "silent": True, "head": m.Notehead.SLASH, "position": 34}
SQUARE_FERMATA = {"marks": (m.Mark.FERMATA,), "glyphs": (m.Glyph("fermataLongAbove", mark=m.Mark.FERMATA),)}
UNSEEN_STACCATO = {"marks": (m.Mark.STACCATO,), "glyphs": (m.Glyph(mark=m.Mark.STACCATO),)}
OBOE = m.InstrumentChange(16, 0, m.Instrument("Oboe", 68))


def xpath(path, *directions, **changes):
    return written(case(None, *directions, **changes).score).xpath(path)


def test_every_kind_of_content_is_valid():
    assert all(written(found.score).find("part/measure") is not None for found in CASES)


@pytest.mark.parametrize(
    ("changes", "path", "expected"),
    [
        ({"event": {"cue": True}}, "//cue | //type/@size", ["cue"]),
        ({"note": {"silent": True}}, "//note[cue]/type/@size", ["full"]),
        ({"note": SLASH}, "//note[@dynamics=0]/*/display-step/text() | //cue | //midi-unpitched", ["B"]),
        ({"note": {"passes": (3, 2)}}, "//note/@time-only", ["2,3"]),
        ({"note": {**DRUM, "pitch": 42, "head": m.Notehead.GHOST}}, "//notehead[@parentheses]/text()", ["x"]),
        ({"note": {"filled": True}, "event": {"stemless": True}}, "//stem/text() | //@filled", ["none", "yes"]),
        ({"note": {"accidental": m.AccidentalStyle.BRACKETS}}, "//accidental[@bracket]/text()", ["natural"]),
        (
            {"note": {"bend_path": BEND_AND_RELEASE}},
            "//bend-alter/text() | //bend[release]/@*",
            ["2", "50", "100", "-2"],
        ),
        ({"note": {"bend": 2, "bend_path": (m.BendPoint(0, 2),)}}, "count(//bend) + count(//bend/pre-bend)", 2),
        (
            {"event": {"marks": (m.Mark.TURN,), "neighbour": 2, "second_neighbour": -1}},
            "//accidental-mark[.='sharp']/@placement",
            ["above", "below"],
        ),
        ({"event": SQUARE_FERMATA}, "concat(count(//fermata), //fermata)", "1square"),
        ({"event": UNSEEN_STACCATO}, "//staccato/../../@print-object", ["no"]),
        ({"bar2": {"fermata": True}}, "//barline[fermata]/../@number", ["2"]),
        ({"bar1": detailed("ENDING", text="Vamp")}, "//ending/text()", ["Vamp"]),
        ({"bar2": detailed("REPEAT_START", text="")}, "//repeat | //@forward-repeat", ["yes"]),
        ({"bar1": tempo(beat=Fraction(1, 2), count="100")}, "//per-minute/text() | //@tempo", ["100", "90"]),
        (
            {"bar1": tempo(beat=Fraction(1), equals=Fraction(5, 2))},
            "//beat-unit/text()",
            ["quarter", "half", "eighth"],
        ),
        ({"bars": {"swing": m.Swing(0.6)}}, "//words/text() | //swing/*/text()", ["Swing", "3", "2", "eighth"]),
        ({"bars": {"swing": m.Swing(0.6, mark=m.SwingMark.NONE)}}, "//words | //first/text()", ["3"]),
        ({"bars": {"key": m.Key(1, m.Mode.MAJOR)}, "bar3": {"key": m.Key(1, m.Mode.MINOR)}}, "count(//key)", 1),
        ({"instrument": {"volume": 127, "pan": 0}}, "//volume/text() | //pan/text()", ["100", "-90"]),
        (
            {"note": DRUM, "instrument": {"kit": 48}},
            "//midi-instrument[midi-unpitched]/*/text()",
            ["10", "49", "39"],
        ),
        (
            {"note": DRUM, "instrument": {"program": 116, "channel": 2, "unpitched_on_program": True}},
            "//midi-instrument[midi-unpitched]/*/text()",
            ["3", "117", "39"],
        ),
    ],
)
def test_a_field_has_its_element(changes, path, expected):
    assert xpath(path, **changes) == expected


@pytest.mark.parametrize(
    ("directions", "path", "expected"),
    [
        ([m.Words(0, 0, "cresc."), m.DrawnLine(0, 0, 24)], "//direction[*/words]/*/dashes/@type", ["start"]),
        ([m.DrawnLine(0, 0, 24, m.Stroke.SOLID, None, m.Hook.DOWN)], "//bracket/@line-end", ["none", "down"]),
        ([m.Dynamic(0, 0, "", 36)], "//dynamics | //sound/@dynamics", ["40"]),
        ([m.Hairpin(0, 0, 24, False, True)], "//wedge[@niente]/@type", ["stop"]),
        ([m.Pedal(0, 0, 24, style=m.PedalStyle.HIDDEN)], "//pedal | //@damper-pedal", ["yes", "no"]),
        ([m.Pedal(0, 0, 24, m.PedalKind.SOSTENUTO)], "//pedal/@type", ["sostenuto", "stop"]),
        ([m.Shorthand(16, 0, 32, m.ShorthandKind.BAR_REPEAT)], "//measure[.//measure-repeat]/@number", ["2", "3"]),
        ([m.StaffLines(0, 0, 1)], "//staff-lines/text()", ["1"]),
        ([chord(diagram=F_MAJOR)], "//frame-note[barre]/string/text()", ["5", "1"]),
        ([chord(bass=4, numerals=(m.Numeral(1),))], "//root | //bass | //inversion/text()", ["1"]),
        ([m.FiguredBass(4, 0, 8, (m.Figure(6),))], "count(//figured-bass[following-sibling::note[3]])", 2),
        ([OBOE], "//note[instrument/@id=//midi-instrument[midi-program=69]/@id]/*/step/text()", [*"GFDC"]),
    ],
)
def test_a_direction_has_its_element(directions, path, expected):
    assert xpath(path, *directions) == expected


def test_a_jump_names_its_own_segno():
    bars = {"bar1": detailed("SEGNO", name="segno1"), "bar2": {"segno": True}, "bar3": detailed("JUMP", name="segno1")}
    assert xpath("//@segno | //@dalsegno", **bars) == ["segno1", "segno2", "segno1"]


def test_one_staff_transposes_alone():
    fifth = m.Transposition(0, 1, -7, -1, staff_only=True)
    path = "//transpose/@number | //measure[1]/note/pitch/step/text()"
    assert xpath(path, fifth, part=PIANO) == ["2", "C", "E", "E", "G"]


def test_a_score_at_concert_pitch_keeps_the_transposition_for_the_part():
    score = case(None, m.Transposition(0, 0, -2, -2), movement={"concert_pitch": True}).score
    root = written(score)
    assert heard(root) == notes_of(score)
    assert root.xpath("//transpose | //concert-score/../..//part-transpose/chromatic/text()") == ["-2"]


def test_a_twin_tablature_is_at_sounding_pitch_and_has_no_words():
    stopped, lyric = {"pitch": 52, "string": 4, "fret": 2}, {"lyrics": (m.Lyric("la"),)}
    score = case(
        None, m.Transposition(0, 0, -12, 0), part={"tab_twin": True}, instrument=GUITAR, note=stopped, event=lyric
    )
    root = written(score.score)
    assert root.xpath("//note[lyric]/pitch/octave/text()") == ["4"]
    assert root.xpath("//note[staff=2][pitch/octave=3]//technical/*/text()") == ["4", "2"]
    assert root.xpath("//staff-details[staff-type='alternate']/@number | //transpose/@number") == ["2", "1"]


def test_a_composer_with_dates_is_printed_once():
    texts = [m.Credit("Ann (1900-1990)", alignment=m.Alignment.RIGHT), m.Credit("A Song for Bo", below=True)]
    changes = {"score": {"metadata": m.Metadata("Song", composer="Ann")}, "movement": {"credits": texts}}
    assert xpath("//credit-words/text()", **changes) == ["Song", "Ann (1900-1990)", "A Song for Bo"]


def test_a_bracket_against_rolling_reaches_from_one_voice_to_another():
    high, low = ([note(0, 48, pitch, marks=(m.Mark.NO_ROLL,))] for pitch in (72, 60))
    assert written(score_of(high, low)).xpath("//non-arpeggiate/@type") == ["top", "bottom"]


def test_a_drummer_has_hands_up_and_feet_down_each_with_its_rests():
    hands = [note(onset, 12, m.Note(40, unpitched=True)) for onset in (0, 12, 24, 36)]
    feet = [note(onset, 12, m.Note(36, unpitched=True)) for onset in (0, 24, 48)]
    root = written(score_of(hands, feet, bars=2))
    assert root.xpath("//note[voice=1]/stem/text() | //notehead") == ["up"] * 4
    assert root.xpath("//note[voice=2]/stem/text()") == ["down"] * 3
    assert root.xpath("count(//measure[1]/note[voice=2][rest][not(@print-object)])") == 2
