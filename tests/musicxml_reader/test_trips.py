"""MusicXML → Counternote → MusicXML on the small faulty files, each of which stands for a kind of content."""

import pytest

import cnconvert
from benchmarks.element_kinds import count_kinds
from benchmarks.scoring import musicxml_root
from cnconvert.compare.comparison import compare
from tests.support import read, shared_files

# What comes back in a better form than it had: a drum as <unpitched>, a chord's kind by name, a real metronome mark.
REWRITTEN = {
    "pitched-channel-10": {"pitch"},
    "pitched-drums": {"pitch"},
    "chord-text-only": {"kind"},
    "sib-metronome": {"words"},
}


@pytest.mark.parametrize("path", shared_files("cases/faults/musicxml/*.musicxml"))
def test_all_comes_back_with_no_warning(path):
    score, said = read(path)
    text = cnconvert.write(score, format="counternote", exact=True, diagnostics=said)
    back = cnconvert.convert(text, to="musicxml", diagnostics=said)
    assert [str(found) for found in said if found.severity is cnconvert.Severity.WARNING] == []
    lost = [
        str(found)
        for found in compare(score, read(back)[0]).differences
        if found.change != "added" or found.affects_notes
    ]
    assert lost == []
    gone = count_kinds(musicxml_root(path)).keys() - count_kinds(musicxml_root(back)).keys()
    assert gone == REWRITTEN.get(path.stem, set())
