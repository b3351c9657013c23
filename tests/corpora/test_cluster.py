"""A real scheduler and two worker processes, on loopback."""

import json
import os
import subprocess
import sys
from contextlib import ExitStack
from importlib.util import find_spec
from pathlib import Path

import pytest

from cnconvert.corpora.batch.cluster import run_on_worker
from tests.corpora.harness import is_gone, make, marked, needs_linux, rows, start, tree, wait_for

needs_dask = pytest.mark.skipif(find_spec("distributed") is None, reason="needs the extra `cluster`")
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def cluster(run, tmp_path_factory):
    """The address, the scheduler and the workers. They run in another folder, where no input's path leads anywhere."""
    home = tmp_path_factory.mktemp("cluster")
    with ExitStack() as stack:

        def launch(module, *arguments):
            command = [sys.executable, "-m", f"distributed.cli.{module}", *arguments, *LOOPBACK]
            environment = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(home)}
            process = subprocess.Popen(command, cwd=home, env=environment, stderr=subprocess.DEVNULL)
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        contact = home / "scheduler.json"
        scheduler = launch("dask_scheduler", "--port", "0", "--scheduler-file", contact)
        workers = [launch("dask_worker", "--scheduler-file", contact, "--nthreads", "1", "--no-nanny") for _ in "ab"]
        wait_for(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
        yield json.loads(contact.read_text())["address"], scheduler, workers


@needs_dask
@needs_linux
def test_a_cluster_gives_the_bytes_of_a_local_run_though_a_worker_is_killed(run, cluster, tmp_path):
    address, scheduler, workers = cluster
    make("in", {f"{number:02}.toy": f"{40 + number} 60 62" for number in range(30)})
    make("in", {"15.toy": f"mark={tmp_path}/busy await={tmp_path}/go 60", "20.toy": "die", "21.toy": "what"})
    with start(f"in -t musicxml -o remote --scheduler {address} --report remote.jsonl") as process:
        try:
            child, parent = marked("busy")
            next(worker for worker in workers if worker.pid == parent).kill()
            wait_for(lambda: is_gone(child))
            Path("go").touch()
            errors = process.communicate(timeout=120)[1].decode()
        finally:
            process.kill()
    assert process.returncode == 1 and "Traceback" not in errors
    assert len(Path("busy").read_text().splitlines()) == 2, "the other worker took the file over"
    assert run("in -t musicxml -o local --report local.jsonl").status == 1
    assert len(tree("local")) == 28 and tree("remote") == tree("local")
    remote, local = (
        {name: row["diagnostics"] for name, row in rows(f"{side}.jsonl").items()} for side in ("remote", "local")
    )
    assert remote == local
    assert run(f"table in -o remote.csv --scheduler {address}").status == run("table in -o local.csv").status == 1
    assert (
        Path("remote.csv").read_text() == Path("local.csv").read_text() and "in/29.toy" in Path("local.csv").read_text()
    )

    make("slow", {"a.toy": "hang", "b.toy": "60"})
    ran = run(f"slow -f toy -t toy -o out --scheduler {address} --timeout 2")
    assert ran.status == 1 and "[timeout]" in ran.err and tree("out") == {"b.toy": b"60\n"}

    make("last", {"a.toy": f"mark={tmp_path}/last-busy hang"})
    with start(
        f"last -t toy -o out --scheduler {address}",
        env=os.environ | {"DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "1s"},
    ) as process:
        try:
            marked("last-busy")
            scheduler.kill()
            errors = process.communicate(timeout=120)[1].decode()
        finally:
            process.kill()
    assert process.returncode == 1 and "lost the scheduler" in errors and "Traceback" not in errors


def test_without_dask_the_error_says_how_to_install_it(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    make("in", {"a.toy": "60"})
    ran = run("in -o out --scheduler unused")
    assert ran.status == 1 and "pip install 'dask[distributed]'" in ran.err


def test_a_worker_of_another_version_refuses():
    with pytest.raises(RuntimeError, match="a worker has"):
        run_on_worker(b"", None, "0.0.0")
