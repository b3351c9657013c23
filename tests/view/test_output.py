"""What the SVG and HTML writers give, without a browser."""

import json
import sys

import pytest
from lxml import etree, html

import cnconvert
from cnconvert.model import Instrument, Metadata, Score
from tests.musicxml_writer.support import HOSTILE
from tests.support import melody

pytest.importorskip("verovio", reason="needs the extra `view`")


def test_svg_has_every_note_on_numbered_pages(tmp_path):
    score = melody([60, 64, 67, 72] * 90)
    score.metadata = Metadata(title=HOSTILE)
    score.movements[0].parts[0].instrument = Instrument(tuning=(40, 45, 50, 55))
    pages = cnconvert.write(score, tmp_path / "tune.svg")
    assert len(pages) > 1
    assert [path.read_text(encoding="utf-8") for path in sorted(tmp_path.glob("tune-*.svg"))] == pages
    roots = [etree.fromstring(page.encode()) for page in pages]
    assert sum(len(root.xpath("//*[@class='notehead']")) for root in roots) == 360
    assert "</script><img" in "".join(roots[0].itertext())
    assert pages == cnconvert.write(score, format="svg")


@pytest.mark.parametrize("name", ["svg", "html"])
def test_without_verovio_the_error_says_how_to_install_it(name, monkeypatch):
    monkeypatch.setitem(sys.modules, "verovio", None)
    with pytest.raises(cnconvert.ConversionError, match=r"pip install .*\[view]"):
        cnconvert.write(melody([60]), format=name)


def test_a_failure_of_the_engraver_is_an_error_of_the_conversion(tmp_path, monkeypatch):
    broken = tmp_path / "verovio.py"
    broken.write_text("raise SystemExit('out of ink')")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(cnconvert.ConversionError, match="out of ink"):
        cnconvert.write(melody([60]), format="svg")


def test_the_page_plays_movements_and_jumps_in_order_but_shows_each_bar_once():
    first, second = melody([60] * 8).movements[0], melody([62] * 4).movements[0]
    first.bars[1].routes, second.metadata = (0,), Metadata(title="Trio")
    page = html.fromstring(cnconvert.write(Score([first, second]), format="html"))
    playback = json.loads(page.get_element_by_id("playback").text)
    assert [bar for bar, *_ in playback["bars"]] == [0, 1, 0, 1, 2]
    assert page.xpath("//g/@data-bar") == page.xpath("//*[@class='bars tones']/*/@data-bar") == ["0", "1", "2"]
    assert page.xpath("//h2/text()") == ["Movement 1", "Trio"]
    assert "[lost-jump]" in page.get_element_by_id("warnings").text_content()


def test_the_page_lists_the_readers_warnings_without_the_path(tmp_path):
    source = tmp_path / "private.cn"
    source.write_text("1\n | da. da. da. da. |\n2\n | da. da. da. da. da. |\n3\n | da= |\n")
    text = cnconvert.convert(source, to="html")
    assert "5 clicks" in html.fromstring(text).get_element_by_id("warnings").text_content()
    assert "private" not in text
