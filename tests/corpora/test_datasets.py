"""`cnconvert info` and `cnconvert table`."""

import csv
import json
import re
import shutil
import sys
from pathlib import Path

import pytest

import cnconvert
from tests.corpora.harness import make, rows
from tests.support import ROOT

TUNE = 'X:1\nT:Air\nC:Ann\nM:3/4\nL:1/4\nQ:1/4=90\nK:Am\n|:"Am"A c e|"E7"^G2 E|A3:|\nw:la la la la la la\n'
LANTERN = ROOT / "corpora/samples/lantern.musicxml"


def described(run, arguments):
    return [json.loads(line) for line in run(f"info --json {arguments}").out.splitlines()]


def test_info_says_what_a_file_is(run):
    make(".", {"air.abc": TUNE})
    (row,) = described(run, "air.abc")
    assert row | {"fingerprint": None, "seconds": 0} == {
        "version": 1,
        "input": "air.abc",
        "status": "ok",
        "format": "abc",
        "outputs": [],
        "notes": 6,
        "title": "Air",
        "composer": "Ann",
        "movements": 1,
        "parts": [{"name": "Part 1", "lowest": "E4", "highest": "E5"}],
        "key": "A minor",
        "meter": "3/4",
        "tempo": 90,
        "bars": 3,
        "playing_time": 12,
        "has_words": True,
        "fingerprint": None,
        "seconds": 0,
        "diagnostics": [],
    }
    assert re.search(r"Key +A minor\n.*Playing time +0:12\n", run("info air.abc").out, re.DOTALL)


def test_copies_in_other_formats_and_keys_are_found(run):
    others = {"pitch.abc": TUNE.replace("A c e", "A c f"), "rhythm.abc": TUNE.replace("^G2 E", "^G E2")}
    make("in", {"air.abc": TUNE, "broken.musicxml": "<", "notes.txt": "hello", **others})
    copies = ["in/air.abc", "in/copy.cn", "in/copy.krn", "in/copy.mid", "in/copy.mxl"]
    for semitones, name in enumerate(copies[1:]):
        cnconvert.convert(TUNE, name, transpose=semitones)
    ran = run("info in --duplicates -j1")
    assert (ran.status, ran.out.split()[1:]) == (1, copies) and "broken.musicxml" in ran.err
    listed = run("info in -j1").out.splitlines()
    assert [line.split()[0] for line in listed] == ["File", *copies, "in/pitch.abc", "in/rhythm.abc"]


def test_a_report_has_the_same_fields_even_for_a_file_that_is_not_converted_again(run):
    make("in", {"air.abc": TUNE})
    (expected,) = described(run, "in/air.abc")
    run("in -o out -j1")
    run("in -o out -j1 --resume --report again.jsonl")
    (row,) = map(json.loads, Path("again.jsonl").read_text().splitlines())
    assert row["status"] == "unchanged"
    assert all(row[name] == expected[name] for name in ("title", "parts", "key", "playing_time", "fingerprint"))


def test_a_table_is_in_order_and_a_failed_file_costs_only_its_rows(run):
    make("in", {f"{number:02}.toy": f"{40 + number} 60" for number in range(40)})
    make("in", {"07.toy": "die", "08.toy": "what"})
    assert run("table in -o notes.csv -j2 --report report.jsonl").status == 1
    table = [(row["file"], int(row["pitch"])) for row in csv.DictReader(Path("notes.csv").read_text().splitlines())]
    good = [number for number in range(40) if number not in (7, 8)]
    assert table == [(f"in/{number:02}.toy", pitch) for number in good for pitch in (40 + number, 60)]
    assert len(rows("report.jsonl")) == 40


def test_a_table_is_no_input_of_the_next_run_and_needs_a_known_extension(run):
    make("in", {"air.abc": TUNE})
    first = run("table in -o in/notes.csv -j1").err, Path("in/notes.csv").read_text()
    assert run("table in -o in/notes.csv -j1").err[:8] == first[0][:8] == "1 file, "
    assert Path("in/notes.csv").read_text() == first[1]
    assert run("table in -o in/air.abc").status == 2 and Path("in/air.abc").read_text() == TUNE


def test_parquet_without_pyarrow_says_what_to_install(run, monkeypatch):
    make("in", {"air.abc": TUNE})
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    ran = run("table in -o notes.parquet")
    assert ran.status == 1 and ".[parquet]" in ran.err and not Path("notes.parquet").exists()


def test_the_manuals_recipes(run):
    for module in ("pyarrow", "pandas", "duckdb", "miditok"):
        pytest.importorskip(module)
    Path("corpora/samples").mkdir(parents=True)
    shutil.copy(LANTERN, "corpora/samples")
    assert run("table corpora -o notes.parquet -j1").status == 0
    names = {}
    for recipe in re.findall(r"```python\n(.*?)```", (ROOT / "docs/guides/datasets.md").read_text("utf-8"), re.S):
        exec(recipe, names)
    array, played = cnconvert.note_array(LANTERN), cnconvert.note_array(LANTERN, unfold=True)
    assert names["notes"].drop(columns="file").values.tolist() == list(map(list, array.tolist()))
    assert names["degrees"].sum() == pytest.approx(array["length"].sum())
    assert [row[1:] for row in names["ranges"]] == [("Piano", 33, 76), ("Voice", 69, 78)]
    assert set(names["roll"].any(axis=1).nonzero()[0]) == set(array["pitch"])
    assert sum(token.startswith("Pitch_") for token in names["tokens"]) == len(played)
