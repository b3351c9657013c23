import pytest

import cnconvert
from benchmarks.verovio_notes import strikes
from cnconvert.model import Lyric, Metadata, Tempo, Words
from tests.kern.support import kern
from tests.support import ROOT, melody, notes_of, read

SEEDS = ROOT / "benchmarks" / "fuzz_seeds" / "kern"


@pytest.mark.parametrize(
    "text",
    [
        "*clefG2 / *k[f#] / *G: / *M3/4 / 4d / =1 / (8.gL / 16f#Jk) / 12aL / 12b / 12ccJ / [4dd / =2 / 2.dd]; / ==",
        "*part1 | *part1 / *staff2 | *staff1 / *clefF4 | *clefG2 / *M2/4 | *M2/4 / =1- | =1- / * | *^"
        " / . | 8aq | . / 2C 2G | 4g | 4ryy / . | 4f | 4d / * | *v | *v / =2 | =2 / 2r | 2e / == | ==",
        "*clefG2 / *M2/4 / =1- / *^ / 2g | 4e / ! | !LO:TX:b:t=dolce / . | 4d / *v | *v / ==",
        "*>[A,A1,A,A2] / *>A / *clefG2 / *M4/2 / =1- / 0c / =2 / *>A1 / 0d / =3:|! / *>A2 / 0e / ==",
        "**kern | **text | **dynam / *ITrd1c2 | * | * / *clefG2 | * | * / *M2/4 | * | * / =1- | =1- | =1-"
        " / 4c | Lan- | p < / 4d | -tern | [[ / == | == | ==",
    ],
)
def test_what_an_editor_would_write_comes_back_the_same(text):
    assert cnconvert.convert(kern(text), to="kern") == kern(text)


@pytest.mark.parametrize("name", ["song.krn", "paths.krn"])
def test_writing_twice_changes_nothing(name):
    once = cnconvert.convert(SEEDS / name, to="kern")
    assert notes_of(read(once)[0]) == notes_of(read(SEEDS / name)[0])
    assert cnconvert.convert(once, to="kern") == once


def test_verovio_finds_the_same_notes():
    pytest.importorskip("verovio")
    score, _ = read(ROOT / "corpora" / "samples" / "lantern.cn")
    found, errors = strikes(cnconvert.write(score, format="kern"), "humdrum")
    wanted = sorted((round(float(onset), 3), pitch) for onset, _, pitch in notes_of(score))
    assert (sorted((round(onset, 3), pitch) for onset, pitch in found), errors) == (wanted, [])


@pytest.mark.parametrize(
    "text", ["a\tb\n*-\n!!!filter: x", "*^", "!x", "=1", ".", "-a-", "a:b=c", "&amp; \\n", "[half]=3"]
)
def test_text_stays_text(text):
    score = melody([60, 62, 64, 65])
    score.metadata = Metadata(title=text, other=(("filter", text), ("RDF**kern", "c = above")))
    (movement,) = score.movements
    bar, part = movement.bars[0], movement.parts[0]
    part.name, part.directions = text, [Words(0, 0, text)]
    part.voices[0].events[0].lyrics = (Lyric(text),)
    bar.section, bar.remarks, bar.tempos = text, (text,), (Tempo(0, 60, text),)
    written = cnconvert.write(score, format="kern")
    back, diagnostics = read(written)
    found, first = back.movements[0].parts[0], back.movements[0].bars[0]
    assert (notes_of(back), diagnostics) == (notes_of(score), [])
    assert not any(line.startswith(("!!!filter", "!!!RDF")) for line in written.split("\n"))
    assert {back.metadata.title, found.name, found.voices[0].events[0].lyrics[0].text} == {text}
    assert {first.section, *first.remarks, first.tempos[0].text, found.directions[-1].text} == {text}


def test_a_tie_between_staves_is_linked_for_verovio():
    written = cnconvert.convert(kern("*part1 | *part1 / ([2d | 2g / 2C | 2d])"), to="kern")
    assert "N(N[2d\t2g\n2C\t2dN]N)\n" in written and "!!!RDF**kern: N = linked" in written
    assert cnconvert.convert(written, to="kern") == written


def test_slurs_on_the_same_notes_share_a_level():
    assert "\n((4c\n4d))\n" in cnconvert.convert(kern("(&(4c / 4d)&)"), to="kern")
