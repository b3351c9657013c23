"""`cnconvert table`"""

import os
from pathlib import Path
from typing import Annotated

import typer

from cnconvert.cli import flags, streams
from cnconvert.cli.batch import run_and_tell
from cnconvert.corpora.datasets.sinks import PARQUET_SUFFIXES
from cnconvert.corpora.datasets.table import write_table
from cnconvert.job import Job
from cnconvert.registry import readable_format


@flags.taking(flags.choosing, flags.reading, flags.batch)
def command(
    context: typer.Context,
    inputs: flags.Inputs,
    output: Annotated[
        str | None, flags.flag("-o --output FILE", "A .parquet or .csv file. Default: CSV on standard output.")
    ] = None,
    source_format: flags.From = None,
    unfold: flags.Unfold = False,
    transpose: flags.Transpose = 0,
    strict: flags.Strict = False,
    quiet: flags.Quiet = False,
    report: flags.Report = None,
) -> None:
    """Write one table of all the notes in many files, with a column for the file.

    \b
    Examples:
      cnconvert table scores/ -o notes.parquet
      cnconvert table scores/ --unfold --to-key C -o notes.csv
    """
    target = None if output in (None, streams.STANDARD) else Path(output or "")
    with flags.usage(context):
        if streams.STANDARD in inputs:
            raise ValueError("a table is made of files; for standard input, use `cnconvert - -t csv`")
        if target and (target.suffix.lower() not in (".csv", *PARQUET_SUFFIXES) or os.path.isdir(target)):
            raise ValueError("-o must name a .parquet or .csv file")
        if report == streams.STANDARD and not target:
            raise ValueError("the report and the table cannot both go to standard output")
        flags.check_side_file("--report", report, [*inputs, output])
        reader = readable_format(source_format) if source_format else None
        job = Job(reader, None, flags.options_of(context), describes=report is not None)
    status = run_and_tell(
        {**context.params, "table": output},
        inputs,
        job,
        lambda selection, workers, watch: write_table(selection, target, job, workers, watch),
        "read",
    )
    raise typer.Exit(status)
