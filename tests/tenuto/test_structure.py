"""Measures, repeats, metas and the preprocessor."""

from fractions import Fraction

import pytest

import cnconvert
from cnconvert.analysis.play_order import play_order
from cnconvert.diagnostics import Log
from cnconvert.limits import Limits
from cnconvert.model import Barline, Curve, GroupSymbol, Meter, PartGroup, Swing, Tempo, TempoRamp
from cnconvert.model.walk import events_by_bar
from tests.support import notes_of, parse_notes, read
from tests.tenuto.helpers import movement_of, pitches_of, score_text, warnings


def played(body):
    movement = movement_of(f"meta {{ time: 1/4 }} def a {body}")
    bars = events_by_bar(movement.parts[0].voices[0], movement.bars)
    order = play_order(movement.bars, Limits(), Log())
    return " ".join("c_d_ef_g_a_b"[event.notes[0].pitch % 12] for index in order for event in bars[index])


@pytest.mark.parametrize(
    ("body", "order"),
    [
        ("measure 1 { a: |: c:4 :|: } measure 2 { a: d :| }", "c c d d"),
        ("measure 1 { a: c:4 | } repeat 3 { a: d | }", "c d d d"),
        ("repeat { measure 1 { a: c:4 | } measure 2 { a: d | } }", "c d c d"),
        ("repeat { a: c:4 | } volta 1 { a: d | } volta 2 { a: e | }", "c d c e"),
        ("repeat 3 { a: c:4 | volta 1-2 { a: d | } volta 3 { a: e | } }", "c d c d c e"),
        ("measure 1 { a: c:4 | } measure 2 { a: [1. d :| ] [2. e |] }", "c d c e"),
        ("measure 1 { a: c:8 |: d :| }", "c d d"),
        ("measure 1 { a: c:4.fine | } measure 2 { a: d.dc_al_fine | }", "c d c"),
        ("a: c:4 | a: d.segno.to_coda | a: e.ds_al_coda | a: f.coda |", "c d e d f"),
        ("measure 1-2, 4 { a: c:4 | } measure 3 { a: d:4 | }", "c c d c"),
        ("measure intro { a: c:4 | } MEASURE { a: d | } measure 3 a: e", "c d e"),
    ],
)
def test_play_order(body, order):
    assert played(body) == order


def test_blocks_of_one_measure_merge():
    score, diagnostics = read(
        "def a def b measure 2 { a: d | } measure 1 { a: c5:1 | } measure 1-2 { b: c3:1 | } measure 1 { a: g4:1 | }",
        "tenuto",
    )
    assert (notes_of(score), diagnostics) == (parse_notes("0:4:72 4:4:74 0:4:48 4:4:48 0:4:67"), [])


def test_metas_stay_in_force():
    bars = movement_of(
        """meta { time: "3/4", key: "F", tempo: 90, swing: 66 } def a
        measure 1 { a: c:2. || }
        measure 2 { meta { time: 3+2/8, tempo: [90, 60], curve: "log" } a: c:8*5 | }
        meta { key: "Bm", swing: 50 }
        measure 3 { a: c:8*5 |] }"""
    ).bars
    assert [bar.meter for bar in bars] == [Meter(3, 4), Meter(5, 8, (3, 2)), Meter(5, 8, (3, 2))]
    assert [bar.key.fifths for bar in bars] == [-1, -1, 2]
    assert [bar.swing for bar in bars] == [Swing(0.66), Swing(0.66), None]
    assert [bar.barline for bar in bars] == [Barline.DOUBLE, None, Barline.FINAL]
    assert bars[1].tempos == (Tempo(0, 90, beat=Fraction(1), ramp=TempoRamp(60, bars[1].length, Curve.LOGARITHMIC)),)


@pytest.mark.parametrize("first", ["measure 0 { meta { pickup: :8 } a: g4:8 | }", "measure 1 { a: g4:8 | }"])
def test_pickup(first):
    movement = movement_of(f"def a {first} measure {{ a: c:1 | }} measure {{ meta {{ time: 7/8 }} a: c:2.. | }}")
    lengths = [(bar.number, bar.length / movement.resolution) for bar in movement.bars]
    assert lengths == [(0, 0.5), (1, 4), (2, 3.5)]


def test_bars_that_do_not_add_up_keep_every_note():
    score, diagnostics = read(score_text("c4:1 d:4 |\ne:2 |\nf:1 |"))
    assert notes_of(score) == parse_notes("0:4:60 4:1:62 5:2:64 9:4:65")
    assert [(found.code, found.place.line, found.place.bar) for found in diagnostics] == [
        ("E3001", 2, 1),
        ("short-bar", 3, 2),
    ]


def test_rehearsal_marks_count_on():
    bars = movement_of(score_text('c:1.mark |\nc.mark |.mark("7")\nc |\nc.mark |')).bars
    assert [bar.section for bar in bars] == ["A", "B", "7", "8"]


def test_groups_nest():
    movement = movement_of('group "All" { def a group "Two" symbol=line { def b def c } }')
    assert movement.groups == [PartGroup(0, 2, GroupSymbol.BRACKET, "All"), PartGroup(1, 2, GroupSymbol.LINE, "Two")]


def test_layout_is_reported_once_and_extensions_never():
    text = score_text('c4:2.red.up.x_scrape d.color("#FF0000") | meta { break: "page" }', meta='theme: "jazz"')
    assert [(found.code, found.count) for found in read(text, strict=True)[1]] == [("layout", 5)]


def test_what_is_ignored_is_reported():
    text = score_text("c4:1.future.trace |", meta='humanize: 0.1, integrity: { hash: "00" }, mood: "calm"')
    score, diagnostics = read(text)
    assert [found.code for found in diagnostics] == ["humanize", "integrity", "unknown-attribute", "trace"]
    assert diagnostics[-1].message == "[Tick: 0, Pitch: C4, Dur: :1, Vel: 80]"
    assert score.metadata.other == (("mood", "calm"),)


@pytest.mark.parametrize(
    ("before", "music", "pitches"),
    [
        ("var Top = g5", "$Top:2 $Top-2", [79, 77]),
        ("macro M(x, y=e) = { $x:4 $y }", "$M(c4) $M(d, f)", [60, 64, 62, 65]),
        ("macro M() = { c4:4 r [e g] d }", "$M + 3", [63, 67, 70, 65]),
        ("macro A = { c4:2 } macro B = { $A+1 $A }", "$B-12", [49, 48]),
        ("macro M(x) = { $x:2 $x }", "$M([c4 e])", [60, 64, 60, 64]),
        ("macro A = { c4:2 }", "$A (d:4 e f):3/2", [60, 62, 64, 65]),
        ("var N = 2", "if ($N > 2 || debug) { c4:1 } else if (!debug && $N == 2) { d4:1 } else { e4:1 }", [62]),
    ],
)
def test_macros_and_variables(before, music, pitches):
    assert pitches_of(music, before=before) == pitches


def test_a_variable_can_be_a_fret():
    assert pitches_of("$F-6:1", "style=tab tuning=guitar_std", before="var F = 3") == [43]


def test_conditions_see_the_target():
    text = score_text('c4:1 | if (target == "audio") { a: c2:1 | }')
    assert [len(movement_of(text, target=target).parts[0].voices) for target in ("score", "audio")] == [1, 2]


def test_imports_are_relative_and_read_once(tmp_path):
    (tmp_path / "src").mkdir()
    (tmp_path / "defs.ten").write_text("tenuto { def a def b }")
    (tmp_path / "src/a.ten").write_text('import "../defs.ten" measure 1 { a: c5:1 | }')
    (tmp_path / "src/b.ten").write_text('import "../defs.ten"\nmeasure 1 { b: c3:2 | }')
    (tmp_path / "score.ten").write_text('tenuto { import "src/a.ten" import "src/b.ten" }')
    score, (short,) = read(tmp_path / "score.ten")
    assert notes_of(score) == parse_notes("0:4:72 0:2:48")
    assert (short.code, short.file, short.place.line) == ("short-bar", str(tmp_path / "src/b.ten"), 2)


@pytest.mark.parametrize(
    ("degrees", "pitches"),
    [
        ("240.0 480. 720.0 960.0 2/1", [62, 64.4, 59.6, 78.8]),
        ("100.0 9/8 300.0 400.0 500.0 600.0 700.0 800.0 900.0 16/9 1100.0 2", [62, 64.04, 59.96, 74]),
    ],
)
def test_scala_tunings(tmp_path, degrees, pitches):
    lines = ["! scale.scl", "", f" {len(degrees.split())}", "!", *degrees.split()]
    (tmp_path / "scale.scl").write_text("\n".join(lines))
    (tmp_path / "s.ten").write_text(score_text("d4:4 e c d5", meta='tuning_file: "scale.scl", tuning_root: d4'))
    assert [pitch for _, _, pitch in notes_of(read(tmp_path / "s.ten")[0])] == pitches


PLAIN = '#!/usr/bin/env tenutoc\ntenuto {\n meta { title: "Café\nnoir", }\n def a // one\n measure 1 { a: c4:1 | }\n}'


@pytest.mark.parametrize(
    "data",
    [
        PLAIN.encode("utf-8-sig"),
        PLAIN.encode("utf-16"),
        PLAIN.encode("cp1252"),
        PLAIN.replace("\n", "\r\n").encode(),
        PLAIN.replace(" a", "\u00a0a").replace("é", "e\u0301").encode(),
        PLAIN.replace('"C', "“C").replace('r"', "r”").encode(),
        f"```tenuto\n{PLAIN}\n```\n".encode(),
    ],
)
def test_files_as_people_save_them(data):
    diagnostics = []
    score = cnconvert.read(data, diagnostics=diagnostics)
    assert (score.metadata.title, notes_of(score), warnings(diagnostics)) == ("Café\nnoir", parse_notes("0:4:60"), [])
