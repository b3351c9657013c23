"""Running the command, in this process or another, with the toy plugin installed."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import pytest

from cnconvert import registry
from cnconvert.cli.main import main

COMMAND = [sys.executable, "-m", "cnconvert"]
needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="uses signals, /proc and /dev as Linux has them")

_ENTRY_POINTS = """
[cnconvert.readers]
toy = toy_format:read
[cnconvert.writers]
toy = toy_format:write
pages = toy_format:write_pages
"""


@dataclass
class Ran:
    status: int
    out: str
    err: str


@pytest.fixture
def run(tmp_path, tmp_path_factory, monkeypatch, capfd):
    """Calls the command in an empty folder."""
    site = tmp_path_factory.mktemp("site")
    shutil.copy(Path(__file__).with_name("toy_format.py"), site)
    metadata = "Metadata-Version: 2.1\nName: toy\nVersion: 1\n"
    make(site / "toy-1.dist-info", {"METADATA": metadata, "entry_points.txt": _ENTRY_POINTS})
    monkeypatch.syspath_prepend(site)
    monkeypatch.setenv("PYTHONPATH", str(site), prepend=os.pathsep)
    monkeypatch.chdir(tmp_path)
    registry._plugins.cache_clear()

    def call(arguments):
        status = main(arguments.split() if isinstance(arguments, str) else list(map(str, arguments)))
        ran = Ran(status, *capfd.readouterr())
        assert "Traceback" not in ran.err
        return ran

    yield call
    registry._plugins.cache_clear()


def start(arguments, **how):
    how = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "stdin": subprocess.DEVNULL} | how
    return subprocess.Popen([*COMMAND, *arguments.split()], preexec_fn=_heed_interrupts, **how)


def _heed_interrupts():
    """A script's background job inherits SIGINT as ignored, and would pass that on to the command."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def make(folder, contents):
    for name, content in contents.items():
        path = Path(folder, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)


def tree(folder):
    """Every file's bytes, but for the state that resuming keeps."""
    paths = (
        path for path in Path(folder).rglob("*") if path.is_file() and not path.name.startswith(".cnconvert-state")
    )
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def rows(report):
    return {row["input"]: row for row in map(json.loads, Path(report).read_text().splitlines())}


def statuses(report):
    return {name: row["status"] for name, row in rows(report).items()}


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return found


def marked(path):
    """The worker that the toy reader's `mark` named, and its parent."""
    wait_for(lambda: Path(path).exists() and Path(path).read_text().endswith("\n"))
    return [int(number) for number in Path(path).read_text().split()[:2]]


def is_gone(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[0] == "Z"
    except OSError:
        return True
