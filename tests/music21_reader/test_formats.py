import pytest

from cnconvert import ConversionError
from tests.support import notes_of, parse_notes, read


def mei(*movements):
    definition = '<scoreDef meter.count="1" meter.unit="4"><staffGrp><staffDef n="1"/></staffGrp></scoreDef>'
    body = "".join(f"<mdiv><score>{definition}<section>{each}</section></score></mdiv>" for each in movements)
    return f'<mei xmlns="http://www.music-encoding.org/ns/mei"><music><body>{body}</body></music></mei>'


def mei_bar(name, more=""):
    return f'<measure><staff n="1"><layer n="1"><note pname="{name}" oct="4" dur="4"/></layer></staff>{more}</measure>'


def test_a_mei_key_signature_applies_where_no_note_states_it():
    text = mei(mei_bar("b") + mei_bar("e")).replace("meter.count", 'keysig="1f" meter.count')
    assert notes_of(read(text)[0]) == parse_notes("0:1:70 1:1:64")


def test_mei_movements_and_the_notes_in_endings():
    score, diagnostics = read(mei(f"{mei_bar('c', '<dynam>p</dynam>')}<ending>{mei_bar('d')}</ending>", mei_bar("e")))
    assert (len(score.movements), notes_of(score)) == (2, parse_notes("0:1:60 1:1:62 2:1:64"))
    assert [found.message for found in diagnostics] == ["<dynam> signs are not read", "<ending> signs are not read"]


@pytest.mark.parametrize(
    ("text", "format", "code"),
    [
        ("<mei><music>", "mei", "mei-syntax"),
        (mei(mei_bar("q")), "mei", "mei-syntax"),
        ('<!DOCTYPE mei [<!ENTITY a "a">]>' + mei(mei_bar("c")), "mei", "mei-entities"),
    ],
)
def test_bad_input_gets_our_own_error(text, format, code):
    with pytest.raises(ConversionError) as raised:
        read(text, format)
    assert raised.value.diagnostics[-1].code == code
