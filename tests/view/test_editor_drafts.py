"""In a real browser: no typed text is ever gone unless its owner said so."""

import hashlib
import json
import os
import random
import re
from contextlib import ExitStack
from pathlib import Path
from unittest.mock import Mock

import pytest

from tests.editor.support import TUNE, ask, serving
from tests.support import ROOT
from tests.view.test_editor import expect, retype

LANTERN = (ROOT / "corpora/samples/lantern.musicxml").read_text("utf-8")
DROP = """(files) => {
  const dataTransfer = new DataTransfer();
  for (const [name, text] of Object.entries(files)) dataTransfer.items.add(new File([text], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


class Desk:
    """A user with one browser, who runs `cnconvert edit` in one folder."""

    def __init__(self, context, folder):
        self.context, self.folder, self.running, self.errors = context, folder, ExitStack(), []
        context.set_default_timeout(20_000)
        context.on("weberror", lambda error: self.errors.append(str(error.error)))

    def run(self, name):
        self.kill()
        self.server = self.running.enter_context(serving(name and self.folder / name))
        return self.tab()

    def kill(self):
        self.running.close()

    def tab(self):
        page = self.context.new_page()
        page.on("dialog", lambda dialog: dialog.accept())
        page.goto(self.server.address)
        return ready(page)


def ready(page):
    page.wait_for_selector("body.ready")
    return page


def reload(page):
    page.reload()
    ready(page)


def add(page, remark):
    page.evaluate("() => { text.focus(); text.selectionStart = text.value.length; }")
    page.keyboard.insert_text(f"\n# {remark}\n")


def press(page, label, about=""):
    page.locator("#notices > div", has_text=about).get_by_role("button", name=label, exact=True).first.dispatch_event(
        "click"
    )


def has(page, words):
    expect(page.locator("#text")).to_have_value(re.compile(words))


@pytest.fixture
def desk(browser, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    # These tests start many servers, and look at no staff.
    monkeypatch.setattr(
        "cnconvert.editor.pictures.WarmEngraver", lambda: Mock(engrave=lambda scores, *_: [[]] * len(scores))
    )
    (folder := tmp_path / "music").mkdir()
    (folder / "tune.cn").write_text(TUNE)
    monkeypatch.chdir(folder)
    with browser.new_context(viewport={"width": 700, "height": 400}) as context:
        own = Desk(context, folder)
        yield own
        own.kill()
    assert own.errors == []


def test_two_tabs_and_another_program_share_a_file(desk):
    path, first = desk.folder / "tune.cn", desk.run("tune.cn")
    second = desk.tab()
    path.write_text(TUNE.replace("one", "theirs"))
    has(first, "theirs")
    has(second, "theirs")
    retype(first, "two", "first")
    retype(second, "two", "second")
    reload(first)
    has(first, "first")
    second.dispatch_event("#save", "click")
    expect(second.locator("#state")).to_have_text("saved")
    first.dispatch_event("#save", "click")
    press(first, "Load the file")
    has(first, "second")
    first.close()

    second.evaluate("() => dispatchEvent(new Event('focus'))")
    press(second, "Restore", "Unsaved text of tune.cn")
    has(second, "first")
    press(second, "Save mine as…")
    second.fill("#new-name", "mine")
    second.keyboard.press("Enter")
    expect(second.locator("#file")).to_have_text("mine.cn saved")
    assert "first" in (desk.folder / "mine.cn").read_text() and "second" in path.read_text()

    second.dispatch_event("#save-as", "click")
    second.fill("#new-name", "tune.cn")
    second.keyboard.press("Enter")
    expect(second.locator("#notices")).to_contain_text("There is a file tune.cn already")
    assert "second" in path.read_text()
    press(second, "Replace it")
    expect(second.locator("#file")).to_have_text("tune.cn saved")
    assert "first" in path.read_text()


def test_an_opened_piece_has_its_own_name_and_undo_leads_back(desk):
    page = desk.run("tune.cn")
    notices = page.locator("#notices")
    add(page, "mine")
    page.evaluate(DROP, {"lantern.musicxml": LANTERN, "second.abc": "X:1"})
    expect(page.locator("#name")).to_have_text("lantern.cn")
    expect(notices).to_contain_text("and not second.abc")
    expect(notices).to_contain_text("Unsaved text of tune.cn")
    add(page, "typed later")
    press(page, "Undo")
    has(page, "# mine")
    expect(page.locator("#file")).to_have_text("tune.cn unsaved changes")
    press(page, "Restore", "made from lantern.musicxml")
    has(page, "typed later")
    page.keyboard.press("Control+s")
    expect(page.locator("#file")).to_have_text("lantern.cn saved")
    assert (desk.folder / "tune.cn").read_text() == TUNE
    press(page, "Discard", "Unsaved text of tune.cn")

    page.evaluate(DROP, {"notes.txt": "milk, eggs"})
    press(page, "Choose its format")
    page.click("#choices [value=counternote]")
    has(page, "^milk, eggs$")
    session = page.context.new_cdp_session(page)
    dropped = {"x": 99, "y": 300, "data": {"items": [], "files": [str(desk.folder)], "dragOperationsMask": 1}}
    for step in ("dragEnter", "dragOver", "drop"):
        session.send("Input.dispatchDragEvent", {"type": step, **dropped})
    expect(notices).to_contain_text("music is a folder")
    has(page, "^milk, eggs$")
    expect(notices).not_to_contain_text("Unsaved text")


def test_a_draft_says_whose_it_is_and_after_a_crash_the_same_command_offers_all_the_work(desk):
    (desk.folder / "song.musicxml").write_text(LANTERN)
    (desk.folder / "song.abc").write_text("X:1\nT:Another\nK:C\nCDEF|\n")
    add(page := desk.run("song.musicxml"), "mine")
    page.close()
    page = desk.run("song.abc")
    expect(page.locator("#notices")).to_contain_text("song.cn (“Lantern Song”, made from song.musicxml")
    has(page, "Another")

    page.keyboard.press("Control+s")
    expect(page.locator("#file")).to_have_text("song.cn saved")
    desk.kill()
    add(page, "after the crash")
    expect(page.locator("#notices")).to_contain_text("The server has stopped")
    page = desk.run("song.abc")
    expect(page.locator("#notices")).to_contain_text("Open song.cn")
    press(page, "Restore", "Unsaved text of song.cn (“Another”")
    has(page, "after the crash")
    expect(page.locator("#file")).to_have_text("song.cn unsaved changes")


def test_a_draft_of_the_second_release_is_still_offered(desk, tmp_path):
    """That release named a draft for the hash of its file's path, on disk and in the browser."""
    released = (ROOT / "tests/core/released/draft-2.json").read_text("utf-8")
    text = json.loads(released)["text"]
    (desk.folder / "tune.cn").write_text("# da Xev |4.|\n1\n  | ha. hu. he. hi. |\n")
    (desk.folder / "song.mxl").touch()
    (store := tmp_path / "state/cnconvert/drafts").mkdir(parents=True)

    def key(name):
        return hashlib.sha256(os.fsencode(os.path.realpath(name))).hexdigest()[:32]

    for name in ("tune.cn", "song-2.cn"):
        Path(store, key(name) + ".json").write_text(released)
    page = desk.run("tune.cn")
    expect(page.locator("#text")).to_have_value(text)
    expect(page.locator("#notices")).to_contain_text("Unsaved text of song-2.cn")
    page.dispatch_event("#save", "click")
    expect(page.locator("#state")).to_have_text("saved")
    assert (desk.folder / "tune.cn").read_text("utf-8") == text
    page.evaluate("([key, draft]) => localStorage.setItem(`cnconvert ${key}`, draft)", [key("tune.cn"), released])
    reload(page)
    expect(page.locator("#notices")).to_contain_text("Unsaved text of tune.cn")


# A seed takes several seconds. After a change to the drafts, set EDITOR_SEEDS to run more.
@pytest.mark.parametrize("seed", range(int(os.environ.get("EDITOR_SEEDS", "1"))))
def test_whatever_the_user_does_every_typed_line_can_be_got_back(desk, seed):
    chance = random.Random(seed)
    (desk.folder / "song.abc").write_text("X:1\nK:C\nCDEF|\n")
    source = ("tune.cn", "song.abc", None)[seed % 3]
    tabs, typed = [desk.run(source)], []
    actions = ["save", "open", "tab", "close", "reload", "kill", "restore"]
    actions += chance.choices(actions, k=2 * min(seed, 4))
    chance.shuffle(actions)
    for step, action in enumerate(actions):
        page = chance.choice(tabs)
        page.bring_to_front()
        if action == "kill":
            desk.kill()
        if chance.random() < 0.8:
            typed.append(f"# typed {step} here")
            add(page, typed[-1][2:])
        if action == "save":
            with page.expect_response(lambda response: response.url.endswith("/save")):
                page.keyboard.press("Control+s")
        elif action == "open":
            page.evaluate(DROP, {f"other-{step}.abc": "X:1\nK:G\nGABc|\n"})
            expect(page.locator("#name")).to_have_text(f"other-{step}.cn")
        elif action == "reload":
            reload(page)
        elif action == "restore" and (offers := page.get_by_role("button", name="Restore").all()):
            offers[0].dispatch_event("click")
        elif action in ("tab", "close"):
            tabs.append(desk.tab())
            if action == "close" or len(tabs) > 3:
                tabs.remove(page)
                page.close()
        elif action == "kill":
            for tab in tabs:
                tab.close()
            tabs = [desk.run(source)]
    for tab in tabs:
        tab.close()

    page = desk.run(source)
    offered = page.locator("#notices > div", has_text="Unsaved text of")
    waiting = [draft["text"] for draft in ask(desk.server, "drafts")["drafts"]]
    on_page = page.input_value("#text")
    expect(offered).to_have_count(len(waiting) - (on_page in waiting))
    got_back = [on_page, *waiting, *(path.read_text() for path in desk.folder.glob("*.cn"))]
    assert [line for line in typed if line not in "".join(got_back)] == [], actions
