"""The editor in a real browser."""

import re
import shutil

import mido
import pytest

import cnconvert
from cnconvert.editor.assets import page_text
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


# A MIDI keyboard, whose keys `midi([[time, status, pitch, velocity]...])` moves
MIDI = """() => {
  const input = { state: "connected" };
  navigator.requestMIDIAccess = async () => ({ inputs: new Map([["one", input]]) });
  window.midi = (messages) => messages.forEach(([timeStamp, ...data]) => input.onmidimessage({ timeStamp, data }));
}"""
AT_CURSOR = "document.getElementById('text').value.substr(document.getElementById('text').selectionStart, 3)"
PLACES = "(glyphs) => glyphs.map((glyph) => glyph.getAttribute('transform'))"
# Keys are then one burst of typing, however slow the machine is.
FREEZE_TIME = "() => { const now = performance.now() + 5000; performance.now = () => now; }"
SHADED = "[document.querySelector('.now')].map((bar) => bar && bar.closest('section').firstBar + +bar.dataset.bar)[0]"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("editor")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_STATE_HOME", str(folder / "state"))
        with serving(folder / "tune.cn") as running:
            running.path, running.drafts = folder / "tune.cn", folder / "state"
            yield running


@pytest.fixture
def edit(server, visit):
    """Opens the editor on a text."""

    def opened(text):
        shutil.rmtree(server.drafts, ignore_errors=True)
        server.path.write_text(text)
        page = visit(server.address)
        page.wait_for_selector("body.ready :is(.notehead, #faults .error)")
        return page

    return opened


def until(page, expression, value):
    page.wait_for_function(f"(value) => String({expression}) === String(value)", arg=value)


def has_text(page, text):
    until(page, "document.getElementById('text').value", text)


def retype(page, old, new):
    page.evaluate(SELECT, old)
    page.keyboard.type(new)


def test_a_slip_is_marked_and_mended_and_the_tune_played_and_saved(edit, server):
    page, path = edit(TUNE), server.path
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
    page.wait_for_function("() => document.querySelector('#colours .knit.lit') && document.querySelector('.note.lit')")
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
    page.select_option("[name=format]", "musicxml")
    with page.expect_download() as download:
        page.click("#exporting button")
    assert notes_of(cnconvert.read(download.value.path())) == notes_of(cnconvert.read(path))
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_a_learner_mends_slips_with_a_click_and_reads_what_words_mean(edit, server):
    song = page_text("song.cn")
    page = edit(song.replace("Vevn-", "G7").replace("TITLE:", "TITLE"))
    page.get_by_role("button", name="Write Vevn-").click()
    page.get_by_role("button", name="Write TITLE: My Song").click()
    has_text(page, song)
    expect(page.locator("#title")).to_have_text("My Song")
    expect(page.locator("#faults li")).to_have_count(0)
    for word, meaning in (("Vevn", "Vevn: the chord symbol G7"), ("TITLE", "TITLE: the title")):
        page.evaluate(SELECT, word)
        expect(page.locator("#word")).to_have_text(meaning)

    stage = "VOICES:\nc: #[comp]#\nl: #[with r, staff 2]#\n"
    page.fill("#text", stage + page_text("example.cn").replace("\n2\n", "\nc| Xev- Vev- |\nl| va= |\n2\n"))
    expect(page.locator(".notehead")).to_have_count(14 + 1)
    expect(page.locator(".harm")).to_have_text(["C", "G"])
    expect(page.locator("[data-bar='0'] > .staff")).to_have_count(2)

    page.click("#help")
    with page.context.expect_page() as opened:
        page.get_by_role("link", name="primer").click()
    expect(opened.value.locator("h1")).to_have_text("A Counternote primer")
    opened.value.close()

    page.click("#new")
    page.click("#choices [value=hymn]")
    expect(page.locator("#title")).to_have_text("My Hymn")
    page.click("#export")
    expect(page.locator("[name=speed]")).to_be_hidden()
    page.select_option("[name=format]", "midi")
    page.select_option("[name=parts]", label="Alto")
    page.fill("[name=speed]", "50")
    with page.expect_download() as download:
        page.click("#exporting button")
    assert download.value.suggested_filename == "hymn-Alto.mid"
    played = mido.MidiFile(download.value.path())
    assert [message.note for message in played if message.type == "note_on" and message.velocity] == [
        60,
        62,
        64,
        65,
        62,
        60,
        60,
    ]
    assert played.length == pytest.approx(2 * 8 * 60 / 80, rel=0.1)


def test_the_keyboard_shows_sounds_and_types_words_and_so_does_midi(edit):
    text = "VOICES:\n c: #[comp]#\n# da Xev |2.|\n1\n | ha- |\n c| Xev- |\n# za Xev\n2\n | hu. |\n"
    page = edit(text)
    for word, on_g4 in (("ha-", "lv"), ("Xev-", "Vev"), ("hu.", "la")):
        page.evaluate(SELECT, word)
        expect(page.locator("[data-pitch='67'] code")).to_have_text(on_g4)
    page.keyboard.press("ArrowRight")

    def press(pitch):
        page.click(f"[data-pitch='{pitch}']", position={"x": 15, "y": 80})

    page.evaluate(LISTEN)
    press(67)
    page.click("[data-hold='-']")
    page.keyboard.down("Shift")
    for pitch in (55, 59, 62):
        press(pitch)
    page.keyboard.up("Shift")
    has_text(page, text := text.replace("hu. |\n", "hu. la. |\n3\n | hXaev- |\n"))
    assert [pitch for _, pitch in page.evaluate("heard")] == [67, 55, 59, 62]

    page.evaluate(MIDI)
    page.click("#midi")
    expect(page.locator("#midi")).to_have_attribute("aria-pressed", "true")
    page.click("[data-hold=',']")
    # Two notes that overlap as a legato does, a sustain pedal, and a chord that is rolled and then held
    legato = [[0, 0x90, 67, 80], [300, 0x90, 69, 80], [340, 0x80, 67, 0], [600, 0x90, 69, 0], [650, 0xB0, 64, 127]]
    chord = [[700, 0x91, 60, 80], [800, 0x91, 64, 80], [1200, 0x81, 64, 0], [1210, 0x81, 60, 0]]
    page.evaluate("(messages) => midi(messages)", legato + chord)
    page.click("[data-word=hh]")
    has_text(page, text + "4\n | la, lu, hYae, hh, |\n")
    page.keyboard.press("Control+z")
    has_text(page, text + "4\n | la, lu, hYae, |\n")


def test_text_and_staff_agree(edit):
    wide = "  ".join(["hu." + " " * 60] * 3)
    bars = ["hz^ha.  hh.   lv.  hi.", "ha=", "hu=", "he=", "hi=", f"{wide} lm."]
    text = "VOICES:\n c: #[comp]#\n# da Xev |4.| @200\n" + "".join(
        f"{number}\n r| {sounds} |\n c| Xev- Vev- |\n" for number, sounds in enumerate(bars, 1)
    )
    page = edit(text)
    first = page.locator("[data-bar='0']")
    for thing, word in (
        (".rest", "hh."),
        ("[data-grace] .notehead", "hz^"),
        (".harm >> nth=1", "Vev"),
        (".notehead >> nth=1", "ha."),
    ):
        first.locator(thing).click(force=True)
        until(page, AT_CURSOR, word)
        expect(page.locator("#staff .lit")).to_have_count(1)
        assert first.locator(thing).evaluate("(element) => Boolean(element.closest('.lit'))")

    # A click after a pause starts from the click, also on the same note.
    page.click("#play")
    until(page, SHADED + " > 0", "true")
    page.click("#play")
    first.locator(".notehead >> nth=1").click(force=True)
    expect(page.locator("#colours .lit")).to_have_count(0)
    page.evaluate(LISTEN)
    page.click("#play")
    page.wait_for_function("() => heard.length > 1")
    assert [pitch for _, pitch in page.evaluate("heard")[:2]] == [59, 60]
    page.keyboard.press("Escape")

    page.evaluate(SELECT, wide[:9])
    page.click("#play")
    page.wait_for_function("() => document.getElementById('text').scrollLeft > 300")
    page.keyboard.press("Escape")

    page.evaluate(SELECT, "lv.")
    page.click("#realign")
    expect(page.locator("#state")).to_have_text("unsaved changes")
    assert page.evaluate(AT_CURSOR) == "lv."
    page.keyboard.press("Control+z")
    has_text(page, text)
    assert page.evaluate(AT_CURSOR) == "lv."

    # `mlv.` is music, and is drawn; `mf lv.` is not.
    picture = page.locator("#systems .picture").first
    before = picture.locator("use").evaluate_all(PLACES)
    page.evaluate(FREEZE_TIME)
    page.keyboard.type("m")
    page.wait_for_function(
        f"(before) => String(({PLACES})([...document.querySelector('.picture').querySelectorAll('use')])) !== before",
        arg=",".join(before),
    )
    page.keyboard.type("f ")
    page.evaluate("() => delete performance.now")
    expect(page.locator("#stale")).to_have_text("The last good picture")
    until(page, f"({PLACES})([...document.querySelector('.picture').querySelectorAll('use')])", before)

    page.fill("#text", text)
    expect(page.locator("#stale")).to_be_empty()
    page.evaluate(SELECT, "3\n")
    page.keyboard.press("Delete")
    expect(page.locator("#faults")).to_contain_text("needs a line 3")
    page.evaluate(SELECT, "lm.")
    until(page, SHADED, 5)


def test_a_long_score_is_engraved_as_it_is_looked_at_and_follows_a_key_before_it_is_read_again(edit):
    bars = ["ha.hu he.hi lv.lm lz.la"] * 200
    bars[149] = "tv="
    page = edit("# ra Xev |4.|\n" + "".join(f"{number}\n | {sounds} |\n" for number, sounds in enumerate(bars, 1)))
    assert page.locator("[data-bar]").count() < 100
    page.evaluate(SELECT, "tv=")
    until(page, SHADED, 149)
    neighbour = page.locator("section:has(.now) + section svg").first
    neighbour.evaluate("(svg) => (svg.isOld = true)")

    held = []
    page.route("**/check", held.append)
    page.keyboard.insert_text("tv- tm-")
    expect(page.locator(".now .notehead")).to_have_count(2)
    expect(page.locator("section:has(.now) .keyAccid")).to_have_count(2)
    with page.expect_response("**/staff"):
        page.unroute("**/check")
    page.locator(".now .notehead").first.click(force=True)
    until(page, AT_CURSOR, "tv-")
    assert neighbour.evaluate("(svg) => svg.isOld")

    page.evaluate(LISTEN)
    page.click("#play")
    page.wait_for_function("() => heard.length > 0")
    assert page.evaluate("heard")[0][1] == 81
