import re
import sys
from base64 import b64decode

import pytest

import cnconvert
from tests.support import ROOT


@pytest.fixture
def score():
    score = cnconvert.read(ROOT / "corpora/samples/lantern.musicxml")
    score.metadata.title = "<script>\nLanterns"
    return score


def test_a_scores_repr_is_one_line(score):
    assert repr(score) == r"<Score '<script>\nLanterns': 1 movement, 2 parts, 5 bars>"
    assert cnconvert.Score()._repr_html_() == "<p><code>&lt;Score: 0 movements, 0 parts, 0 bars&gt;</code></p>"


def test_a_notebook_shows_the_first_page(score):
    pytest.importorskip("verovio")
    shown = score._repr_html_()
    page = b64decode(re.search('base64,([^"]*)', shown)[1]).decode()
    assert "<script" not in shown + page and page.count('class="measure"') == 5


def test_without_the_engraver_it_shows_counternote(score, monkeypatch):
    monkeypatch.setitem(sys.modules, "verovio", None)
    shown = score._repr_html_()
    assert shown.startswith("<pre>") and "# ra Xev" in shown and "<script" not in shown
