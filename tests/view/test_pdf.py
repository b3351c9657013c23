"""PDF, as Poppler reads it."""

import os
import shutil
import signal
import struct
import subprocess
import sys
from fractions import Fraction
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


@needs_poppler
def test_texts_stand_once_and_whole_and_the_music_fits_the_pages_asked_for(tmp_path):
    path, rights = tmp_path / "a.pdf", "\n".join(f"right{number}" for number in range(6))
    score = song(["la"], 70, title="Spring", work="25 Songs", rights=rights)
    stanzas = ["\n".join(f"stanza{stanza} " + "word " * 12 for _ in range(9)) for stanza in range(4)]
    above = [m.Credit("6. Spring"), m.Credit("25 Songs")]
    score.movements[0].credits = [*above, m.Credit("\n\n".join(stanzas), below=True)]
    cnconvert.write(score, path, landscape=True, pages=2)
    pages = poppler("pdftotext", path, "-").split("\f")[:-1]
    assert len(pages) == 2 and "841.89 x 595.276" in poppler("pdfinfo", path)
    assert [pages[0].count(text) for text in ("Spring", "6. Spring", "25 Songs", "right")] == [1, 1, 1, 6]
    assert all(max(page.count(f"stanza{stanza}") for page in pages) == 9 for stanza in range(4))


def test_png_has_a_file_for_each_page_at_the_size_asked_for(tmp_path):
    pages = cnconvert.write(song(["la"], 24), tmp_path / "a.png", staff_size=15, dpi=50)
    assert len(pages) > 1 and [path.read_bytes() for path in sorted(tmp_path.glob("a-*.png"))] == pages
    assert {(page[1:4], struct.unpack(">II", page[16:24])) for page in pages} == {(b"PNG", (413, 585))}


@needs_linux
def test_a_full_disk_is_no_internal_error(tmp_path):
    score = song(["la"], 1)
    score.movements[0].bars[0].tempos = (m.Tempo(0, 90, beat=Fraction(2)),)  # needs a font in a temporary file
    cnconvert.write(score, tmp_path / "a.json")
    command = ["sh", "-c", 'ulimit -f 4; exec "$0" -B -m cnconvert a.json -o a.pdf', sys.executable]
    assert "[cannot-write]" in subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stderr
