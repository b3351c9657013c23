"""Runs every --help, every format and the main commands of the installed package, in the current folder."""

import io
import shutil
import sys
from contextlib import redirect_stderr, redirect_stdout
from importlib import resources
from pathlib import Path

import cnconvert
from cnconvert.cli import SUBCOMMANDS
from cnconvert.cli.main import main


def run(command: str, status: int = 0, shows: str = "") -> None:
    shown = io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True)
    with redirect_stdout(shown), redirect_stderr(shown):
        ended = main(command.split())
    shown.seek(0)
    text = shown.read()
    if ended != status or shows not in text or "[internal]" in text:
        sys.exit(f"cnconvert {command}: expected status {status} and {shows!r}, got status {ended} and:\n{text}")


def commands() -> None:
    for command in ("", *SUBCOMMANDS):
        run(f"{command} --help", shows="Usage")
    run("--version", shows=cnconvert.__version__)
    run("--no-such-flag", status=2)
    run("formats", shows="musicxml")
    run("in/song.musicxml --width 80 --exact --transpose -2", shows="Lantern Song")
    run("in/song.musicxml -o song.cn")
    run("-q check song.cn")
    run("diff song.cn in/song.musicxml")
    run("diff song.cn tune.abc", status=1)
    run("info in song.cn --duplicates", shows="song.cn")
    run("table in -o notes.parquet")
    run("roundtrip in --via counternote")
    run("in -t midi -o out -j 2 --include *.musicxml --report report.jsonl")


def formats() -> None:
    run("tune.abc", shows="Scale")
    for format in cnconvert.formats():
        if format.writable:
            output = f"{format.name}{format.extensions[0]}"
            run(f"in/song.musicxml -t {format.name} -o {output}")
            if format.readable:
                run(f"{output} -f {format.name} -t musicxml", shows="<pitch>")
    if "<svg" not in Path("html.html").read_text("utf-8"):
        sys.exit("The page has no staff notation")


def bridges() -> None:
    score = cnconvert.read("song.cn")
    for back in (
        cnconvert.from_music21(cnconvert.to_music21(score)),
        cnconvert.from_pretty_midi(cnconvert.to_pretty_midi(score)),
    ):
        if "<pitch>" not in cnconvert.write(back, format="musicxml"):
            sys.exit("A bridge lost the notes")


def cluster() -> None:
    from distributed import LocalCluster

    with LocalCluster(n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0") as local:
        run(f"in -t counternote -o remote --scheduler {local.scheduler_address}")
    if Path("remote/song.cn").read_bytes() != Path("song.cn").read_bytes():
        sys.exit("The cluster wrote other bytes")


if __name__ == "__main__":
    Path("in").mkdir()
    shutil.copy(str(resources.files("cnconvert.corpora.samples") / "lantern.musicxml"), "in/song.musicxml")
    Path("tune.abc").write_text("X:1\nT:Scale\nM:4/4\nL:1/4\nK:C\nCDEF|GABc|\n")
    for step in (commands, formats, bridges, cluster):
        step()
        print(f"{step.__name__}: ok", flush=True)
