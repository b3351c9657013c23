"""`cnconvert roundtrip`"""

import math
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

import typer

from cnconvert.cli import flags, streams
from cnconvert.cli.batch import progress, selection_of, workers_of
from cnconvert.cli.tables import markdown_table, table
from cnconvert.cli.words import expanded
from cnconvert.corpora.roundtrips import baselines
from cnconvert.corpora.roundtrips.trips import Survival, formats_named, run_roundtrip
from cnconvert.diagnostics import Log
from cnconvert.registry import formats, readable_format
from cnconvert.registry.format_options import note_unused


@flags.taking(flags.choosing, flags.reading, flags.writing, flags.batch)
def command(
    context: typer.Context,
    paths: Annotated[list[str], typer.Argument(metavar="PATH", help="Files or folders.", callback=expanded)],
    via: Annotated[list[str], flags.flag("--via FORMAT[,FORMAT...]", "The formats to try, each on its own.")],
    baseline: Annotated[
        str | None, flags.flag("--baseline FILE", "Fail if any file is worse than in this saved run.")
    ] = None,
    save_baseline: Annotated[str | None, flags.flag("--save-baseline FILE", "Save this run as a baseline.")] = None,
    worst: Annotated[int, flags.flag("--worst N", "How many of each format's worst files to list. Default: 5.")] = 5,
    markdown: Annotated[bool, flags.flag("--markdown", "Print only the table, as Markdown.")] = False,
    as_json: flags.AsJson = False,
    source_format: flags.From = None,
    unfold: flags.Unfold = False,
    transpose: flags.Transpose = 0,
    quiet: flags.Quiet = False,
) -> None:
    """Write each file in a format, read it back, and measure what survived.

    \b
    Examples:
      cnconvert roundtrip scores/ --via counternote,midi
      cnconvert roundtrip scores/ --via tenuto --save-baseline kept.json
      cnconvert roundtrip scores/ --via tenuto --baseline kept.json
    """
    with flags.usage(context):
        options, vias = flags.options_of(context), formats_named(via)
        reader = readable_format(source_format) if source_format else None
        flags.check_side_file("--save-baseline", save_baseline, paths)
        if streams.STANDARD in (*paths, baseline, save_baseline):
            raise ValueError("roundtrip takes files, not -; --json prints what a baseline holds")
        if worst < 0 or (markdown and as_json):
            raise ValueError("--worst cannot be negative" if worst < 0 else "choose one of --markdown and --json")
    log = Log("cnconvert")
    note_unused(options, [reader, *vias] if reader else formats(), vias, log)
    streams.show(log.diagnostics, quiet)
    earlier = baselines.load_baseline(Path(baseline)) if baseline else None
    with progress(quiet) as advance:
        selection, workers = selection_of(context.params, paths), workers_of(context.params)
        results = run_roundtrip(selection, reader, vias, options, workers, advance)
    if as_json:
        streams.emit(baselines.to_json(results))
    elif markdown:
        streams.emit(markdown_table(*figures(results)) + "\n")
    elif not quiet:
        streams.emit(table(sys.stdout, *figures(results)) + "\n" + _worst_files(results, worst))
    faults = _faults(results, earlier)
    for fault in faults:
        streams.say(streams.printable(fault))
    if earlier is not None and not quiet:
        streams.say(f"{streams.counted(len(faults), 'regression')} against {baseline}")
    # A run that got worse must not become the measure that it failed.
    if save_baseline and not (earlier is not None and faults):
        baselines.save_baseline(results, Path(save_baseline))
    raise typer.Exit(int(bool(faults) and (earlier is not None or not save_baseline)))


def _faults(results: Mapping[str, Survival], baseline: baselines.Baseline | None) -> list[str]:
    if baseline is not None:
        return [f"worse: {fault}" for fault in baselines.regressions(results, baseline)]
    failed = (trip for survival in results.values() for trip in survival.trips if trip.error)
    return [f"{trip.file}: error: via {trip.via}: {trip.error}" for trip in failed]


def figures(results: Mapping[str, Survival]) -> tuple[list[str], list[list[str]], str]:
    """Heads, rows and alignment. Counts are of the written order, unless a format in play order is alone."""
    survivals = list(results.values())
    kept = [survival.kept for survival in survivals]
    totals: dict[str, int] = {}
    for counts in kept:
        for kind, (_, total) in counts.items():
            totals[kind] = min(total, totals.get(kind, total))
    notes = min(sum(trip.notes[1] for trip in survival.trips) for survival in survivals)
    rows = [
        ["exact files", f"{len(survivals[0].trips):,}", *(_percent(survival.exact) for survival in survivals)],
        ["note F1", f"{notes:,}", *(f"{_rounded_down(survival.f1, 4):.4f}" for survival in survivals)],
    ]
    failures = [sum(trip.error is not None for trip in survival.trips) for survival in survivals]
    if any(failures):
        rows.append(["failed files", "", *(f"{count:,}" for count in failures)])
    for kind in sorted(totals, key=lambda kind: (-totals[kind], kind)):
        shares = (_percent(counts[kind][0] / counts[kind][1]) if kind in counts else "-" for counts in kept)
        rows.append([kind, f"{totals[kind]:,}", *shares])
    return ["Kept", "Of", *results], rows, "<" + ">" * (len(results) + 1)


def _worst_files(results: Mapping[str, Survival], most: int) -> str:
    text = ""
    for via, survival in results.items():
        rows = [
            (trip.file, f"{_rounded_down(trip.f1, 4):.4f}", trip.error or trip.first_difference or "")
            for trip in survival.worst(most)
        ]
        if rows:
            text += "\n" + table(sys.stdout, (f"Worst files via {via}", "F1", "First difference"), rows, "<>") + "\n"
    return text


def _percent(share: float) -> str:
    return f"{_rounded_down(100 * share, 1):g}%"


def _rounded_down(value: float, digits: int) -> float:
    """So that only a perfect result reads as one."""
    return float(math.floor(value * 10**digits + 1e-9) / 10**digits)
