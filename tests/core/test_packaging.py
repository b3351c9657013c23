import ast
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from tests.support import ROOT

FOLDERS = {
    "convert": "cnconvert",
    "readers": "cnconvert/readers",
    "writers": "cnconvert/writers",
    "corpora": "cnconvert/corpora",
}
PLUGIN = """
from cnconvert.model import Bar, Event, Movement, Note, Part, Score, Voice

def read(source, options, log):
    events = [Event(tick, 1, [Note(int(word))]) for tick, word in enumerate(source.text(log).split())]
    return Score([Movement(1, [Bar(0, len(events), 1)], [Part(voices=[Voice(events)])])])

def write(score, options, log):
    events = score.movements[0].parts[0].voices[0].events
    return " ".join(str(event.notes[0].pitch) for event in events)
"""
PLUGIN_PROJECT = """
[project]
name = "keys-format"
version = "1"
entry-points."cnconvert.readers".keys = "keys_format:read"
entry-points."cnconvert.writers".keys = "keys_format:write"
"""


def pip(*arguments):
    offline = ("--quiet", "--no-deps", "--no-build-isolation", "--no-index")
    subprocess.run([sys.executable, "-m", "pip", *map(str, arguments), *offline], check=True, capture_output=True)


def run(site, folder, *arguments):
    environment = {**os.environ, "PYTHONPATH": str(site)}
    done = subprocess.run([sys.executable, *arguments], cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def sources():
    for folder, installed in FOLDERS.items():
        for path in (ROOT / folder).rglob("*"):
            if path.is_file() and "__pycache__" not in path.parts:
                yield path, f"{installed}/{path.relative_to(ROOT / folder).as_posix()}"


def test_the_wheel_holds_every_file_and_works_outside_the_checkout(tmp_path):
    project, site = tmp_path / "project", tmp_path / "site"
    for folder in FOLDERS:
        shutil.copytree(ROOT / folder, project / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, project)
    pip("wheel", project, "--wheel-dir", tmp_path)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert {name for name in wheel.namelist() if ".dist-info" not in name} == {name for _, name in sources()}
        assert any(name.endswith(".dist-info/licenses/LICENSE") for name in wheel.namelist())
        wheel.extractall(site)
    assert Path(run(site, tmp_path, "-c", "import cnconvert.readers as r; print(r.__file__)")).is_relative_to(site)
    assert "Lantern Song" in run(site, tmp_path, "-m", "cnconvert", site / "cnconvert/corpora/samples/lantern.musicxml")


def test_the_layout_for_editors_follows_files_that_come_and_go(tmp_path):
    project, package = tmp_path / "a project", tmp_path / "layout" / "cnconvert"
    for folder in (*FOLDERS, ".ci"):
        (project / folder).mkdir(parents=True)
    command = [shutil.copy(ROOT / ".ci/layout", project / ".ci"), package.parent]
    (project / "convert/old.py").touch()
    subprocess.run(command, check=True)
    (project / "convert/old.py").rename(project / "convert/new.py")
    subprocess.run(command, check=True)
    expected = {name: project / name for name in ("readers", "writers", "corpora")}
    assert {link.name: link.resolve() for link in package.iterdir()} == expected | {
        "new.py": project / "convert/new.py"
    }


def test_a_format_installed_from_outside_is_found(tmp_path):
    project, site = tmp_path / "plugin", tmp_path / "site"
    project.mkdir()
    (project / "keys_format.py").write_text(PLUGIN)
    (project / "pyproject.toml").write_text(PLUGIN_PROJECT)
    pip("install", project, "--target", site)
    (tmp_path / "tune.keys").write_text("60 62 64")
    assert "keys" in run(site, tmp_path, "-m", "cnconvert", "formats")
    run(site, tmp_path, "-m", "cnconvert", "tune.keys", "-o", "tune.cn")
    assert run(site, tmp_path, "-m", "cnconvert", "tune.cn", "-t", "keys", "--transpose", "1").split() == [
        "61",
        "63",
        "65",
    ]


# From the ground up. No module imports one from a higher floor.
FLOORS = [
    "model",
    "diagnostics key_names legacy_encodings limits options processes source version",
    "harmony",
    "notations",
    "registry",
    "analysis",
    "losses",
    "transforms",
    "compare performance",
    "tables transcription",
    "readers writers",
    "",  # the API, and every other module
    "corpora",
    "cli __main__",
]


def layer(module):
    package = module.partition(".")[2].partition(".")[0]
    return next((rank for rank, names in enumerate(FLOORS) if package in names.split()), FLOORS.index(""))


def imports():
    for path, installed in sources():
        if path.suffix == ".py":
            own = installed.removesuffix(".py").removesuffix("/__init__").replace("/", ".")
            for node in ast.walk(ast.parse(path.read_text("utf-8"))):
                if isinstance(node, ast.ImportFrom) and node.module == "cnconvert":
                    yield from ((own, f"cnconvert.{alias.name}") for alias in node.names)
                elif isinstance(node, ast.ImportFrom) and node.module.startswith("cnconvert."):
                    yield own, node.module


@pytest.fixture(scope="module")
def edges():
    return set(imports())


def test_imports_point_one_way(edges):
    assert len(edges) > 100
    assert [(own, other) for own, other in edges if layer(own) < layer(other)] == []


def test_no_reader_imports_a_writer_or_another_format(edges):
    formats = {f"cnconvert.readers.{path.name}" for path in (ROOT / "readers").iterdir() if path.is_dir()}
    formats.remove("cnconvert.readers.builder")
    for own, other in edges:
        if own.startswith("cnconvert.readers."):
            target = ".".join(other.split(".")[:3])
            assert not other.startswith("cnconvert.writers"), own
            assert target not in formats or own.startswith(target), (own, other)
