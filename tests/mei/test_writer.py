import pytest
from hypothesis import given, settings
from lxml import etree

import cnconvert
from cnconvert import model as m
from tests.strategies import scores
from tests.support import ROOT, melody, notes_of, read

SEED = ROOT / "benchmarks/fuzz_seeds/mei/song.mei"


def tree(score):
    return etree.fromstring(cnconvert.write(score, format="mei").encode())


@settings(max_examples=15, deadline=None, derandomize=True)
@given(scores())
def test_any_rhythm_comes_back(score):
    back, diagnostics = read(cnconvert.write(score, format="mei"))
    assert (notes_of(back), diagnostics) == (notes_of(score), [])


def test_a_transposing_part_under_an_octave_line_is_written_as_it_is_printed():
    score = melody([82])
    score.movements[0].parts[0].directions = [m.Transposition(0, 0, -2, -2), m.OctaveLine(0, 0, 12, 1)]
    root = tree(score)
    staff, note = root.find(".//{*}staffDef"), root.find(".//{*}note")
    assert (staff.get("trans.semi"), staff.get("trans.diat")) == ("-2", "-1")
    assert [note.get(name) for name in ("pname", "oct", "oct.ges", "dur")] == ["c", "5", "6", "4"]


def test_users_text_stays_text():
    words = '</dir><note pname="c"/> & "more"'
    score = melody([60])
    part = score.movements[0].parts[0]
    score.metadata.title = part.name = part.instrument.name = words
    part.directions = [m.Words(0, 0, words + "\nagain"), m.Words(12, 0, "D.C.")]
    part.voices[0].events[0].lyrics = (m.Lyric(words),)
    assert len(tree(score).findall(".//{*}note")) == 1
    back, _ = read(cnconvert.write(score, format="mei"))
    (own,) = back.movements[0].parts
    assert back.metadata.title == own.name == own.instrument.name == own.voices[0].events[0].lyrics[0].text == words
    assert [found for found in own.directions if isinstance(found, m.Words)] == [
        m.Words(0, 0, words + "\nagain"),
        m.Words(1, 0, "D.C."),
    ]


def test_movements_stay_apart():
    score = m.Score([*melody([60]).movements, *melody([62]).movements])
    score.movements[1].metadata.title = "Second"
    assert [division.get("label") for division in tree(score).iter("{*}mdiv")] == [None, "Second"]


def test_a_repeat_count_is_reported():
    score, diagnostics = melody([60]), []
    score.movements[0].bars[0].repeat_times = 3
    cnconvert.write(score, format="mei", diagnostics=diagnostics)
    assert [found.code for found in diagnostics] == ["lost-repeat"]


def test_verovio_finds_the_same_notes():
    pytest.importorskip("verovio")
    from benchmarks import verovio_notes

    score, _ = read(ROOT / "corpora/samples/lantern.cn")
    found, errors = verovio_notes.strikes(cnconvert.write(score, format="mei"), "mei")
    assert (sorted(found), errors) == (sorted((float(onset), pitch) for onset, _, pitch in notes_of(score)), [])


def test_a_score_of_many_features_comes_back():
    score, _ = read(SEED.read_text().replace("<expansion", "<sb"))
    assert notes_of(read(cnconvert.write(score, format="mei"))[0]) == notes_of(score)
