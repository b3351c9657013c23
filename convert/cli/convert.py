"""`cnconvert INPUT...`"""

from typing import Annotated

import typer

from cnconvert.cli import flags, streams
from cnconvert.cli.single import batch_destination, convert_and_tell, destination
from cnconvert.cli.streams import STANDARD
from cnconvert.job import Job
from cnconvert.registry import readable_format
from cnconvert.version import __version__


def _version(asked: bool) -> None:
    if asked:
        streams.emit(f"cnconvert {__version__}\n")
        raise typer.Exit


def _resuming(
    resume: Annotated[
        bool, flags.flag("--resume", "Skip outputs whose input and options are unchanged.", flags.BATCH)
    ] = False,
) -> None:
    """A group for `taking`, so that the help shows the flags of batches last."""


@flags.taking(flags.choosing, flags.rehearsing, flags.reading, flags.writing, flags.batch, _resuming)
def command(
    context: typer.Context,
    inputs: flags.Inputs,
    source_format: flags.From = None,
    to: Annotated[
        str | None, flags.flag("-t --to FORMAT", "The output's format. Default: by -o, else counternote.")
    ] = None,
    output: Annotated[str | None, flags.flag("-o --output PATH", "A file or folder. Default: standard output.")] = None,
    unfold: flags.Unfold = False,
    fold: flags.Fold = False,
    transpose: flags.Transpose = 0,
    split_parts: Annotated[bool, flags.flag("--split-parts", "Write a file for each part.", flags.MUSIC)] = False,
    strict: flags.Strict = False,
    verify: Annotated[
        bool, flags.flag("--verify", "Read the output back, and warn of each change that no warning names.")
    ] = False,
    quiet: flags.Quiet = False,
    report: flags.Report = None,
    version: Annotated[
        bool, typer.Option("--version", help="Show the version and exit.", callback=_version, is_eager=True)
    ] = False,
) -> None:
    """Convert music between MusicXML, MuseScore, MIDI, Counternote, ABC, **kern, MEI and more.

    \b
    Examples:
      cnconvert song.musicxml                       print it as Counternote
      cnconvert song.cn -o song.musicxml            and back
      cnconvert take.mid --grid 16 -o take.mxl      MIDI to notation
      cnconvert trio.mscz --parts 2 -o viola.pdf    a part to print
      cnconvert - -t tenuto < song.cn               in a pipe
      cnconvert scores/ -t midi -o out/ --resume    a whole folder

    \b
    Other commands, each with its own --help:
      cnconvert edit tune.cn                        type, see and hear a tune
      cnconvert fmt PATH...                         line up Counternote in place
      cnconvert lsp                                 the language server
      cnconvert formats                             list the formats
      cnconvert check FILE...                       find faults, write nothing
      cnconvert info PATH...                        say what files are, find copies
      cnconvert table PATH... -o notes.parquet      all their notes as one table
      cnconvert diff A B                            compare the music of two files
      cnconvert roundtrip PATH... --via FORMAT      measure what a format keeps
    """
    as_batch = flags.is_batch(context, inputs)
    with flags.usage(context):
        if "" in (*inputs, output, report):
            raise ValueError("a path is empty")
        if report == STANDARD and output in (None, STANDARD):
            raise ValueError("the report and the music cannot both go to standard output")
        if split_parts and output in (None, STANDARD):
            raise ValueError("--split-parts writes several files; give -o FILE or -o FOLDER/")
        flags.check_side_file("--report", report, [*inputs, output])
        target, writer = batch_destination(inputs, output, to) if as_batch else destination(inputs[0], output, to)
        reader = readable_format(source_format) if source_format else None
        job = Job(reader, writer, flags.options_of(context), describes=report is not None)
    if as_batch and target:
        from cnconvert.cli.batch import convert_many

        raise typer.Exit(convert_many(context.params, inputs, target, job))
    raise typer.Exit(convert_and_tell(inputs[0], target, job, quiet, report, context.params["timeout"]))
