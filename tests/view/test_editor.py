"""The editor in a real browser."""

import re

import pytest

import cnconvert
from tests.editor.support import TUNE, serving
from tests.support import notes_of
from tests.view.test_page import LISTEN

expect = pytest.importorskip("playwright.sync_api", reason="needs playwright").expect
expect.set_options(timeout=20_000)

SELECT = """(word) => {
  const area = document.getElementById("text");
  area.focus();
  area.setSelectionRange(area.value.indexOf(word), area.value.indexOf(word) + word.length);
}"""
LIT = "[...document.querySelectorAll('#staff .lit')].map((note) => `${note.dataset.voice} ${note.dataset.time}`)"


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    (tmp_path / "tune.cn").write_text(TUNE)
    return tmp_path / "tune.cn"


def retype(page, old, new):
    page.evaluate(SELECT, old)
    page.keyboard.type(new)


def test_a_slip_is_marked_and_mended_and_the_tune_played_and_saved(visit, path):
    with serving(path) as server:
        page = visit(server.address)
        expect(page.locator(".notehead")).to_have_count(12)
        retype(page, "hu.", "hq.")
        expect(page.locator("#colours .error")).to_have_text("hq")
        expect(page.locator("#faults")).to_contain_text("Line 3hq is no")
        expect(page.locator("#staff.broken .notehead")).to_have_count(12)

        retype(page, "hq.", "hu.hr")
        expect(page.locator("#staff:not(.broken) .notehead")).to_have_count(13)
        expect(page.locator("#colours .error, #faults li")).to_have_count(0)

        # From the cursor's note to the staff, and back from a note of the other voice
        page.wait_for_function(f"() => String({LIT}) === '0 37500 50000'")
        page.locator('[data-voice="1"][data-time="50000 100000"] .notehead').click(force=True)
        expect(page.locator("#word")).to_have_text("vv: the fifth, G2")
        assert page.evaluate(LIT) == ["1 50000 100000"]
        box = page.locator("#colours .knit").bounding_box()
        page.mouse.move(box["x"] + 5, box["y"] + 5)
        expect(page.locator("#meaning")).to_have_text("vXaev: a weave (chord) on C: C3, E3, G3")

        page.evaluate(LISTEN)
        page.fill("#tempo", "50")
        page.click("#play")
        page.wait_for_function(
            "() => document.querySelector('#colours .knit.lit') && document.querySelector('.note.lit')"
        )
        assert sorted(pitch for _, pitch in page.evaluate("heard")[:2]) == [43, 64]
        page.keyboard.press("Escape")

        page.click("#realign")
        # A pattern, since in a plain text any run of spaces matches any other.
        expect(page.locator("#text")).to_have_value(re.compile(r"l\| va- {13}vv-"))
        page.keyboard.press("Control+z")
        page.keyboard.press("Control+s")
        expect(page.locator("#state")).to_have_text("saved")
        assert path.read_text() == TUNE.replace("hu.", "hu.hr")

        page.click("#export")
        with page.expect_download() as download:
            page.click("#choices [value=musicxml]")
        assert notes_of(cnconvert.read(download.value.path())) == notes_of(cnconvert.read(path))
        page.set_viewport_size({"width": 360, "height": 700})
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        page.close()
