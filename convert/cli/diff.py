"""`cnconvert diff`"""

import json
from collections import Counter
from dataclasses import asdict
from typing import Annotated

import typer

from cnconvert.cli import flags, streams
from cnconvert.compare.comparison import Comparison
from cnconvert.compare.differences import Difference
from cnconvert.corpora.diffing import (
    Version,
    chosen_differences,
    compare_versions,
    kinds_named,
    note_f1,
    read_version,
)
from cnconvert.job import FileResult, Job, Status, recording
from cnconvert.options import Options
from cnconvert.registry import Format, readable_format

JSON_VERSION = 1


@flags.taking(flags.choosing, flags.reading)
def command(
    context: typer.Context,
    first: Annotated[str, typer.Argument(metavar="A", help="A file, or - for standard input.")],
    second: Annotated[str, typer.Argument(metavar="B", help="Another, in any format.")],
    only: Annotated[
        list[str] | None,
        flags.flag("--only KINDS", "notes, markings, structure, engraving, all, or kinds such as lyrics."),
    ] = None,
    as_json: flags.AsJson = False,
    source_format: Annotated[
        str | None, flags.flag("-f --from FORMAT[,FORMAT]", "The format of both, or of each.")
    ] = None,
    unfold: flags.Unfold = False,
    transpose: Annotated[int, flags.flag("--transpose N", "Move A by N semitones first.")] = 0,
    strict: flags.Strict = False,
    quiet: Annotated[bool, flags.flag("-q --quiet", "Show errors only; the exit status is the answer.")] = False,
) -> None:
    """List the notes and markings that B lacks, adds or changes. Exit 0 if the music is the same, 1 if not.

    \b
    Examples:
      cnconvert diff song.musicxml song.cn
      cnconvert diff score.mxl take.mid --only notes --json
    """
    with flags.usage(context):
        options, kinds = flags.options_of(context), kinds_named(only or ())
        readers = [readable_format(name) if name else None for name in (source_format or "").split(",", 1)]
        if first == second == streams.STANDARD:
            raise ValueError("only one input can be standard input")
    one, other = _read(first, readers[0], options, quiet), _read(second, readers[-1], options, quiet)
    if one is None or other is None:
        raise typer.Exit(1)
    names = [version.format.name for version in (one, other) if version.format]
    streams.show(Job(None, None, options).unused_options(names), quiet)
    comparison, played = compare_versions(one, other, options)
    differences = chosen_differences(comparison, kinds)
    if as_json:
        streams.emit(_json(first, second, comparison, differences, played))
    elif not quiet:
        lines = [*map(str, differences), _verdict(comparison, differences, played, all_kinds=not only)]
        streams.emit("".join(f"{streams.printable(line)}\n" for line in lines))
    raise typer.Exit(int(bool(differences)))


def _read(argument: str, reader: Format | None, options: Options, quiet: bool) -> Version | None:
    result, version = FileResult(streams.input_name(argument)), None
    with recording(result) as log:
        version = read_version(streams.load(argument, options, log), reader, options, log)
    streams.show(result.diagnostics, quiet)
    return None if result.status is Status.FAILED else version


def _verdict(comparison: Comparison, differences: list[Difference], played: bool, all_kinds: bool) -> str:
    order = ", in play order" if played else ""
    agreeing, first, second = comparison.notes
    if not differences:
        return f"The same {'music' if all_kinds else 'in what was compared'} ({streams.counted(first, 'note')}{order})."
    kinds = ", ".join(f"{kind} {count:,}" for kind, count in Counter(found.kind for found in differences).most_common())
    notes = f"Of {first:,} and {second:,} notes{order}, {agreeing:,} agree."
    return f"{streams.counted(len(differences), 'difference')} ({kinds}). {notes}"


def _json(first: str, second: str, comparison: Comparison, differences: list[Difference], played: bool) -> str:
    def row(difference: Difference) -> dict[str, object]:
        there = difference.first or difference.second
        assert there
        sides = {"a": difference.first, "b": difference.second}
        return {"change": difference.change, "kind": difference.kind, "bar": there.bar, "part": there.part} | {
            name: asdict(side) if side else None for name, side in sides.items()
        }

    agreeing, in_first, in_second = comparison.notes
    document = {
        "version": JSON_VERSION,
        "a": first,
        "b": second,
        "same": not differences,
        "play_order": played,
        "notes": {"a": in_first, "b": in_second, "agreeing": agreeing, "f1": note_f1(comparison.notes)},
        "differences": [row(difference) for difference in differences],
    }
    return json.dumps(document, indent=2) + "\n"
