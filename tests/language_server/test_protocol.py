"""The language server, spoken to as an editor would."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from threading import Timer

import pytest

from tests.editor.support import TUNE
from tests.support import ROOT

pytest.importorskip("pygls", reason="needs the extra `editor`")


class Client:
    def __init__(self, process):
        self.process, self.numbers = process, count(1)

    def initialize(self, parent=None):
        self.capabilities = self.ask("initialize", processId=parent, rootUri=None, capabilities={})["capabilities"]
        self.send("initialized")

    def send(self, method, id=None, **params):
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params} | ({"id": id} if id else {})).encode()
        self.send_bytes(body)

    def send_bytes(self, body):
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def receive(self, is_wanted):
        while True:
            headers = dict(line.strip().split(b": ") for line in iter(self.process.stdout.readline, b"\r\n"))
            if is_wanted(message := json.loads(self.process.stdout.read(int(headers[b"Content-Length"])))):
                return message

    def ask(self, method, **params):
        self.send(method, number := next(self.numbers), **params)
        return self.receive(lambda message: message.get("id") == number)["result"]

    def refusal(self, method, **params):
        """The error's code. Nothing else may come first."""
        self.send(method, number := next(self.numbers), **params)
        answer = self.receive(lambda message: True)
        assert answer["id"] == number
        return answer["error"]["code"]

    def about(self, uri, method, *position, **params):
        at = {"position": dict(zip(("line", "character"), position, strict=True))} if position else {}
        return self.ask(f"textDocument/{method}", textDocument={"uri": uri}, **at, **params)

    def diagnostics(self):
        return self.receive(lambda message: "publishDiagnostics" in message.get("method", ""))["params"]["diagnostics"]

    def open(self, uri, text, language=""):
        self.send("textDocument/didOpen", textDocument={"uri": uri, "languageId": language, "version": 1, "text": text})
        return self.diagnostics()


@contextmanager
def started():
    """A server whose input stays open until it has ended."""
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-m", "cnconvert", "lsp"], **pipes) as process:
        deadline = Timer(120, process.kill)
        deadline.start()
        try:
            yield Client(process)
            assert b"Traceback" not in process.stderr.read()
        finally:
            deadline.cancel()
            process.kill()


@pytest.fixture(scope="module")
def client():
    """Its life also checks the error codes that LSP 3.17 names for messages out of turn."""
    with started() as client:
        hover = {"textDocument": {"uri": "file:///a.cn"}, "position": {"line": 0, "character": 0}}
        client.send("textDocument/didOpen", textDocument={"uri": "a.cn", "languageId": "", "version": 1, "text": "x"})
        assert [client.refusal("textDocument/hover", **hover), client.refusal("shutdown")] == [-32002, -32002]
        client.initialize()
        assert client.refusal("initialize", processId=None, rootUri=None, capabilities={}) == -32600
        assert [client.refusal("textDocument/hover"), client.refusal("$/unknown")] == [-32602, -32601]
        for body, code in ((b"{", -32700), (b"[]", -32600)):
            client.send_bytes(body)
            assert client.receive(lambda message: True)["error"]["code"] == code
        yield client
        assert client.ask("shutdown") is None
        assert client.refusal("textDocument/hover", **hover) == -32600
        client.send("exit")
        assert client.process.wait() == 0


@pytest.mark.skipif(os.name == "nt", reason="needs signals")
@pytest.mark.parametrize(("ending", "status"), [("exit", 1), ("signal", 128 + signal.SIGTERM), ("parent", 1)])
def test_it_ends_without_a_shutdown_though_its_input_is_open(ending, status):
    with started() as client, subprocess.Popen(["cat"], stdin=subprocess.PIPE) as parent:
        client.initialize(parent.pid)
        if ending == "exit":
            client.send("exit")
        elif ending == "signal":
            client.process.terminate()
        else:
            parent.communicate()
        assert client.process.wait() == status


def columns(found):
    return found["range"]["start"]["line"], found["range"]["start"]["character"], found["range"]["end"]["character"]


def test_a_slip_is_reported_in_utf_16_until_it_is_mended(client):
    uri, text = "untitled:1", '# da Xev |2.|\r\n1\r\n| #["𝄞"]# ha. hq. |\r\n'
    (slip,) = client.open(uri, text, "counternote")
    assert (columns(slip), slip["severity"], slip["code"]) == ((2, 15, 17), 1, "unknown-word")
    hover = client.about(uri, "hover", 2, 11)
    assert (hover["contents"]["value"], columns(hover)) == ("ha: the root, C4", (2, 11, 13))
    assert client.about(uri, "formatting", options={"tabSize": 4, "insertSpaces": True}) is None
    changes = [{"text": text.replace("hq", "hu")}]
    client.send("textDocument/didChange", textDocument={"uri": uri, "version": 2}, contentChanges=changes)
    assert client.diagnostics() == []


@pytest.mark.parametrize(
    ("text", "line", "edits"),
    [
        ('# da Xev |2.|\n1\n| #["𝄞"]# ha. G4. |', 2, [((2, 15), (2, 17), "lv")]),
        (
            'VOICES:\n c: #[comp]#\n# da Xev\n1\n| ha= |\nc| Xev= |\n" la "',
            6,
            [((5, 0), (6, 0), ""), ((6, 6), (6, 6), "\nc| Xev= |")],
        ),
    ],
)
def test_a_slip_has_a_quick_fix(client, text, line, edits):
    uri = f"file:///fix-{line}.cn"
    (slip,) = client.open(uri, text)
    (fix,) = client.about(uri, "codeAction", range=slip["range"], context={"diagnostics": [slip]})
    assert (fix["kind"], fix["diagnostics"], columns(slip)[0]) == ("quickfix", [slip], line)
    ends = [
        [(at["line"], at["character"]) for at in (own["range"]["start"], own["range"]["end"])] + [own["newText"]]
        for own in fix["edit"]["changes"][uri]
    ]
    assert list(map(tuple, ends)) == edits


def test_colours_and_formatting(client):
    uri, lines = "file:///my%20songs/tune.cn", TUNE.split("\n")
    assert client.open(uri, TUNE) == []
    legend = client.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"]
    data, line, start, kinds = client.about(uri, "semanticTokens/full")["data"], 0, 0, {}
    for down, right, length, kind, _ in zip(*[iter(data)] * 5, strict=True):
        line, start = line + down, right if down else start + right
        kinds[lines[line][start : start + length]] = legend[kind]
    assert {"Xev": "keyword", "hu": "function", "three": "string", "vXaev": "class"}.items() <= kinds.items()
    edits = client.about(uri, "formatting", options={"tabSize": 4, "insertSpaces": True})
    assert [(columns(edit), edit["newText"]) for edit in edits[:3]] == [
        ((2, 0, 22), "  r| ha.   hu.   he.   hi.   |"),
        ((3, 0, 25), '   " one   two   three four  "'),
        ((4, 0, 14), "  l| va-         vv-         |"),
    ]


def test_tweaks_are_completed_by_their_place(client):
    client.open("file:///open.cn", '# #[\n1\n| #["a, b", ten ha. |')
    on_cue, in_voice, outside = (client.about("file:///open.cn", "completion", *at) for at in ((0, 4), (2, 15), (2, 1)))
    assert "swing 60 16" in {item["label"] for item in on_cue} - {item["label"] for item in in_voice}
    assert [columns(item["textEdit"]) for item in in_voice if item["label"] == "tenuto"] == [(2, 12, 15)]
    assert outside == []


@pytest.mark.parametrize(
    ("name", "text", "lines"),
    [
        ("a.ten", 'def a "A"\nmeasure 1 {\n a: c4:2 q4 |\n}', [2]),
        ("a.hnn", "|0w|\n|13w|", [1]),
        ("a.hkn", '{"measures_data":\n{"staves": [["13w"]]}}', [1]),
        ("a.musicxml", "<score-partwise>\n<part>\n</score-partwise>", [2]),
        ("package.json", '{"name": "no music"}', []),
    ],
)
def test_other_formats_get_diagnostics_only(client, name, text, lines):
    found = client.open(f"file:///{name}", text)
    assert [columns(fault)[0] for fault in found if fault["severity"] == 1] == lines
    assert client.about(f"file:///{name}", "hover", 0, 1) is None


@pytest.mark.skipif(not shutil.which("nvim"), reason="needs Neovim")
def test_the_manuals_set_up_works_in_neovim(tmp_path):
    set_up = re.search(r"```lua\n(.*?)```", (ROOT / "docs/guides/text-tools.md").read_text("utf-8"), re.DOTALL)[1]
    (tmp_path / "init.lua").write_text(set_up)
    (tmp_path / "tune.cn").write_text(TUNE.replace("hu.", "hq."))
    (tmp_path / "try.lua").write_text("""
        vim.wait(60000, function() return #vim.diagnostic.get(0) > 0 end)
        local slip = vim.diagnostic.get(0)[1]
        io.write(slip.lnum, ":", slip.col)
        vim.cmd("3s/hq/hu/")
        vim.wait(60000, function() return #vim.diagnostic.get(0) == 0 end)
        local buffer = vim.lsp.buf
        if buffer.format then buffer.format({ timeout_ms = 60000 }) else buffer.formatting_sync(nil, 60000) end
    """)
    homes = {f"XDG_{kind}_HOME": str(tmp_path) for kind in ("CACHE", "CONFIG", "DATA", "STATE")}
    environment = {**os.environ, **homes, "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    command = ["nvim", "--headless", "-n", "-u", "init.lua", "tune.cn", "-c", "luafile try.lua", "-c", "wq"]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=200)
    assert done.stdout == "2:9", done.stderr
    assert "  r| ha.   hu.   he.   hi.   |\n" in (tmp_path / "tune.cn").read_text()
