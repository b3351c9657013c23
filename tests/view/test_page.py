"""The page in a real browser."""

import pytest

import cnconvert
from cnconvert.model import Lyric, Metadata, Score, Words
from tests.musicxml_writer.support import HOSTILE
from tests.support import melody

pytest.importorskip("verovio", reason="needs the extra `view`")

TUNE = """++*
SCORE: Tune
+++
VOICES:
  m: melody
  d: drums
+++
# ma Xov |4.| @120
1
  m| lv.    la.    lo.    lu.    |
  d| bm.    ks.    bm.    ks.    |
2
  m| hv.    hi.    hXaov-        |
  d| bm'xd. ks.    bm.    ks.    |
3
  m| ha=                         |
*++
"""
# Notes the frequency of every tone that the page starts.
LISTEN = """() => {
  window.heard = [];
  const start = OscillatorNode.prototype.start;
  OscillatorNode.prototype.start = function (when) {
    if (this.type === "custom") heard.push([when, Math.round(69 + 12 * Math.log2(this.frequency.value / 440))]);
    start.call(this, when);
  };
}"""
# Each state of the lights until the music ends: the melody's lit word, and how many notes are lit on the staves.
WATCH = """async () => {
  const states = [];
  while (document.getElementById("play").textContent === "Pause") {
    const state = [document.querySelector(".spans .lit")?.textContent, document.querySelectorAll(".note.lit").length];
    if (state[0] && String(state) !== String(states.at(-1))) states.push(state);
    await new Promise(requestAnimationFrame);
  }
  return states;
}"""
BARS = "(section, view) => [...section.querySelectorAll(`${view} [data-bar]`)].map((bar) => bar.dataset.bar)"


@pytest.fixture(scope="module")
def tune():
    return cnconvert.convert(TUNE, to="html")


def test_playing_sounds_the_notes_and_moves_the_lights_on_staff_and_text(open_page, tune):
    page = open_page(tune)
    page.evaluate(LISTEN)
    page.click("#play")
    states = page.evaluate(WATCH)
    expected = [["lv", 2], ["la", 2], ["lo", 2], ["lu", 2], ["hv", 3], ["hi", 2], ["hXaov", 4], ["ha", 1]]
    # A busy machine may drop frames, but never shows a wrong state or order.
    assert len(states) >= 4
    assert states == [state for state in expected if state in states]
    assert [pitch for _, pitch in page.evaluate("heard")] == [71, 76, 79, 78, 59, 69, 64, 67, 71, 64]
    assert page.locator(".lit, .now").count() == 0


def test_a_bar_starts_on_a_click_at_the_chosen_tempo_and_space_pauses(open_page, tune):
    page = open_page(tune)
    page.evaluate(LISTEN)
    page.fill("#tempo", "50")
    page.locator('.measure[data-bar="1"] > .area').click(position={"x": 30, "y": 3})
    page.wait_for_function("heard.length > 1")
    (first, pitch), (second, _) = page.evaluate("heard")[:2]
    assert (pitch, second - first) == (59, pytest.approx(1))
    page.keyboard.press("Space")
    lit = page.locator(".spans .lit").all_text_contents()
    page.wait_for_timeout(1100)
    assert page.inner_text("#play") == "Play"
    assert page.locator(".spans .lit").all_text_contents() == lit != []


def test_words_are_explained_by_pointer_and_keyboard_in_spans_and_tones(open_page, tune):
    page = open_page(tune)
    page.locator(".bars.spans").get_by_text("lv", exact=True).hover()
    assert page.inner_text("#meaning") == "lv: the fifth, B4"
    page.focus('.spans [data-bar="1"] .start')
    page.keyboard.press("Tab")
    words = []
    while len(words) < 12 and "hXaov" not in words:
        words.append(page.inner_text("#meaning code"))
        page.keyboard.press("ArrowRight")
    assert [word for word in words if word[0] == "h"] == ["hv", "hi", "hXaov"]
    page.keyboard.press("Enter")
    page.wait_for_selector('.measure.now[data-bar="1"]')
    page.check("[value=tones]")
    assert not page.locator(".bars.spans").first.is_visible()
    assert "B4" in page.locator(".bars.tones .pitch:visible").first.get_attribute("data-meaning")


def test_a_phone_dark_mode_and_print(open_page, tune):
    page = open_page(tune)
    page.set_viewport_size({"width": 320, "height": 600})
    page.wait_for_function("document.querySelector('.staff-view > svg').viewBox.baseVal.width < 1000")
    assert page.evaluate("document.documentElement.scrollWidth") == 320
    for system in page.locator("section").all():
        assert system.locator(".staff-view > svg").bounding_box()["width"] <= 320
        assert system.evaluate(BARS, ".staff-view") == system.evaluate(BARS, ".spans") != []
    assert page.locator(".spans .bar").count() == 3

    def ink():
        return int(page.evaluate("getComputedStyle(document.querySelector('.notehead')).fill")[4:].split(",")[0])

    assert ink() < 60
    page.emulate_media(color_scheme="dark")
    assert ink() > 200
    page.emulate_media(media="print")
    assert (ink(), page.is_visible("#controls")) == (0, False)


def test_lyrics_keep_to_the_room_of_times_in_a_wider_font(open_page):
    score = melody([60] * 4)
    score.movements[0].parts[0].voices[0].events[0].lyrics = (Lyric("Schmerz"),)
    page = open_page(cnconvert.write(score, format="html"))
    page.add_style_tag(content='.staff-view text { font-family: "DejaVu Serif", Verdana, serif !important; }')
    word = page.locator(".verse tspan[font-size]")
    ems = word.evaluate("(word) => word.getComputedTextLength()") / float(word.get_attribute("font-size")[:-2])
    in_times = (556 + 444 + 500 + 778 + 444 + 333 + 444) / 1000
    assert ems == pytest.approx(in_times, rel=0.08)


def test_users_text_stays_text(open_page):
    score = melody([60, 62, 64, 65])
    part = score.movements[0].parts[0]
    score.metadata = Metadata(title=HOSTILE, composer=HOSTILE, rights=HOSTILE)
    part.name, part.directions = HOSTILE, [Words(0, 0, HOSTILE)]
    part.voices[0].events[0].lyrics = (Lyric(HOSTILE),)
    page = open_page(cnconvert.write(score, format="html"))
    assert page.locator("img").count() == 0
    for place in ("h1", ".verse", ".dir"):
        assert "</script><img src=x onerror=alert(1)>" in page.text_content(place).replace("\xa0", " ")


def test_an_empty_score_has_a_working_page(open_page):
    page = open_page(cnconvert.write(Score(), format="html"))
    page.click("#play")
    assert page.inner_text("#clock") == "0:00 / 0:00"
