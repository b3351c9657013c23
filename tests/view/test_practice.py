"""Practising with the page: mutes, solos, loops and verses, and a choir on a phone."""

import pytest

import cnconvert
from tests.view.test_page import LISTEN

pytest.importorskip("verovio", reason="needs the extra `view`")

HYMN = b"""X:1
M:2/4
L:1/4
Q:1/4=400
K:C
V:1 name="Soprano Alto"
|: [Ec] [Fd] | G [Ae] :|
w: one one one one
w: two two two two
V:2 name="Tenor Bass" clef=bass
|: [C,G,] [D,A,] | [E,B,] [F,C] :|
W:A further
W:verse
"""


@pytest.fixture(scope="module")
def hymn():
    return cnconvert.convert(HYMN, to="html")


def test_a_solo_and_a_mute_in_a_loop_that_keeps_time(open_page, hymn):
    page = open_page(hymn)
    page.evaluate(LISTEN)
    page.click("#practice summary")
    assert page.locator("#voices span").all_text_contents() == ["Soprano", "Alto", "Tenor", "Bass"]
    page.get_by_label("Mute Bass").click()
    page.get_by_label("Solo Alto").click()
    page.select_option("#loop-first", "2")
    page.click("#play")
    page.wait_for_function("heard.length > 5")
    times, pitches = zip(*page.evaluate("heard")[:6], strict=True)
    assert pitches == (67, 69) * 3
    assert [time - times[0] for time in times] == pytest.approx([0.15 * beat for beat in range(6)], abs=0.002)
    page.click("#stop")
    page.get_by_label("Solo Alto").click()
    page.evaluate("heard.length = 0")
    page.locator('.measure[data-bar="0"] > .area').click(position={"x": 30, "y": 3})
    page.wait_for_function("heard.length > 2")
    assert sorted(pitch for _, pitch in page.evaluate("heard")[:3]) == [55, 64, 72]
    assert not page.is_checked("#loop")


def test_only_the_verse_being_sung_lights_and_a_phone_keeps_the_lit_text_in_view(open_page, hymn):
    page = open_page(hymn)
    page.set_viewport_size({"width": 390, "height": 330})
    page.wait_for_function("document.querySelector('.staff-view > svg').viewBox.baseVal.width < 1000")
    assert page.inner_text(".stanzas") == "A further\nverse"
    assert min(page.locator(".spans .start").first.bounding_box()[side] for side in ("width", "height")) >= 44
    page.fill("#tempo", "40")
    page.click("#play")
    seen = page.evaluate("""async () => {
      const seen = new Set();
      while (document.getElementById("play").textContent === "Pause") {
        const box = document.querySelector(".spans .lit")?.getBoundingClientRect();
        const words = [...document.querySelectorAll(".lit .verse:not(.unsung)")].map((verse) => verse.textContent);
        if (box && words.length) seen.add(`${words} ${box.top > 0 && box.bottom < innerHeight}`);
        await new Promise(requestAnimationFrame);
      }
      return [...seen];
    }""")
    assert seen == ["one true", "two true"]
