"""The editor's server, without a browser."""

import base64
import json
import os
import signal
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import pytest

import cnconvert
from cnconvert.cli.main import main
from cnconvert.diagnostics import Log
from cnconvert.editor import guards
from cnconvert.editor.assets import page_text
from cnconvert.editor.document import open_document
from cnconvert.editor.drafts import Draft, Drafts
from cnconvert.editor.filing import TEMPLATES, Filing
from cnconvert.editor.folder import Folder
from cnconvert.editor.requests import Request
from cnconvert.limits import Limits
from cnconvert.options import Options
from tests.editor.support import TUNE, ask, request, serving
from tests.support import ROOT, notes_of

SAMPLE = ROOT / "corpora/samples/lantern.musicxml"


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("editor") / "tune.cn"
    path.write_text(TUNE)
    return path


@pytest.fixture(scope="module")
def server(path):
    with serving(path, limits=Limits(file_size=200_000)) as running:
        yield running


def test_only_the_own_page_with_the_secret_gets_an_answer(server, path):
    host, port = server.server_address
    own, saving = (
        f"/{server.guard.secret}/",
        json.dumps({"name": "tune.cn", "text": "lost", "version": ask(server, "start")["version"]}),
    )
    assert host == "127.0.0.1"
    assert request(server, "GET", own, Host=f"localhost:{port}").status == 200
    for root, headers in [
        ("/", {}),
        (own[:-2] + "/", {}),
        (own, {"Host": f"music.example:{port}"}),
        (own, {"Host": f"music.example:{port}", "Origin": f"http://music.example:{port}"}),
        (own, {"Origin": f"http://127.0.0.1:{port + 1}"}),
        (own, {"Origin": "null"}),
    ]:
        assert request(server, "GET", root, **headers).status == 403
        assert request(server, "POST", root + "save", saving, **headers).status == 403
    assert request(server, "POST", own + "save", saving, **{"Content-Type": "text/plain"}).status == 415
    assert path.read_text() == TUNE


def test_no_file_is_served_or_included(server, path):
    for name in ("tune.cn", "../tune.cn", "%2e%2e/server.py", "example.cn", str(path)):
        assert request(server, "GET", f"/{server.guard.secret}/{name}").status == 404
    tenuto = base64.b64encode(f'tenuto {{ import "{path}" }}'.encode()).decode()
    assert "not a file" in ask(server, "import", name=str(path.with_name("a.ten")), data=tenuto)["said"][0][1]


def test_the_browsers_ticket_is_good_once_and_for_its_owner_only(server, tmp_path, monkeypatch):
    guard, table = guards.Guard(0x5000), tmp_path / "connections"
    table.write_text(f"heading\n0: 0100007F:9000 0100007F:5000 01 0:0 00:0 0 {os.getuid() + 1000} 0\n")
    with monkeypatch.context() as patch:
        patch.setattr(guards, "_CONNECTIONS", table)
        assert not guard.spend_ticket(guard.ticket, 0x9000)
    first, second = (request(server, "GET", f"/{server.guard.ticket}") for _ in range(2))
    assert (first.getheader("Location"), second.status) == (f"/{server.guard.secret}/", 403)


def test_bad_and_oversized_requests_are_refused(server):
    own = f"/{server.guard.secret}/check"
    assert [request(server, "POST", own, body).status for body in ("{", "[]", '{"text": 1}', "[" * 9999)] == [400] * 4
    assert request(server, "POST", own, **{"Content-Length": "999999999"}).status == 413
    assert "bytes in the file" in ask(server, "check", text="x" * 200_001)["faults"][0][4]
    assert "quarter notes in one bar" in ask(server, "check", text="| ha" + "=" * 2000 + " |")["faults"][-1][4]


def test_places_are_counted_as_a_browser_does(server):
    faults = ask(server, "check", text='# da Xev |2.|\n1\n| #["𝄞"]# ha. hq. |')["faults"]
    assert [fault[:4] for fault in faults] == [[2, 15, 17, "error"]]


def test_the_engraver_sends_only_new_systems_and_comes_back_after_a_crash(server):
    first = ask(server, "staff", text=TUNE, width=1500, inView=[0, 1], known=[])["passages"]
    server.actions.pictures.engraver.process.kill()
    server.actions.pictures.engraver.process.wait()
    again = ask(server, "staff", text=TUNE, width=1500, inView=[0, 1], known=[first[0]["key"]])["passages"]
    wider = ask(server, "staff", text=TUNE, width=1600, inView=[0, 1], known=[first[0]["key"]])["passages"]
    assert [own[0].pop("svg").count('class="notehead"') for own in (first, wider)] == [12, 12]
    assert again == first


def test_export_and_import(server):
    exported = ask(server, "export", text=TUNE, name="tune.cn", format="musicxml")
    assert exported["name"] == "tune.musicxml"
    text = ask(server, "import", name="tune.musicxml", data=exported["data"])["text"]
    assert notes_of(cnconvert.read(text)) == notes_of(cnconvert.read(TUNE))
    assert ask(server, "export", text=TUNE.replace("hu.", "hq."), name="tune.cn", format="midi")["failed"]
    assert ask(server, "import", name="a.pdf", data=base64.b64encode(b"%PDF").decode())["failed"]


def test_saving_is_whole_or_not_at_all_and_never_over_a_change(tmp_path, monkeypatch):
    path = tmp_path / "tune.cn"
    path.write_bytes(b"| ha. |\r\n")
    folder = open_document(path, Options()).folder
    version = folder.save("tune.cn", "| hu. |\n", folder.on_disk("tune.cn", Log()).version, Log())
    assert path.read_bytes() == b"| hu. |\r\n"
    with monkeypatch.context() as patch, pytest.raises(cnconvert.ConversionError, match="No space"):
        patch.setattr(Path, "replace", lambda *_: (_ for _ in ()).throw(OSError(28, "No space left")))
        folder.save("tune.cn", "| he. |\n", version, Log())
    assert (path.read_bytes(), os.listdir(tmp_path)) == (b"| hu. |\r\n", ["tune.cn"])
    path.write_text("| hi. |\n")
    assert (folder.save("tune.cn", "| he. |\n", version, Log()), path.read_text()) == (None, "| hi. |\n")


@pytest.mark.parametrize("name", ["song.musicxml", "song.cn"])
def test_a_converted_score_gets_a_file_that_is_not_there_yet(tmp_path, name):
    (tmp_path / "song.cn").write_text(TUNE)
    (tmp_path / name).write_bytes(SAMPLE.read_bytes())
    document = open_document(tmp_path / name, Options())
    assert (document.path.name, document.opening) == ("song-2.cn", cnconvert.convert(SAMPLE))


def test_with_no_file_the_saved_work_is_suggested_and_the_port_stays(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    before = open_document(None, Options())
    for name in ("untitled.cn", "later.cn"):
        Path(name).write_text(TUNE)
    after = open_document(None, Options())
    start = Filing(after, Options()).by_name["start"](Request({}), Log())
    assert (start["name"], start["saved"]) == ("untitled-2.cn", ["untitled.cn", "later.cn"])
    assert after.usual_name == before.usual_name


@pytest.mark.parametrize("text", ["", "just words", "| hq. |"])
def test_an_empty_or_broken_text_opens_as_it_is(tmp_path, text):
    (tmp_path / "tune.cn").write_text(text)
    assert open_document(tmp_path / "tune.cn", Options()).path.name == "tune.cn"


@pytest.mark.parametrize("template", TEMPLATES)
def test_each_template_is_sound_and_in_line(server, template):
    text = ask(server, "template", template=template)["text"]
    assert (ask(server, "check", text=text)["faults"], ask(server, "realign", text=text)["text"]) == ([], text)


def test_an_export_takes_the_options_of_its_format(server):
    def exported(format_name, **options):
        return ask(server, "export", text=page_text("song.cn"), name="a.cn", format=format_name, options=options)

    choices = ask(server, "choices", text=page_text("song.cn"))
    assert (choices["parts"], choices["verses"]) == ([], [1, 2])
    words = base64.b64decode(exported("lyrics", verses="2")["data"]).decode()
    assert "next" in words and "first" not in words
    trumpet = exported("musicxml", for_instrument="Bb trumpet")
    assert trumpet["name"] == "a-Bb-trumpet.musicxml" and b"<fifths>2<" in base64.b64decode(trumpet["data"])
    assert "no known instrument" in exported("musicxml", for_instrument="qqq")["said"][0][1]
    body = json.dumps({"text": TUNE, "name": "a.cn", "format": "wav", "options": {"soundfont": "a.sf2"}})
    assert request(server, "POST", f"/{server.guard.secret}/export", body).status == 400


@pytest.mark.parametrize("name", [None, "new.cn"])
def test_the_texts_to_start_on_are_sound(tmp_path, name):
    assert notes_of(cnconvert.read(open_document(name and tmp_path / name, Options()).opening, strict=True))


def test_nothing_is_written_outside_the_folder_or_over_another_kind_of_file(server, path, tmp_path):
    (tmp_path / "other.cn").write_text("kept")
    (path.parent / "link.cn").symlink_to(tmp_path / "other.cn")
    (path.parent / "folder.cn").mkdir()
    before = sorted(path.parent.parent.rglob("*"))
    for name in ("../a.cn", str(tmp_path / "other.cn"), "sub/a.cn", "a.mxl", "", "link.cn", "folder.cn", "a\0.cn"):
        for action in ("save", "disk"):
            assert "internal" not in ask(server, action, name=name, text="lost", version="")["said"][0][1]
    assert ask(server, "save", name="tune.cn", text="lost", version="")["version"] is None
    assert (sorted(path.parent.parent.rglob("*")), path.read_text()) == (before, TUNE)
    assert ask(server, "pieces")["pieces"] == ["tune.cn"]


def test_a_draft_is_private_goes_with_its_folder_and_never_gives_way_to_an_older_state(tmp_path):
    for name in "ab":
        (tmp_path / name).mkdir()
    own, other = (Drafts(Folder(tmp_path / name, Options()), "tune.cn") for name in "ab")
    draft = Draft("0" * 32, "ha", "", 5, "tune.cn", own.folder_path)
    own.keep(draft, Log())
    own.keep(replace(draft, text="h", time=4), Log())
    own.forget(draft.id, 4, Log())
    assert (own.waiting(), other.waiting()) == ([draft], [])
    assert (tmp_path / "state/cnconvert/drafts").stat().st_mode & 0o077 == 0
    (tmp_path / "a").rmdir()
    assert other.waiting() == [draft]
    other.forget(draft.id, 5, Log())
    assert other.waiting() == []


@pytest.mark.parametrize(
    ("arguments", "missing", "said"),
    [
        (["edit"], "verovio", '".[editor]"'),
        (["lsp"], "pygls", '".[editor]"'),
        (["edit", "absent.mid"], None, "no such file"),
        (["edit", "absent/tune.cn"], None, "no folder"),
    ],
)
def test_what_cannot_start_says_why(arguments, missing, said, monkeypatch, capsys):
    if missing:
        monkeypatch.setitem(sys.modules, missing, None)
    else:
        pytest.importorskip("verovio", reason="needs the extra `editor`")
    assert main(arguments) == 1
    assert said in capsys.readouterr().err


def test_the_command_prints_its_address_and_ends_on_ctrl_c(tmp_path):
    pytest.importorskip("verovio", reason="needs the extra `editor`")
    command = [sys.executable, "-m", "cnconvert", "edit", "--no-browser"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    # A test run in the background has Ctrl-C ignored, and would hand that on.
    heed = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    with subprocess.Popen(command, cwd=tmp_path, preexec_fn=heed, **pipes) as process:
        try:
            with build_opener(ProxyHandler({})).open(process.stdout.readline().strip()) as page:
                assert b"<td><code>Vevn</code></td>" in page.read()
        finally:
            process.send_signal(signal.SIGINT)
        assert (process.wait(30), process.stderr.read()) == (0, "Editing untitled.cn. Ctrl-C ends it.\n")
    assert os.listdir(tmp_path) == []
