from pathlib import Path

import pytest

from cnconvert import ConversionError
from cnconvert.model import Centre, ChordKind, ChordSymbol, Dynamic, Key, Mark, Meter, Mode
from cnconvert.model.walk import part_events
from tests.support import notes_of, parse_notes, read

HEADER = "M:2/4\nL:1/4\nK:Ador\n"
KERN = """!!!OTL: Duet
**kern\t**kern\t**dynam
*k[f#]\t*k[f#]\t*
*e:\t*e:\t*
*M2/4\t*M2/4\t*
4E\t[4e\tp
=1\t=1\t=1
*\t*^\t*
2E;\t4e]\t2B\t.
.\t4f#\t.\t.
*\t*v\t*v\t*
==\t==\t==
*-\t*-\t*-
"""


def mei(*movements):
    definition = '<scoreDef meter.count="1" meter.unit="4"><staffGrp><staffDef n="1"/></staffGrp></scoreDef>'
    body = "".join(f"<mdiv><score>{definition}<section>{each}</section></score></mdiv>" for each in movements)
    return f'<mei xmlns="http://www.music-encoding.org/ns/mei"><music><body>{body}</body></music></mei>'


def mei_bar(name, more=""):
    return f'<measure><staff n="1"><layer n="1"><note pname="{name}" oct="4" dur="4"/></layer></staff>{more}</measure>'


def test_abc_notes_and_form():
    score, diagnostics = read(f'X:1\nT:Air\n{HEADER}"Am"A|:F {{d}}e-|[1 e (3B/c/d/:|[2 A2|]\n')
    assert notes_of(score) == parse_notes("0:1:69 1:1:66 2:2:76 4:1/3:71 13/3:1/3:72 14/3:1/3:74 5:2:69")
    (tune,) = score.movements
    assert [(bar.number, bar.repeat_start, bar.repeat_times, bar.ending) for bar in tune.bars] == [
        (0, False, 0, ()),
        (1, True, 0, ()),
        (2, False, 2, (1,)),
        (3, False, 0, (2,)),
    ]
    assert (score.metadata.title, tune.bars[0].centre, diagnostics) == ("Air", Centre(3, Mode.DORIAN), [])
    assert ChordSymbol(0, 0, 3, ChordKind.MINOR) in tune.parts[0].directions


def test_interleaved_abc_voices_are_joined():
    score, _ = read(f"X:1\n{HEADER}V:S\nab|\nV:B\nAB|\n[V:S] c'2|]\n[V:B] c2|]\n")
    assert len(score.movements[0].parts) == 2
    assert notes_of(score) == parse_notes("0:1:81 1:1:83 2:2:84 0:1:69 1:1:71 2:2:72")


def test_an_abc_tie_carries_its_accidental():
    assert notes_of(read(f"X:1\n{HEADER}A ^c-|c A|]\n")[0]) == parse_notes("0:1:69 1:2:73 3:1:69")


def test_abc_fields_inside_a_line():
    score, _ = read(f"X:1\n{HEADER}FF|[M:3/4]FFF|:[K:C]FFF:|\n")
    found = [(bar.meter.beats, bar.key.fifths, bar.repeat_start) for bar in score.movements[0].bars]
    assert found == [(2, 1, False), (3, 1, False), (3, 0, True)]
    assert [pitch for *_, pitch in notes_of(score)] == [66] * 5 + [65] * 3


def test_a_mei_key_signature_applies_where_no_note_states_it():
    text = mei(mei_bar("b") + mei_bar("e")).replace("meter.count", 'keysig="1f" meter.count')
    assert notes_of(read(text)[0]) == parse_notes("0:1:70 1:1:64")


def test_kern():
    score, diagnostics = read(KERN)
    assert notes_of(score) == parse_notes("0:1:52 1:2:52 0:2:64 1:2:59 2:1:66")
    (movement,) = score.movements
    bar = movement.bars[0]
    assert (bar.number, bar.meter, bar.key, bar.centre) == (0, Meter(2, 4), Key(1, Mode.MINOR), Centre(4, Mode.MINOR))
    assert list(part_events(movement.parts[1]))[-1].marks == (Mark.FERMATA,)
    assert (score.metadata.title, diagnostics) == ("Duet", [])


def test_kern_dynamics_go_to_their_staff():
    score, _ = read("**kern\t**dynam\n*staff1\t*staff1\n4c\tp\n*-\t*-\n")
    assert Dynamic(0, 0, "p") in score.movements[0].parts[0].directions


def test_mei_movements_and_the_notes_in_endings():
    score, diagnostics = read(mei(f"{mei_bar('c', '<dynam>p</dynam>')}<ending>{mei_bar('d')}</ending>", mei_bar("e")))
    assert (len(score.movements), notes_of(score)) == (2, parse_notes("0:1:60 1:1:62 2:1:64"))
    assert [found.message for found in diagnostics] == ["<dynam> signs are not read", "<ending> signs are not read"]


@pytest.mark.parametrize(
    ("text", "format", "code"),
    [
        ("just words\n", "abc", "abc-tune"),
        (f"X:1\n{HEADER}A2000000000|\n", "abc", "limit"),
        (f"X:1\n{HEADER}A|[M:2000000000/4]A|\n", "abc", "limit"),
        ("X:1\nM:4/0\nK:C\nA|\n", "abc", "meter"),
        ("just words\n", "kern", "kern-syntax"),
        ("**kern\n*M2000000000/4\n4c\n*-\n", "kern", "limit"),
        ("**kern\n1%2000000000c\n*-\n", "kern", "limit"),
        ("<mei><music>", "mei", "mei-syntax"),
        (mei(mei_bar("q")), "mei", "mei-syntax"),
        ('<!DOCTYPE mei [<!ENTITY a "a">]>' + mei(mei_bar("c")), "mei", "mei-entities"),
    ],
)
def test_bad_input_gets_our_own_error(text, format, code):
    with pytest.raises(ConversionError) as raised:
        read(text, format)
    assert raised.value.diagnostics[-1].code == code


@pytest.mark.parametrize(
    "name",
    [
        "airdsAirs/book1.abc",
        "essenFolksong/kinder0.abc",
        "josquin/adieuMesAmours.abc",
        "miscFolk/americanfifeopus.abc",
        "oneills1850/0051-0100.abc",
        "ryansMammoth/AmazonHornpipe.abc",
        "bach/bwv281.krn",
        "palestrina/Agnus_01.krn",
    ],
)
def test_the_corpus_starts_the_notes_that_music21_starts(name):
    import music21

    text = (Path(music21.__file__).parent / "corpus" / name).read_text(encoding="latin-1")
    if name.endswith(".abc"):
        text = "X:" + text.split("X:")[1]
    stream = music21.converter.parseData(text, format="abc" if name.endswith(".abc") else "humdrum")
    struck = [
        each for each in stream.flatten().notes if each.quarterLength and (not each.tie or each.tie.type == "start")
    ]
    expected = sorted((each.offset, pitch.ps) for each in struck for pitch in each.pitches)
    assert sorted((onset, pitch) for onset, _, pitch in notes_of(read(text)[0])) == expected != []
