"""Help with the words of a command line, before they are parsed."""

import glob
import os
import sys

from cnconvert.cli import SUBCOMMANDS


def expanded(paths: list[str]) -> list[str]:
    """Windows leaves `*.mid` to the program. A pattern that matches nothing stays, and is reported as missing."""
    if sys.platform != "win32":
        return paths
    # Brackets are common in names, and are no wildcards on Windows.
    matches = (sorted(glob.glob(path.replace("[", "[[]"))) if "*" in path or "?" in path else [] for path in paths)
    return [found for path, matched in zip(paths, matches, strict=True) for found in matched or [path]]


def mistyped_command(words: list[str]) -> str | None:
    """The command that the first word resembles, if it is no command and no file."""
    if not words or not words[0].isalpha() or words[0] in SUBCOMMANDS or os.path.lexists(words[0]):
        return None
    from difflib import get_close_matches

    return next(iter(get_close_matches(words[0].lower(), SUBCOMMANDS, 1, cutoff=0.7)), None)
