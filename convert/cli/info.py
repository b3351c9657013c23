"""`cnconvert info`"""

import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Annotated

import typer

from cnconvert.cli import flags, streams
from cnconvert.cli.batch import needs_attention, progress, selection_of, workers_of
from cnconvert.cli.single import convert_one
from cnconvert.cli.tables import table
from cnconvert.corpora.batch.report import to_line
from cnconvert.corpora.batch.run import each_in_order
from cnconvert.job import FileResult, Job, Status, attempt
from cnconvert.registry import readable_format
from cnconvert.tables.info import Info, PartInfo

_HEADS = ("File", "Title", "Composer", "Key", "Meter", "Tempo", "Bars", "Notes", "Time", "Words", "Parts")
_ALIGN = "<<<<<>>>><<"
_WIDEST_TEXT = 32


@flags.taking(flags.reading, flags.batch)
def command(
    context: typer.Context,
    inputs: flags.Inputs,
    source_format: flags.From = None,
    as_json: Annotated[bool, flags.flag("--json", "Print a line of JSON for each file, or group of copies.")] = False,
    duplicates: Annotated[
        bool, flags.flag("--duplicates", "List only the groups of files with the same notes.")
    ] = False,
    quiet: flags.Quiet = False,
) -> None:
    """Say what files are: title, parts, key, meter, length and a fingerprint of the notes.

    \b
    Examples:
      cnconvert info song.mxl
      cnconvert info scores/ --json > catalogue.jsonl
      cnconvert info scores/ --duplicates
    """
    several = flags.is_batch(context, inputs)
    with flags.usage(context):
        reader = readable_format(source_format) if source_format else None
        job = Job(reader, None, flags.options_of(context), describes=True)
        if several and streams.STANDARD in inputs:
            raise ValueError("standard input is described alone")
    rows: list[tuple[str, ...]] = []
    copies: dict[str, list[str]] = {}
    failed = False
    with (
        _results(context, inputs, job, several) as (results, total),
        progress(quiet or as_json or not several) as advance,
    ):
        for result in results:
            advance(total)
            failed |= result.status is Status.FAILED
            _show_faults(result, inputs, quiet, several)
            if duplicates:
                if result.info and result.info.fingerprint:
                    copies.setdefault(result.info.fingerprint, []).append(result.input)
            elif as_json:
                if result.status is not Status.SKIPPED:
                    streams.emit(to_line(result))
            elif result.info and several:
                rows.append(_row(result, result.info))
            elif result.info:
                streams.emit(table(sys.stdout, ("", ""), _facts(result, result.info)) + "\n")
    if rows:
        streams.emit(table(None, _HEADS, rows, _ALIGN) + "\n")
    if duplicates:
        _show_copies({key: names for key, names in copies.items() if len(names) > 1}, as_json, quiet)
    raise typer.Exit(int(failed))


@contextmanager
def _results(
    context: typer.Context, inputs: list[str], job: Job, several: bool
) -> Iterator[tuple[Iterator[FileResult], int]]:
    if not several:
        yield iter([convert_one(inputs[0], None, job, context.params["timeout"])]), 1
        return
    selection, workers = selection_of(context.params, inputs), workers_of(context.params)
    with each_in_order(selection, partial(attempt, job=job), job.options, workers) as (results, total):
        yield (result for result, _ in results), total


def _show_faults(result: FileResult, inputs: list[str], quiet: bool, several: bool) -> None:
    """Of a folder, only what is missing from the list."""
    if result.status is Status.SKIPPED and result.input not in inputs:
        streams.show(filter(needs_attention, result.diagnostics), quiet)
    else:
        streams.show(result.diagnostics, quiet or (several and result.status is not Status.SKIPPED))


def _facts(result: FileResult, info: Info) -> list[tuple[str, str]]:
    parts = [("Parts" if number == 0 else "", _part_text(part)) for number, part in enumerate(info.parts)]
    facts = [
        ("File", f"{_file_name(result.input)} ({result.format})"),
        ("Title", info.title),
        ("Composer", info.composer),
        ("Movements", f"{info.movements:,}" if info.movements > 1 else None),
        *parts,
        ("Key", info.key),
        ("Meter", info.meter),
        ("Tempo", f"{info.tempo:g} quarter notes a minute" if info.tempo else None),
        ("Bars", f"{info.bars:,}"),
        ("Notes", f"{result.notes:,}"),
        ("Playing time", _clock(info.playing_time)),
        ("Words", "yes" if info.has_words else "no"),
        ("Fingerprint", info.fingerprint),
    ]
    return [(name, value) for name, value in facts if value]


def _row(result: FileResult, info: Info) -> tuple[str, ...]:
    return (
        _file_name(result.input),
        _shortened(info.title or ""),
        _shortened(info.composer or ""),
        info.key or "",
        info.meter or "",
        f"{info.tempo:.0f}" if info.tempo else "",
        f"{info.bars:,}",
        f"{result.notes:,}",
        _clock(info.playing_time),
        "yes" if info.has_words else "no",
        ", ".join(map(_part_text, info.parts)),
    )


def _show_copies(groups: dict[str, list[str]], as_json: bool, quiet: bool) -> None:
    for fingerprint, names in groups.items():
        if as_json:
            streams.emit(json.dumps({"fingerprint": fingerprint, "files": names}) + "\n")
        else:
            streams.emit(fingerprint + "\n" + "".join(f"  {_file_name(name)}\n" for name in names))
    if not groups and not quiet:
        streams.say("No two files have the same notes.")


def _part_text(part: PartInfo) -> str:
    return f"{part.name} {part.lowest}–{part.highest}" if part.lowest else part.name


def _file_name(path: str) -> str:
    return streams.printable(os.fsencode(path).decode(errors="replace"))


def _shortened(text: str) -> str:
    return text if len(text) <= _WIDEST_TEXT else text[: _WIDEST_TEXT - 1] + "…"


def _clock(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes}:{rest:02}"
