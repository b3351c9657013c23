"""CSV and the numpy array."""

import csv
from io import StringIO

import pytest

import cnconvert
from cnconvert import model as m


def piece(name="Voice", lyric="la"):
    """A minor, 6/8 at quarter = 90, with a pickup of an eighth. A tick is an eighth."""
    meter, centre = m.Meter(6, 8), m.Centre(3, m.Mode.MINOR)
    bars = [m.Bar(0, 1, 0, meter, centre=centre, tempos=(m.Tempo(0, 90),)), m.Bar(1, 6, 1, meter, centre=centre)]
    grace = m.Event(4, 0, [m.Note(74, 2)], grace=m.GraceStyle())
    events = [
        m.Event(0, 1, [m.Note(68, 8, tie_start=True)], lyrics=(m.Lyric(lyric), m.Lyric("lo", 2))),
        m.Event(1, 3, [m.Note(68, 8, tie_stop=True)]),
        m.Event(4, 3, [m.Note(69, 3), m.Note(72, 0)], graces=(grace,)),
    ]
    return m.Score([m.Movement(2, bars, [m.Part(name, [m.Voice(events)])])])


def rows(score):
    return list(csv.DictReader(StringIO(cnconvert.write(score, format="csv"), newline="")))


def test_a_row_for_each_note():
    columns = "part voice bar beat onset length onset_seconds length_seconds pitch name degree kind lyric other_verses"
    assert [[row[name] for name in columns.split()] for row in rows(piece())] == [
        ["Voice", "1", "0", "2.666667", "0", "2", "0", "1.333333", "68", "G#4", "#7", "note", "la", "2. lo"],
        ["Voice", "1", "1", "2", "2", "0", "1.333333", "0", "74", "D5", "4", "grace", "", ""],
        ["Voice", "1", "1", "2", "2", "1.5", "1.333333", "1", "69", "A4", "1", "note", "", ""],
        ["Voice", "1", "1", "2", "2", "1.5", "1.333333", "1", "72", "C5", "3", "note", "", ""],
    ]


@pytest.mark.parametrize("text", ["=1+1", "+x", "-x", "@SUM(A1)", " \t=1", "\r=1", "a;=1", 'a;"=1', "＝1"])
def test_text_is_never_a_formula(text):
    written = cnconvert.write(piece(text, text), format="csv")
    for delimiter in ",;\t":
        cells = [cell for row in csv.reader(StringIO(written, newline=""), delimiter=delimiter) for cell in row]
        assert [cell for cell in cells if cell.lstrip().startswith(tuple("=+-@＝"))] == []
    assert rows(piece(text))[0]["part"].replace("'", "") == text.replace("\r", "\n")


def test_the_array_has_the_same_rows_with_the_text_as_it_is():
    array = cnconvert.note_array(piece("=Голос"), transpose=2)
    assert array.dtype.names == tuple(rows(piece())[0])
    assert array["pitch"].tolist() == [70, 76, 71, 74] and array["onset"].dtype.kind == "f"
    assert (array[0]["part"], array[0]["name"], array[0]["degree"]) == ("=Голос", "A#4", "#7")
    assert cnconvert.note_array(m.Score()).shape == (0,)
    assert cnconvert.note_array("| do. |")["pitch"].tolist() == [60]
