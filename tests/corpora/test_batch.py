import os
import signal
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from cnconvert import corpora
from cnconvert.corpora.batch import state
from cnconvert.corpora.batch.plan import Destination, planned
from cnconvert.corpora.batch.selection import Selection
from cnconvert.files import TEMPORARY_SUFFIX
from tests.corpora.harness import is_gone, make, marked, needs_linux, rows, start, statuses, tree, wait_for


def test_mirrors_a_tree_and_skips_what_is_not_music(run):
    junk = {"notes.txt": "to do", "scan.pdf": "%PDF-1.4", "meta.xml": "<a><b/></a>", "x.json": "{}", "._a.toy": "?"}
    make("in", {"a.toy": "60 62 warn", "deep/er/b.TOY": "64 print warn warn", ".git/c.toy": "1", **junk})
    ran = run("in -t toy -o out --report report.jsonl")
    assert ran.status == 0
    assert tree("out") == {"a.toy": b"60 62\n", "deep/er/b.toy": b"64\n"}
    assert sorted(statuses("report.jsonl").values()) == ["ok"] * 2 + ["skipped"] * 6
    row = rows("report.jsonl")["in/a.toy"]
    assert (row["version"], row["notes"], row["format"], row["outputs"]) == (1, 2, "toy", ["out/a.toy"])
    assert row["seconds"] > 0 and row["diagnostics"][0]["code"] == "odd-word"
    table = [line.split()[:3] for line in ran.err.splitlines()]
    assert ["converted", "2"] in table and ["skipped", "6"] in table and ["odd-word", "2", "3"] in table


@needs_linux
def test_a_bad_file_costs_only_itself(run):
    bad = {"b.toy": "what", "c.toy": "die", "d.toy": "hang", "e.toy": "raise", "f.mid": "%PDF-1.4"}
    make("in", {"a.toy": "60", **bad, "z.toy": "62"})
    ran = run("in missing.mid -t toy -o out --timeout 3 -j 1 --report r.jsonl")
    assert ran.status == 1
    assert sorted(tree("out")) == ["in/a.toy", "in/z.toy"]
    codes = {name: row["diagnostics"][-1]["code"] for name, row in rows("r.jsonl").items() if row["status"] == "failed"}
    assert codes == {
        "in/b.toy": "syntax",
        "in/c.toy": "worker-died",
        "in/d.toy": "timeout",
        "in/e.toy": "internal",
        "in/f.mid": "foreign-format",
        "missing.mid": "cannot-read",
    }
    assert all(f"{name}: error: " in ran.err for name in codes)


@pytest.mark.parametrize(
    ("globs", "expected"),
    [
        ("--include a*", ["a.toy", "x/a2.toy"]),
        ("--include x/*.toy --exclude y", ["x/a2.toy"]),
        ("--include **/B.TOY --include c.*", ["b.toy", "x/y/c.toy"]),
        ("--exclude x/", ["a.toy", "b.toy"]),
    ],
)
def test_globs(run, globs, expected):
    make("in", dict.fromkeys(["a.toy", "b.toy", "x/a2.toy", "x/y/c.toy"], "60"))
    assert run(f"in -t toy -o out {globs}").status == 0
    assert sorted(tree("out")) == expected


def test_inputs_that_want_one_name_all_survive(run):
    Path("Case").touch()
    if Path("case").exists():
        pytest.skip("needs a file system that tells case")
    names = ["a.toy", "a.tnote", "a.tnote.toy", "b.toy", "B.toy", "c.toy", "d.toy", "d.pages/e.toy"]
    make("in", {name: str(60 + index) for index, name in enumerate(names)} | {"c.txt": "not music"})
    assert run("in -f toy -t pages -o out").status == 0
    assert tree("out") == {
        "a.toy.pages": b"60",
        "a.tnote~2.pages": b"61",
        "a.tnote.pages": b"62",
        "b.toy~2.pages": b"63",
        "B.toy.pages": b"64",
        "c.pages": b"65",
        "d.toy.pages": b"66",
        "d.pages/e.pages": b"67",
    }


def test_files_of_one_name_from_two_folders(run):
    make(".", {"x/a.toy": "60", "y/a.toy": "62"})
    assert run("x/a.toy y/a.toy ./x/a.toy -t toy -o out").status == 0
    assert tree("out") == {"a.toy.toy": b"60\n", "a.toy~2.toy": b"62\n"}


def test_pages_do_not_replace_another_input_s_output(run):
    make("in", dict.fromkeys(["a.toy", "a-1.toy", "b.toy", "b-side.toy"], "60"))
    with planned(Selection("in").walk(), Destination(Path("out"), ".svg", True, lambda path: False)) as plan:
        assert [plan.claim_output(found).name for found in plan] == ["a-1.svg", "a.toy.svg", "b-side.svg", "b.svg"]


@pytest.mark.parametrize("output", ["in/out", "in"])
def test_output_inside_the_input_replaces_no_input_and_is_not_converted_again(run, output):
    make("in", {"a.toy": "60", "b.toy": "62"})
    inputs = tree("in")
    run(f"in -t toy -o {output} --transpose 1 --report in/report.jsonl")
    first = tree("in")
    assert run(f"in -t toy -o {output} --transpose 1 --report in/report.jsonl").status == 0
    earlier = dict.fromkeys(["in/a.toy.toy", "in/b.toy.toy"], "skipped") if output == "in" else {}
    assert statuses("in/report.jsonl") == {"in/a.toy": "ok", "in/b.toy": "ok", **earlier}
    assert tree("in").keys() == first.keys() and len(first) == 5
    assert inputs.items() <= tree("in").items()


@needs_linux
def test_links_pipes_and_odd_names(run):
    odd = os.fsdecode(b"caf\xe9 \n.toy")
    make("in", {"a.toy": "60", odd: "62"})
    os.symlink("..", "in/loop")
    os.symlink("a.toy", "in/link.toy")
    os.symlink("self.toy", "in/self.toy")
    os.mkfifo("in/pipe.toy")
    assert run("in -t toy -o out --report r.jsonl").status == 1
    assert statuses("r.jsonl") == {
        "in/a.toy": "ok",
        f"in/{odd}": "ok",
        "in/link.toy": "ok",
        "in/loop": "skipped",
        "in/pipe.toy": "skipped",
        "in/self.toy": "failed",
    }


def test_resume_redoes_only_what_changed(run, monkeypatch):
    def redone(more=""):
        assert run(f"in -t toy -o out --resume --report r.jsonl {more}").status == 0
        return sorted(name[3] for name, status in statuses("r.jsonl").items() if status == "ok")

    make("in", {"a.toy": "60 warn", "b.toy": "62", "c.toy": "64", "d.toy": "65"})
    run("in -t toy -o out")
    assert redone() == []
    row = rows("r.jsonl")["in/a.toy"]
    assert (row["status"], row["notes"], row["diagnostics"][0]["code"]) == ("unchanged", 1, "odd-word")
    make(".", {"in/b.toy": "63", "out/c.toy": "6"})
    Path("out/d.toy").unlink()
    assert redone() == ["b", "c", "d"]
    assert redone("--transpose 2") == ["a", "b", "c", "d"]
    assert tree("out")["b.toy"] == b"65\n"
    assert redone("--transpose 2 -j 1 --timeout 99") == []
    monkeypatch.setattr(state, "__version__", "99")
    assert len(redone("--transpose 2")) == 4


@pytest.mark.parametrize("damage", ["bytes", "version"])
def test_resume_starts_afresh_from_a_state_that_it_cannot_read(run, damage):
    make("in", {"a.toy": "60"})
    run("in -t toy -o out")
    if damage == "bytes":
        make("out", {".cnconvert-state": "not a database" * 99})
    else:
        with closing(sqlite3.connect("out/.cnconvert-state")) as database:
            database.execute("PRAGMA user_version = 99")
    for expected in ("ok", "unchanged"):
        run("in -t toy -o out --resume --report r.jsonl")
        assert statuses("r.jsonl") == {"in/a.toy": expected}


def test_resume_notices_a_changed_import(run):
    score = 'tenuto {\n import "x.inc"\n def v "V"\n measure 1 { v: $Tune | }\n}\n'
    make(".", {"in/a.ten": score, "in/x.inc": "macro Tune = { c4:1 }\n"})
    run("in --include *.ten -t toy -o out")
    assert tree("out") == {"a.toy": b"60\n"}
    make("in", {"x.inc": "macro Tune = { d4:1 }\n"})
    run("in --include *.ten -t toy -o out --resume")
    assert tree("out") == {"a.toy": b"62\n"}


@needs_linux
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_a_stopped_run_leaves_no_worker_and_resumes(run, name):
    number = getattr(signal, name)
    make("in", {"a.toy": "60", "b.toy": "mark=busy hang", "c.toy": "64"})
    with start("in -t toy -o out -j 1 --report r.jsonl") as process:
        try:
            worker, _ = marked("busy")
            wait_for(lambda: Path("r.jsonl").read_text())
            process.send_signal(number)
            errors = process.communicate(timeout=60)[1]
        finally:
            process.kill()
    assert process.returncode == (-number if name == "SIGKILL" else 128 + number)
    assert b"Traceback" not in errors
    wait_for(lambda: is_gone(worker))
    assert tree("out") == {"a.toy": b"60\n"}
    make(".", {"in/b.toy": "62", f"out/.b.toy.{process.pid}.7f{TEMPORARY_SUFFIX}": "6"})
    assert run("in -t toy -o out --resume --report r.jsonl").status == 0
    assert statuses("r.jsonl") == {"in/a.toy": "unchanged", "in/b.toy": "ok", "in/c.toy": "ok"}
    assert tree("out") == {"a.toy": b"60\n", "b.toy": b"62\n", "c.toy": b"64\n"}


@needs_linux
@pytest.mark.parametrize(("fault", "code"), [("die", "worker-died"), ("hang", "timeout")])
def test_the_first_worker_is_a_copy_of_the_command_and_is_replaced_like_any_other(run, fault, code):
    make("in", {"a.toy": "print 60 mark=first await=go", "b.toy": fault, "c.toy": "64"})
    with start("in -t toy -o out -j 1 --timeout 2 --report r.jsonl") as process:
        worker, _ = marked("first")
        commands = {Path(f"/proc/{own}/cmdline").read_bytes() for own in (worker, process.pid)}
        Path("go").touch()
        printed = process.communicate(timeout=60)[0]
    assert (len(commands), printed, process.returncode) == (1, b"", 1)
    assert tree("out") == {"a.toy": b"60\n", "c.toy": b"64\n"}
    assert rows("r.jsonl")["in/b.toy"]["diagnostics"][0]["code"] == code


def test_a_folder_that_cannot_be_made_stops_the_run_at_once(run):
    make(".", {"in/a.toy": "60", "file": ""})
    ran = run("in -t toy -o file/out")
    assert ran.status == 1 and ran.err.count("\n") == 1 and "[cannot-write]" in ran.err


def test_the_library_runs_a_batch(run):
    make("in", {"a.toy": "60 62", "b.toy": "what"})
    seen = []
    summary = corpora.convert_batch("in", "out", to="toy", transpose=-1, jobs=1, on_result=seen.append)
    assert [result.status for result in seen] == [corpora.Status.OK, corpora.Status.FAILED]
    assert (summary.notes, summary.failures["syntax"].files) == (2, 1)
    assert tree("out") == {"a.toy": b"59 61\n"}


def test_every_public_name_loads():
    assert [getattr(corpora, name).__name__ for name in corpora.__all__] == corpora.__all__
