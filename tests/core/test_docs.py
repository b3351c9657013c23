"""The examples in the README and the docs do what the text says."""

import re
import shutil
import subprocess
import sys
from dataclasses import asdict

import pytest

import cnconvert
from cnconvert.model import Mark
from cnconvert.notations.counternote.dialects import V0_9
from cnconvert.notations.counternote.raps import known_raps
from cnconvert.readers.counternote.values import pitch
from tests.support import ROOT, notes_of, read

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(language, pages=PAGES):
    pattern = rf"^```{language}\n(.*?)^```\n(?:\nThis plays `([^`]*)`)?"
    return [
        pytest.param(found[1], found[2], id=f"{page.stem}-{number}")
        for page in pages
        for number, found in enumerate(re.finditer(pattern, page.read_text("utf-8"), re.MULTILINE | re.DOTALL), 1)
    ]


@pytest.mark.parametrize(("text", "plays"), blocks("counternote"))
def test_counternote_examples(text, plays):
    score, _ = read(text, "counternote", strict=True, unfold=True)
    if plays:
        assert [key for _, _, key in notes_of(score)] == [pitch(name) for name in plays.split()]


@pytest.mark.parametrize(("text", "_"), blocks("json", [ROOT / "docs/inside/ir.md"]))
def test_the_ir_example(text, _):
    assert notes_of(read(text)[0]) == [(0, 1.5, 60)]


def test_the_library_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "corpora/samples", tmp_path / "corpora/samples")
    monkeypatch.chdir(tmp_path)
    names = {}
    for example in blocks("python", [ROOT / "docs/guides/library.md"]):
        exec(example.values[0], names)
    assert cnconvert.read("lanterns.mid").metadata.title == "Lanterns"
    log, options = cnconvert.Log(), cnconvert.Options()
    assert names["write"](names["read"](cnconvert.Source(b"60 62"), options, log), options, log) == "60 62"


def test_the_table_example(monkeypatch):
    monkeypatch.chdir(ROOT)
    names = {}
    exec(blocks("python", [ROOT / "docs/formats/csv.md"])[0].values[0], names)
    assert (
        set(names["notes"][names["notes"]["degree"] == "5"]["name"]) <= {"A3", "A4"} and "5" in names["notes"]["degree"]
    )


def test_the_readme_shows_real_output():
    shown = blocks("counternote", PAGES[:1])[0].values[0]
    assert shown in cnconvert.convert(ROOT / "corpora/samples/lantern.musicxml")


def test_the_tables_of_tweaks_and_raps_are_whole_and_true():
    tweaks = (ROOT / "docs/formats/counternote-tweaks.md").read_text("utf-8")
    assert [mark for mark in Mark if f"`{mark.value}`" not in tweaks] == []
    listed = re.findall(r"`([a-z]{2})` (\d\d)\b", (ROOT / "docs/formats/counternote.md").read_text("utf-8"))
    assert sorted(int(key) for _, key in listed) == list(range(35, 82))
    assert all(known_raps(V0_9)[word] == (int(key), "") for word, key in listed)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CONTRIBUTING.md"], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"(?s:```.*?```)|`[^`\n]*`|\n    .*", "", page.read_text("utf-8"))
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)", prose):
        target = page.parent / name if name else page
        assert target.exists() and (not anchor or anchor in anchors(target)), f"{name}#{anchor}"


def test_the_table_of_limits_has_the_defaults():
    rows = re.findall(
        r"^\| `([a-z-]+)` \| ([\d,]+) \|", (ROOT / "docs/guides/limits.md").read_text("utf-8"), re.MULTILINE
    )
    assert {name.replace("-", "_"): int(most.replace(",", "")) for name, most in rows} == asdict(cnconvert.Limits())


def test_the_index_lists_every_page():
    index = ROOT / "docs/README.md"
    listed = {index.parent / name for name in re.findall(r"\]\(([^)#]+)", index.read_text("utf-8"))}
    assert [page for page in PAGES[1:] if page != index and page not in listed] == []


def test_the_readme_has_every_format():
    readme = PAGES[0].read_text("utf-8")
    names = [entry.name for entry in cnconvert.formats() if "-" not in entry.name]  # the others are variants
    assert [name for name in names if f"`{name}`" not in readme] == []


def test_every_flag_is_on_the_commands_page():
    shown = subprocess.run([sys.executable, "-m", "cnconvert", "--help"], capture_output=True, encoding="utf-8").stdout
    flags = set(re.findall(r"--[a-z][a-z-]+", shown))
    page = (ROOT / "docs/guides/command-line.md").read_text("utf-8")
    assert "--verify" in flags and flags - set(re.findall(r"--[a-z][a-z-]+", page)) == set()
