import io
import re
import shutil
import sys
from dataclasses import fields
from pathlib import Path

import pytest

import cnconvert
from cnconvert import Limits, Options
from cnconvert.cli import main, single
from cnconvert.job import attempt
from tests.corpora.harness import make, rows, statuses, tree
from tests.support import melody, notes_of


@pytest.fixture(autouse=True)
def tune(run):
    make(".", {"a.toy": "60 62 64 65", "odd.toy": "60 warn", "bad.toy": "what"})


def test_counternote_is_the_default_and_the_output_s_name_picks_another(run):
    ran = run("a.toy")
    assert (ran.status, ran.err) == (0, "")
    assert notes_of(cnconvert.read(ran.out, "counternote")) == notes_of(melody([60, 62, 64, 65]))
    assert run("-o new/a.musicxml a.toy").status == 0
    assert "<score-partwise" in Path("new/a.musicxml").read_text()


def test_standard_input_and_output(run, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"60 62")))
    assert run("-f toy - --transpose -3 -t toy -o -").out == "57 59\n"


def test_one_input_into_a_folder(run):
    Path("there").mkdir()
    assert run("a.toy -o there").status == run("a.toy -t midi -o new/").status == 0
    assert (list(tree("there")), list(tree("new"))) == (["a.cn"], ["a.mid"])


def test_pages_are_files(run):
    assert run("a.toy -t pages -o out/p.pages --report r.jsonl").status == 0
    assert rows("r.jsonl")["a.toy"]["outputs"] == [f"out/p-{number}.pages" for number in range(1, 5)]
    ran = run("a.toy -t pages")
    assert (ran.status, ran.out) == (1, "") and "4 pages" in ran.err
    assert run("odd.toy -t pages").out == "60"


def test_warnings_quiet_and_strict(run):
    assert run("odd.toy -t toy").err == "odd.toy: warning: an odd word [odd-word]\n"
    assert run("odd.toy -t toy -q").err == ""
    ran = run("odd.toy -q --strict -o x.cn --report r.jsonl")
    assert (ran.status, ran.err) == (1, "odd.toy: error: an odd word [odd-word]\n")
    assert not Path("x.cn").exists() and statuses("r.jsonl") == {"odd.toy": "failed"}


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        ("bad.toy", "syntax"),
        ("missing.cn", "cannot-read"),
        ("a.toy -o a.toy", "same-file"),
        ("a.toy -o a.toy/x.cn", "cannot-write"),
        ("a.toy --report a.toy/r.jsonl", "cannot-write"),
        ("a.toy --limit file-size=3", "limit"),
        ("raise.toy", "internal"),
        ("hang.toy --timeout 0.2", "timeout"),
    ],
)
def test_a_failure_is_one_line(run, arguments, code):
    make(".", {"raise.toy": "raise", "hang.toy": "hang"})
    ran = run(arguments)
    assert (ran.status, ran.out) == (1, "")
    assert ran.err.endswith(f"[{code}]\n") and ran.err.count("\n") == 1
    assert Path("a.toy").read_text() == "60 62 64 65"


@pytest.mark.parametrize(
    "arguments",
    [
        "",
        "a.toy --no-such-flag",
        "a.toy -t nothing",
        "a.toy -f wav",
        "a.toy -o a.unknown",
        "a.toy --pitch up",
        "a.toy --width 3",
        "a.toy --seed H#",
        "a.toy --tonic H",
        "a.toy --encoding none",
        "a.toy --limit bars",
        "a.toy --limit nothing=3",
        "a.toy --report a.toy",
        "a.toy --report -",
        "a.toy odd.toy",
        "a.toy odd.toy -o both.cn",
        "a.toy - -o out",
        ". -o out -j 0",
        ". -o out --timeout -1",
    ],
)
def test_bad_usage(run, arguments):
    before = tree(".")
    ran = run(arguments)
    assert (ran.status, ran.out) == (2, "") and "Error: " in ran.err
    assert tree(".") == before


def test_every_option_has_a_flag(run, monkeypatch):
    jobs = []
    monkeypatch.setattr(single, "attempt", lambda source, job, write: jobs.append(job) or attempt(source, job, write))
    run(
        "a.toy -t toy --strict --limit unfolded-bars=9 --limit notes=1,000 --encoding latin-1 --unfold --transpose -3"
        " --seed ma --pitch tones --width 60 --exact --grid 16 --voices 4 --literal --soundfont s.sf2 --tonic F#"
        " --include-dir x --include-dir y --parts 1 --bars 1 --to-key D --split-parts -o b.toy"
        " --verses all --for-instrument viola --concert-pitch --tab bass --speed 0.5 --emphasize each --count-in"
        " --verify"
    )
    given = jobs[0].options
    assert [
        field.name for field in fields(Options) if getattr(given, field.name) == getattr(Options(), field.name)
    ] == ["fold", "target", "declared"]  # --fold excludes --unfold
    assert (given.limits, given.transpose) == (Limits(unfolded_bars=9, notes=1000), -3)
    assert (given.include_dirs, given.soundfont) == ((Path("x"), Path("y")), Path("s.sf2"))


@pytest.mark.parametrize(
    "arguments",
    ["odd.toy", "-q odd.toy --to toy", "--from toy --strict odd.toy", "-t midi odd.toy -t toy --output - --quiet"],
)
def test_the_shortcut_past_typer_does_what_typer_does(run, monkeypatch, arguments):
    quick = run(arguments)
    monkeypatch.setattr(main, "convert_plainly", lambda words: None)
    assert run(arguments) == quick


@pytest.mark.parametrize("arguments", [". -t toy -o out -j1 -q", ". -o out/ --jobs 1 --strict -f toy -ttoy"])
def test_the_shortcut_runs_a_batch_as_typer_does(run, monkeypatch, arguments):
    def outcome():
        ran, made = run(arguments), tree("out")
        shutil.rmtree("out")
        return ran.status, re.sub(r"[\d.]+ s\n", "", ran.err), made

    quick = outcome()
    monkeypatch.setattr(main, "convert_plainly", lambda words: None)
    assert outcome() == quick and "a.toy" in quick[2]


def test_a_subcommand_is_the_first_word_that_is_no_option(run):
    assert run("-q --limit bars=9 check odd.toy --strict").status == 1
    assert run("-t toy -o check a.toy").status == 0
    assert run("-f toy -t toy ./check").out == run("-f toy -t toy -- check").out == "60 62 64 65\n"


def test_check(run):
    assert run("check a.toy").out == "a.toy: ok (toy, 4 notes)\n"
    ran = run("check a.toy odd.toy -j 1")
    assert (ran.status, ran.out) == (0, "a.toy: ok (toy, 4 notes)\nodd.toy: readable, with faults (toy, 1 note)\n")
    before = tree(".")
    ran = run("check .")
    assert ran.status == 1 and "bad.toy: error" in ran.err and "odd.toy: warning" in ran.err
    assert tree(".") == before


def test_formats_version_and_help(run):
    listed = [line.split()[:4] for line in run("formats").out.splitlines()]
    assert ["wav", "-", "yes", ".wav"] in listed and ["toy", "yes", "yes", ".toy"] in listed
    assert run("--version").out == f"cnconvert {cnconvert.__version__}\n"
    shown = run("--help").out
    assert all(word in shown for word in ("Examples", "formats", "check", "diff", "roundtrip"))
    assert all("Examples" in run(f"{name} --help").out for name in ("check", "diff", "roundtrip"))
