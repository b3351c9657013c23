"""What a batch leaves in its folder over several runs, and awkward names."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from cnconvert import processes
from cnconvert.cli.words import expanded
from tests.corpora.harness import make, needs_linux, rows, tree


def test_converting_in_place_to_two_formats_settles(run):
    make("in", {"a.toy": "60 62"})
    for arguments in ("-t midi", "-t counternote", "-t midi --resume", "-t counternote --resume"):
        assert run(f"in -o in -j 1 {arguments}").status == 0
    assert sorted(tree("in")) == ["a.cn", "a.mid", "a.toy"]


def test_an_earlier_output_is_an_input_where_its_source_is_none(run):
    make("in", {"a.toy": "60 62"})
    run("in -t tnote -o out")
    run("out -t toy -o out")
    assert tree("out")["a.toy"] == b"60 62\n"


def test_an_output_goes_when_a_clash_renames_it_unless_it_was_edited(run):
    make("in", {"a.toy": "60", "b.toy": "62"})
    run("in -f toy -t toy -o out -j 1")
    make(".", {"in/a.cn": "64", "in/b.cn": "65", "out/b.toy": "mine"})
    run("in -f toy -t toy -o out -j 1 --resume --report r.jsonl")
    assert sorted(tree("out")) == ["a.cn.toy", "a.toy.toy", "b.cn.toy", "b.toy", "b.toy.toy"]
    assert [found["code"] for found in rows("r.jsonl")["in/a.toy"]["diagnostics"]] == ["stale-output"]


def test_surplus_pages_go_but_a_whole_score_stays_beside_its_parts(run):
    make("in", {"a.toy": "60 62 64"})
    run("in -t pages -o out")
    make("in", {"a.toy": "60 62"})
    run("in -t pages -o out")
    run("in -t pages -o out --split-parts")
    assert sorted(tree("out")) == ["a-1.pages", "a-2.pages", "a-Melody-1.pages", "a-Melody-2.pages"]


@pytest.mark.parametrize("command", ["in -t toy -o out", "check in"])
def test_music_that_cannot_be_read_is_named_with_the_reason(run, command):
    make("in", {"a.toy": "60", "b.sib": "\x0fSIBELIUS", "c.png": "picture", "notes.txt": "to do"})
    said = run(command).err
    assert "in/b.sib: note: this is a notation program's own file" in said and "in/c.png: note: this is a pic" in said
    assert "notes.txt" not in said and ["not-music", "1"] in [line.split()[:2] for line in said.splitlines()]


@needs_linux
def test_awkward_outputs(run):
    make(".", {"a.toy": "60"})
    os.symlink("loop.toy", "loop.toy")
    ran = run("a.toy -o loop.toy")
    assert ran.status == 1 and "symbolic links [cannot-write]" in ran.err
    assert run(f"a.toy -o {'🎵' * 60}.toy").status == 0 and Path(f"{'🎵' * 60}.toy").read_text() == "60\n"


def test_a_mistyped_command_is_not_taken_for_a_file(run):
    make(".", {"a.toy": "60"})
    ran = run("chek a.toy")
    assert ran.status == 2 and "did you mean `cnconvert check`" in ran.err
    make(".", {"chek": "62"})
    assert run("chek -f toy -t toy").out == "62\n"


def test_windows_gets_its_wildcards_expanded_and_its_workers_a_group_of_their_own(run, monkeypatch):
    make(".", {"b [live].mid": "", "a.mid": "", "c.cn": ""})
    with monkeypatch.context() as windows:
        windows.setattr(sys, "platform", "win32")
        windows.setattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 512, raising=False)
        windows.setattr(subprocess, "Popen", lambda command, **how: how)
        found, how = expanded(["*.mid", "b [live].*", "*.xml"]), processes.start_child("a", "b", detached=True)
    assert found == ["a.mid", "b [live].mid", "b [live].mid", "*.xml"]
    assert how["creationflags"] == 512 and "start_new_session" not in how
