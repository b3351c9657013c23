"""What only a whole process shows: terminals, pipes, locales and imports."""

import os
import re
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

import cnconvert
from tests.corpora.harness import COMMAND, make, needs_linux, start
from tests.support import melody

pytestmark = needs_linux
COLOUR = re.compile(r"\x1b\[[\d;]*m")


@pytest.fixture(autouse=True)
def tune(run, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("NO_COLOR", raising=False)
    score = melody([60, 62, 64, 65])
    score.metadata.title = "Bourrée 歌"
    cnconvert.write(score, "a.musicxml")


def on_a_terminal(arguments):
    ours, theirs = os.openpty()
    shown = b""
    with start(arguments, stdout=theirs, stderr=theirs) as process, open(ours, "rb", buffering=0) as screen:
        os.close(theirs)
        with suppress(OSError):
            while chunk := screen.read(4096):
                shown += chunk
    return process.returncode, shown.decode().replace("\r\n", "\n")


def test_colour_is_for_terminals_and_changes_no_text(run, monkeypatch):
    plain = run("a.musicxml").out
    status, shown = on_a_terminal("a.musicxml -q")
    assert status == 0 and len(set(COLOUR.findall(shown))) >= 5
    assert COLOUR.sub("", shown) == plain and "\x1b" not in plain
    monkeypatch.setenv("NO_COLOR", "1")
    assert on_a_terminal("a.musicxml -q") == (0, plain)


def test_binary_output_goes_to_a_pipe_but_not_to_a_terminal():
    status, shown = on_a_terminal("a.musicxml -t midi")
    assert status == 2 and "MThd" not in shown and "-o FILE" in shown
    assert start("a.musicxml -t midi").communicate()[0].startswith(b"MThd")


def test_a_batch_draws_progress_on_a_terminal_only(run):
    make("in", {"a.toy": "60", "b.toy": "62"})
    status, shown = on_a_terminal("in -t toy -o out")
    assert status == 0 and "2/2" in shown
    assert "2/2" not in run("in -t toy -o out").err


def test_a_closed_pipe_is_no_error():
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "wb") as pipe:
        process = start("a.musicxml -q", stdout=pipe)
    assert (process.communicate()[1], process.returncode) == (b"", 0)


@pytest.mark.parametrize(
    "arguments", ["a.musicxml", "a.musicxml -o /dev/full", "a.musicxml -o x.cn --report /dev/full"]
)
def test_a_full_disk_is_one_line(arguments):
    with open("/dev/full", "wb") as full:
        process = start(f"{arguments} -q", stdout=full)
    errors = process.communicate()[1].decode()
    assert process.returncode == 1 and errors.count("\n") == 1 and "No space left" in errors


def test_the_c_locale_and_odd_names(run):
    name = b"caf\xc3\xa9 \xff.XML"
    expected = run("a.musicxml").out.encode()
    Path("a.musicxml").rename(os.fsdecode(name))
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    done = subprocess.run([*COMMAND, name], env=ascii_only, capture_output=True)
    assert (done.returncode, done.stdout) == (0, expected) and "Bourrée 歌".encode() in expected
    done = subprocess.run([*COMMAND, ".", b"\xff.cn", "-o", "out"], env=ascii_only, capture_output=True)
    assert done.returncode == 1 and b"[cannot-read]" in done.stderr and b"[internal]" not in done.stderr
    assert [path.read_bytes() for path in Path("out").rglob("*.cn")] == [expected]


def test_one_file_loads_nothing_heavy():
    script = "import sys; from cnconvert.cli.main import main; main(['a.musicxml', '-o', 'a.cn']); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert Path("a.cn").exists()
    assert not {"typer", "rich", "music21", "numpy", "distributed", "multiprocessing", "sqlite3"} & set(loaded)
    assert not {"cnconvert.compare", "cnconvert.verify"} & set(loaded)
