"""`cnconvert fmt`"""

import os
from pathlib import Path
from typing import Annotated

import typer

from cnconvert.cli import flags, streams
from cnconvert.cli.words import expanded
from cnconvert.diagnostics import ConversionError, Severity

Paths = Annotated[list[str], typer.Argument(metavar="PATH...", help="Counternote files, or folders with .cn files.")]


@flags.taking(flags.reading)
def command(
    context: typer.Context,
    paths: Paths,
    check: Annotated[bool, flags.flag("--check", "Write nothing, and exit with 1 if a file would change.")] = False,
    quiet: flags.Quiet = False,
) -> None:
    """Line up the voices and lyrics of each bar, in place. Only spaces change.

    \b
    Examples:
      cnconvert fmt tune.cn
      cnconvert fmt --check songs/
    """
    with flags.usage(context):
        options = flags.options_of(context)
        if streams.STANDARD in paths:
            raise ValueError("fmt changes files in place, so it cannot take standard input")
    from cnconvert.assist.formatting import format_file

    changed = aligned = failed = 0
    for path in _files(expanded(paths)):
        try:
            is_changed = format_file(Path(path), options, writes=not check)
        except ConversionError as error:
            streams.show(error.diagnostics)
            failed += 1
            continue
        changed, aligned = changed + is_changed, aligned + (not is_changed)
        if is_changed and not quiet:
            streams.emit(f"{'would realign' if check else 'realigned'} {streams.printable(path)}\n")
    if not quiet:
        summary = f"{streams.counted(changed, 'file')} {'to realign' if check else 'realigned'}, {aligned:,} in line"
        streams.say(summary + (f", {failed:,} left alone" if failed else ""))
    raise typer.Exit(int(failed > 0 or (check and changed > 0)))


def _files(paths: list[str]) -> list[str]:
    """A file that is named is taken whatever its name."""
    from cnconvert.corpora.batch.selection import Selection

    chosen = []
    for path in paths:
        if not os.path.isdir(path):
            chosen.append(path)
            continue
        for found in sorted(Selection(path, "*.cn", format_given=True).walk(), key=lambda found: found.path):
            # A folder that cannot be listed is taken, so that its error is told.
            if found.chosen and (found.verdict is None or found.verdict.severity is Severity.ERROR):
                chosen.append(found.path)
    return list(dict.fromkeys(chosen))
