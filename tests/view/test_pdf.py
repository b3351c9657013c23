"""PDF, as Poppler reads it."""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import cnconvert
from cnconvert import model as m
from tests.corpora.harness import is_gone, needs_linux, wait_for

pytest.importorskip("typst")
pytest.importorskip("verovio")
needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs Poppler's pdftotext")


def song(words, bars, **metadata):
    events = [m.Event(tick, 1, [m.Note(67)], lyrics=(m.Lyric(words[tick % len(words)]),)) for tick in range(4 * bars)]
    grid = [m.Bar(4 * index, 4, index + 1, m.Meter(4, 4)) for index in range(bars)]
    return m.Score([m.Movement(1, grid, [m.Part("Voice", [m.Voice(events)])])], m.Metadata(**metadata))


def poppler(*arguments):
    return subprocess.run(list(map(str, arguments)), capture_output=True, text=True, check=True).stdout


@needs_poppler
def test_one_vector_file_with_every_script_and_users_text_as_text(tmp_path):
    title, path, said = '#read("page.typ") *<b>&', tmp_path / "a.pdf", []
    score = song(["Grüß", "Берё", "さく", "桜"], 80, title=title, composer="Глинка")
    cnconvert.write(score, path, paper="Letter", diagnostics=said)
    assert said == []
    text, facts = poppler("pdftotext", path, "-"), poppler("pdfinfo", path)
    assert title in text and "Глинка" in text and all(text.count(word) == 80 for word in ("Grüß", "Берё", "さく", "桜"))
    assert "(letter)" in facts and text.count("\f") > 1
    assert len(poppler("pdfimages", "-list", path).splitlines()) == 2  # its heading alone
    assert all(line.split()[-5] == "yes" for line in poppler("pdffonts", path).splitlines()[2:])


@needs_poppler
def test_a4_the_same_bytes_and_a_letter_that_no_font_has(tmp_path):
    score, said = song(["\U00016b00"], 1), []
    first = cnconvert.write(score, tmp_path / "a.pdf", diagnostics=said)
    assert "(A4)" in poppler("pdfinfo", tmp_path / "a.pdf") and first == cnconvert.write(score, format="pdf")
    has_font = shutil.which("fc-list") and poppler("fc-list", ":charset=16b00")
    assert [found.code for found in said] == ([] if has_font else ["pdf-font"])


@needs_linux
@pytest.mark.parametrize("name", ["SIGKILL", "SIGHUP"])
def test_verovio_does_not_outlive_its_parent(name, tmp_path):
    cnconvert.write(song(["la"], 1), tmp_path / "a.json")
    command = [sys.executable, "-m", "cnconvert", tmp_path / "a.json", "-o", tmp_path / "a.svg"]
    with subprocess.Popen(command, preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL)) as parent:
        children = Path(f"/proc/{parent.pid}/task/{parent.pid}/children")
        wait_for(children.read_text)
        child = int(children.read_text())
        wait_for(lambda: "verovio" in Path(f"/proc/{child}/maps").read_text())
        os.kill(child, signal.SIGSTOP)  # as if it were busy for ever
        parent.send_signal(getattr(signal, name))
    wait_for(lambda: is_gone(child))
    assert parent.returncode != 0
