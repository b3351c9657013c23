"""What a format declares: its signs and its options, in a plugin too."""

from pathlib import Path

import pytest

import cnconvert
from cnconvert import Severity, registry
from cnconvert.cli.main import main
from tests.corpora.harness import make
from tests.support import ROOT, notes_of

SONG = ROOT / "corpora/samples/lantern.musicxml"
PLUGIN = """
from cnconvert import Format, Option, Signs
from cnconvert.model import Bar, Event, Movement, Note, Part, Score, Voice

BASE = Option("base_key", "Steps: the key that 0 stands for.", 60, lambda text: int(text), metavar="KEY")
SHOUT = Option("shout", "Steps: write capitals.", False)
FORMAT = Format(
    "steps", (".stp",), "steps from a key", "steps_format:read", "steps_format:write",
    signs=Signs(sure=(r"^steps:",)), reading_options=(BASE,), writing_options=(SHOUT,),
)

def read(source, options, log):
    steps = source.text(log).split()[1:]
    events = [Event(tick, 1, [Note(options.get(BASE) + int(step))]) for tick, step in enumerate(steps)]
    return Score([Movement(1, [Bar(0, len(events), 1)], [Part(voices=[Voice(events)])])])

def write(score, options, log):
    events = score.movements[0].parts[0].voices[0].events
    return " ".join(["STEPS:" if options.get(SHOUT) else "steps:", *(str(e.notes[0].pitch - 60) for e in events)])
"""
ENTRY_POINTS = "[cnconvert.formats]\nsteps = steps_format:FORMAT\nbroken = no_such_module:FORMAT\n"


@pytest.fixture
def plugin(tmp_path, monkeypatch):
    metadata = "Metadata-Version: 2.1\nName: steps\nVersion: 1\n"
    make(tmp_path / "site", {"steps_format.py": PLUGIN})
    make(tmp_path / "site/steps-1.dist-info", {"METADATA": metadata, "entry_points.txt": ENTRY_POINTS})
    make(tmp_path / "in", {"tune.txt": "steps: 0 2"})
    monkeypatch.syspath_prepend(tmp_path / "site")
    monkeypatch.chdir(tmp_path)
    registry._plugins.cache_clear()
    yield
    registry._plugins.cache_clear()


def test_a_plugin_is_recognised_by_its_signs_and_takes_its_keywords(plugin):
    assert [pitch for _, _, pitch in notes_of(cnconvert.read("in/tune.txt"))] == [60, 62]
    assert cnconvert.convert("in/tune.txt", to="steps", base_key=70, shout=True) == "STEPS: 10 12"
    with pytest.raises(ValueError, match="--base-key"):
        cnconvert.read("in/tune.txt", base_key="low")
    with pytest.raises(TypeError, match="bass_key"):
        cnconvert.read("in/tune.txt", bass_key=1)


def test_a_plugins_options_are_flags_in_a_batch_too(plugin, capfd):
    assert main(["in", "-t", "steps", "-o", "out", "-j", "1", "--base-key=61", "--shout"]) == 0
    assert Path("out/tune.stp").read_text() == "STEPS: 1 3"
    assert "unused-option" not in capfd.readouterr().err
    assert main(["in/tune.txt", "--base-key", "low"]) == 2
    main(["--help"])
    assert "--base-key" in capfd.readouterr().out


def test_a_broken_plugin_costs_only_itself(plugin):
    assert "cannot be loaded" in next(entry for entry in cnconvert.formats() if entry.name == "broken").description
    with pytest.raises(cnconvert.ConversionError, match="no_such_module"):
        cnconvert.convert(SONG, to="broken")


@pytest.mark.parametrize(
    ("options", "unused"),
    [
        ({"grid": 16}, ["--grid"]),
        ({"exact": True, "literal": True}, ["--literal"]),
        ({"width": 80, "unfold": True}, []),
    ],
)
def test_an_option_that_nothing_uses_gets_a_note(options, unused):
    said = []
    cnconvert.convert(SONG, diagnostics=said, strict=True, **options)
    notes = [found for found in said if found.code == "unused-option"]
    assert [(found.message.split()[0], found.severity) for found in notes] == [(flag, Severity.NOTE) for flag in unused]


def test_a_batch_notes_an_option_once_and_only_if_no_file_used_it(tmp_path, capfd):
    make(tmp_path / "in", {"a.musicxml": SONG.read_bytes(), "b.musicxml": SONG.read_bytes()})
    arguments = [str(tmp_path / "in"), "-o", str(tmp_path / "out"), "-j", "1", "--grid", "16"]
    main(arguments)
    assert capfd.readouterr().err.count("--grid has no effect") == 1
    cnconvert.convert(SONG, tmp_path / "in/c.mid")
    main(arguments)
    assert "no effect" not in capfd.readouterr().err


@pytest.mark.parametrize("command", [[], ["check"], ["diff"], ["roundtrip"], ["formats"]])
def test_the_help_shows_no_python_types(command, capfd):
    assert main([*command, "--help"]) == 0
    shown = capfd.readouterr().out
    assert shown.count("--help ") >= 1 and not any(word in shown for word in ("<bool>", "<str>", "<list", "<int>"))
