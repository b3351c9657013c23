import json
from dataclasses import replace
from pathlib import Path

import pytest

import cnconvert
from cnconvert.corpora import Survival, Trip, assert_roundtrips, roundtrip
from cnconvert.corpora.roundtrips.baselines import regressions
from cnconvert.model import Lyric
from tests.corpora.harness import make
from tests.support import melody


@pytest.fixture
def tunes(run):
    make("in", {"a.toy": "60 62 64 65", "sub/b.toy": "67 69 71 72", "notes.txt": "not music"})


def test_the_figures_and_the_worst_files(run, tunes, monkeypatch):
    monkeypatch.setenv("TOY_LOSES", "71")
    sung = melody([60, 62, 64, 65, 67, 69, 72, 72])
    sung.movements[0].parts[0].voices[0].events[0].lyrics = (Lyric("la"),)
    cnconvert.write(sung, "in/c.musicxml")
    ran = run("roundtrip in --via toy,musicxml")
    table = [line.split() for line in ran.out.splitlines()]
    assert ran.status == 0
    assert table[:3] == [
        ["Kept", "Of", "toy", "musicxml"],
        ["exact", "files", "3", "66.6%", "100%"],
        ["note", "F1", "16", "0.9375", "1.0000"],
    ]
    assert ["lyric", "1", "0%", "100%"] in table
    assert "sub/b.toy 0.7500 bar 1, beat 3, Melody: note changed: B4" in " ".join(table[-1])


def test_a_baseline_fails_when_one_file_gets_worse_though_another_gets_better(run, tunes, monkeypatch):
    monkeypatch.setenv("TOY_LOSES", "71")
    assert run("roundtrip in --via toy --save-baseline in/kept.json").status == 0
    saved = Path("in/kept.json").read_text()
    assert json.loads(saved)["version"] == 1
    assert run(["roundtrip", Path("in").resolve(), "--via", "toy", "--baseline", "in/kept.json"]).status == 0
    monkeypatch.setenv("TOY_LOSES", "60")
    ran = run("roundtrip in --via toy --baseline in/kept.json --save-baseline in/kept.json")
    assert ran.status == 1 and "worse: a.toy via toy: note F1 fell from 1.00000 to 0.75000" in ran.err
    assert "b.toy" not in ran.err and Path("in/kept.json").read_text() == saved


BEFORE = Trip("a", "toy", True, (4, 4, 4), {"slur": (2, 3)})


@pytest.mark.parametrize(
    ("now", "expected"),
    [
        ([BEFORE, Trip("new", "toy", False, (1, 2, 2))], None),
        ([replace(BEFORE, kept={"slur": (3, 3), "lyric": (0, 9)})], None),
        ([replace(BEFORE, kept={"slur": (1, 3)})], "slur: 1 of 3 kept, down from 2 of 3"),
        ([replace(BEFORE, kept={})], "slur: 0 of 0 kept"),
        ([replace(BEFORE, exact=False)], "no longer exact"),
        ([replace(BEFORE, notes=(3, 3, 3))], "3 notes are read from it"),
        ([Trip("a", "toy", error="broken")], "fails: broken"),
        ([], "not in this run"),
    ],
)
def test_what_counts_as_worse(now, expected):
    found = list(regressions({"toy": Survival("toy", now)}, {("toy", "a"): BEFORE}))
    assert [expected in line for line in found] == ([True] if expected else [])


def test_a_check_that_could_not_fail_is_refused(run, tunes):
    run("roundtrip in --via toy --save-baseline kept.json")
    assert "has nothing for this format" in run("roundtrip in --via musicxml --baseline kept.json").err
    assert "[no-music]" in run("roundtrip in --via toy --include *.none").err
    make(".", {"other.json": "[]", "newer.json": '{"format": "roundtrip-baseline", "version": 2}'})
    for name, message in (("other", "not a baseline"), ("newer", "newer cnconvert"), ("missing", "cannot read")):
        ran = run(f"roundtrip in --via toy --baseline {name}.json")
        assert ran.status == 1 and message in ran.err
    assert run("roundtrip in --via wav").status == run("roundtrip in").status == 2


def test_a_broken_file_is_listed_and_the_rest_are_measured(run, tunes):
    make("in", {"bad.toy": "what"})
    ran = run("roundtrip in --via toy --json")
    assert ran.status == 1 and "bad.toy: error: via toy: 'what' is no key [syntax]" in ran.err
    assert [trip["exact"] for trip in json.loads(ran.out)["trips"]] == [True, False, True]


def test_midi_is_held_to_the_play_order(run):
    score = melody([60, 62, 64, 65, 67, 69, 71, 72])
    score.movements[0].bars[0].repeat_times = 2
    cnconvert.write(score, "a.musicxml")
    results = roundtrip("a.musicxml", ["midi", "musicxml"])
    assert [(found.exact, found.trips[0].notes) for found in results.values()] == [(1, (12, 12, 12)), (1, (8, 8, 8))]


def test_the_helper_for_test_suites(tunes, monkeypatch):
    assert assert_roundtrips("in", "toy")["toy"].f1 == 1
    monkeypatch.setenv("TOY_LOSES", "71")
    with pytest.raises(AssertionError, match=r"sub/b\.toy via toy: bar 1, beat 3"):
        assert_roundtrips("in", "toy")
    assert_roundtrips("in", "toy", baseline="kept.json", update=True)
    assert_roundtrips("in", "toy", baseline="kept.json")
    monkeypatch.setenv("TOY_LOSES", "60")
    with pytest.raises(AssertionError, match=r"a\.toy via toy: note F1 fell"):
        assert_roundtrips("in", "toy", baseline="kept.json")
