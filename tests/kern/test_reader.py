import json
from fractions import Fraction

import pytest

from cnconvert import ConversionError, Limits
from cnconvert.analysis.play_order import play_order
from cnconvert.diagnostics import Log
from cnconvert.model import (
    Centre,
    ChordKind,
    ChordSymbol,
    Clef,
    ClefChange,
    ClefSign,
    Dynamic,
    GraceStyle,
    Hairpin,
    Jump,
    Key,
    Lyric,
    Mark,
    Meter,
    MeterSymbol,
    Mode,
    OctaveLine,
    Pedal,
    StaffKey,
    Syllabic,
    Tempo,
    Transposition,
    Words,
)
from tests.kern.support import events, kern, piece
from tests.support import notes_of, parse_notes, read, shared_files

NOTES = {
    "a rest in **harm": ("**kern | **harm / *M2/4 | *M2/4 / =1 | =1 / 4c | I / 4r | r / == | ==", "0:1:60"),
    "a spine split twice": (
        "*M2/4 / =1 / *^ / * | *^ / 4g | 4e | 4c / 4a | 4f | 4d / * | *v | *v / *v | *v / =2 / 2b / ==",
        "0:1:67 0:1:64 0:1:60 1:1:69 1:1:65 1:1:62 2:2:71",
    ),
    "octaves and accidentals": ("4CC / 4B# / 4c- / 4ccc## / 4en", "0:1:36 1:1:60 2:1:59 3:1:86 4:1:64"),
    "durations": ("0c / 00d / 4..e / 3%2f / 20g", "0:8:60 8:16:62 24:7/4:64 103/4:8/3:65 341/12:1/5:67"),
    "a chord of several lengths": ("4c 2e g / 4d", "0:1:60 0:2:64 0:2:67 1:1:62"),
    "a last chord of several lengths": ("4c 2e", "0:1:60 0:2:64"),
    "an exchange": ("2c | 4e / *x | *x / 4f | . / 4g | 4d", "0:2:60 0:1:64 1:1:65 2:1:67 2:1:62"),
    "a spine that comes and goes": (
        "4c / *+ / * | **kern / 4d | 4f / *- | * / 4g / *-",
        "0:1:60 1:1:62 1:1:65 2:1:67",
    ),
    "a split within a note": (
        "2c | 4e / *^ | * / . | 4G | 4f / *v | *v | * / 4d | 4g",
        "0:2:60 0:1:64 1:1:55 1:1:65 2:1:62 2:1:67",
    ),
    "a grace note beside a note": ("4c | 8eq / . | 4f / 4d | 4g", "0:1:60 0:1:65 1:1:62 1:1:67"),
    "a tie across layers": ("*^ / 4g | [4c / 4c_ | 4A / *v | *v / 4c]", "0:1:67 0:3:60 1:1:57"),
    "a disjunct tie": ("[[8c / [8e / 4c]] 4e]", "0:2:60 1/2:3/2:64"),
    "a note over a bar line": ("1c | 2e / = | = / . | 2f", "0:4:60 0:2:64 2:2:65"),
    "an invisible rest": ("4ryy / 4c", "1:1:60"),
    "signs that change no pitch": ("*clefGv2 / *ITrd1c2 / *8va / 4c", "0:1:60"),
    "two pieces": ("**kern / 4c / *- / **kern / 4d / *-", "0:1:60 1:1:62"),
}


@pytest.mark.parametrize("name", NOTES)
def test_notes(name):
    text, wanted = NOTES[name]
    score, diagnostics = read(kern(text))
    assert notes_of(score) == parse_notes(wanted)
    assert [found.code for found in diagnostics] == ["kern-skipped"] * ("harm" in name)


@pytest.mark.parametrize(
    ("text", "wanted", "code"),
    [
        ("2c | 4e / = | = / 4d | 4f", "0:2:60 0:1:64 2:1:62 2:1:65", "kern-rhythm"),
        ("4c | 8e / 4d | 8f / . | 4g", "0:1:60 1:1:62 0:1/2:64 1/2:1/2:65 1:1:67", "kern-rhythm"),
        ("[4c / 4d", "0:1:60 1:1:62", "loose-tie"),
        ("4c] / 4d", "0:1:60 1:1:62", "loose-tie"),
        ("(4c", "0:1:60", "loose-slur"),
        ("c", "0:1:60", "kern-syntax"),
        ("4cO", "0:1:60", "kern-skipped"),
        ("*scordatura / 4c", "0:1:60", "kern-skipped"),
        ("!!!filter: transpose -t M2 / 4c", "0:1:60", "kern-skipped"),
        ("*>[A,Z] / *>A / 4c", "0:1:60", "kern-order"),
    ],
)
def test_slips_are_read_and_reported(text, wanted, code):
    score, diagnostics = read(kern(text), "kern")
    assert (notes_of(score), {found.code for found in diagnostics}) == (parse_notes(wanted), {code})


@pytest.mark.parametrize(
    ("text", "code", "line", "column"),
    [
        ("4c | 4e / 4d | 4fg", "kern-syntax", 3, 4),
        ("4c | 4e / 4d | 4f | 4g", "kern-syntax", 3, 7),
        ("4c | 4e / *clefG2 | 4f", "kern-syntax", 3, 9),
        ("4c | 4e / *x | *", "kern-syntax", 3, 1),
        ("4c | 4e / 4d | =", "kern-syntax", 3, 4),
        ("4ccccccccc", "kern-syntax", 2, 1),
        ("*M2000000000/4 / 4c", "limit", 2, 1),
        ("1%2000000000c", "limit", 2, 1),
        ("999999937c / 999999929d", "limit", 3, 1),
    ],
)
def test_errors_have_a_place(text, code, line, column):
    with pytest.raises(ConversionError) as raised:
        read(kern(text), "kern")
    found = raised.value.diagnostics[-1]
    assert (found.code, found.place.line, found.place.column) == (code, line, column)


@pytest.mark.parametrize("limit", ["notes", "bars", "voices"])
def test_limits(limit):
    with pytest.raises(ConversionError, match=f"--limit {limit}"):
        read(kern("*^ / 4c | 4e / = | = / 4d | 4f"), limits=Limits(**{limit: 1}))


def test_other_text_is_refused():
    with pytest.raises(ConversionError, match="no \\*\\*kern spine"):
        read("just words\n", "kern")


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace("\t", "    "),
        lambda text: text.replace("\t", "\t\t").replace("\n", "\t\n\n"),
        lambda text: f"```humdrum\n{text}```\n",
    ],
)
def test_text_as_people_save_it(change):
    text = kern("4c 4e | 4g / 4d | 4a")
    assert read(change(text)) == read(text)


def test_marks_graces_and_slurs():
    first, grace, second, third = events("(4c'^^; / 16ddqq / &(4eT) / 4gW&)")
    assert set(first.marks) == {Mark.STACCATO, Mark.MARCATO, Mark.FERMATA}
    assert (grace.grace, second.graces) == (GraceStyle(16), (grace,))
    assert (second.marks, second.neighbour, third.marks, third.neighbour) == (
        (Mark.TRILL,),
        2,
        (Mark.UPPER_MORDENT,),
        None,
    )
    assert first.slurs_opened == second.slurs_closed != second.slurs_opened == third.slurs_closed


def test_a_grace_note_before_a_bar_line_follows_its_note():
    assert len(events("4c / 8dq / = / 4e")[0].after_graces) == 1


def test_what_is_in_force():
    movement, _ = piece("!!!OMD: Lento / *clefC3 / *k[f#] / *e: / *M2/2 / *met(c|) / *MM60 / 4e / =1 / 1e")
    bar = movement.bars[0]
    assert (bar.number, bar.key, bar.centre) == (0, Key(1, Mode.MINOR), Centre(4, Mode.MINOR))
    assert (bar.meter, bar.tempos) == (Meter(2, 2, symbol=MeterSymbol.CUT), (Tempo(0, 60, "Lento"),))
    assert movement.parts[0].directions == [ClefChange(0, 0, Clef(ClefSign.C, 3))]


def test_staves_parts_and_transposition():
    movement, _ = piece(
        "**kern | **kern | **dynam | **kern / *staff3 | *staff2 | *staff2/3 | *staff1 / * | * | * | *Iclar"
        " / * | * | * | *ITrd1c2 / *k[] | *k[] | * | *k[b-] / 4C | 4e | p | 4g"
    )
    clarinet, piano = movement.parts
    assert (clarinet.instrument.program, clarinet.directions) == (
        71,
        [Transposition(0, 0, -2, -2), StaffKey(0, 0, Key(1))],
    )
    assert [(voice.staff, voice.events[0].notes[0].pitch) for voice in piano.voices] == [(0, 64), (1, 48)]
    assert piano.directions == [Dynamic(0, 0, "p")]


def test_lines_and_words():
    movement, _ = piece(
        "**kern | **dynam | **mxhm / *ped | * | * / !LO:TX:b:t=a&colon; b | ! | ! / 4c | < | B- minor / *8va | * | *"
        " / 4d | [[ | . / *Xped | * | * / 4e | > | ."
    )
    assert movement.parts[0].directions == [
        Pedal(0, 0, 2),
        Words(0, 0, "a: b", below=True),
        Hairpin(0, 0, 2, louder=True),
        ChordSymbol(0, 0, -2, ChordKind.MINOR),
        OctaveLine(1, 0, 3, 1),
        Words(2, 0, "dim.", below=True),
    ]


def test_a_dynamic_within_a_note():
    movement, _ = piece("**kern | **dynam / 4c | . / . | f / 4d | .")
    assert Fraction(movement.parts[0].directions[0].onset, movement.resolution) == Fraction(1, 2)


def test_lyrics():
    first, second = events("**kern | **text | **silbe / 4c | Gr&uuml;- | la_ / 4d | -ne | |")
    assert first.lyrics == (Lyric("Grü", 1, Syllabic.BEGIN), Lyric("la", 2, extend=True))
    assert second.lyrics == (Lyric("ne", 1, Syllabic.END),)


def test_reference_records():
    score, _ = read(kern("!!!COM: Bach / !!!OTL@@DE: Lied / **kern / 4c / *- / !!!SCT: BWV 1"))
    assert (score.metadata.composer, score.metadata.title, score.metadata.other) == (
        "Bach",
        "Lied",
        (("SCT", "BWV 1"),),
    )


@pytest.mark.parametrize(
    ("names", "order"),
    [
        ("A,A1,A,A2,B", [0, 1, 0, 2, 3]),
        ("A,A1,A,A1,A,A2,B", [0, 1, 0, 1, 0, 2, 3]),
        ("A,A1,A,A2,B,A,A2", [0, 1, 0, 2, 3, 0, 2]),
        ("A,A1,A,A2,B,B", [0, 1, 0, 2, 3, 3]),
    ],
)
def test_expansion_lists_become_signs(names, order):
    movement, codes = piece(f"*>[{names}] / *>A / 1c / = / *>A1 / 1d / =:|! / *>A2 / 1e / = / *>B / 1f / ==")
    bars = movement.bars
    assert (play_order(bars, Limits(), Log()), codes) == (order, [])
    assert bars[1].ending and bars[2].ending and not any(bar.routes for bar in bars)


def test_a_return_to_the_start_is_a_da_capo():
    first, second = piece("*>[A,B,A] / *>A / 1c / *>B / 1d")[0].bars
    assert first.fine and second.jump is Jump.DA_CAPO


@pytest.mark.parametrize("path", shared_files("data/kern/chopin-mazurka6*.krn"))
def test_real_files_have_the_notes_that_verovio_finds(path):
    wanted = json.loads(path.with_name("notes.json").read_text())[path.name]
    found = notes_of(read(path)[0])
    assert {(round(float(onset - found[0][0]), 3), pitch) for onset, _, pitch in found} == set(map(tuple, wanted))
