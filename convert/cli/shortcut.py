"""The plainest use of the command, without typer, which takes longer to start than a short score takes to convert.

Anything else, bad usage too, is left to typer.
"""

import os

from cnconvert.cli import SUBCOMMANDS
from cnconvert.cli.single import convert_and_tell, destination
from cnconvert.cli.streams import STANDARD
from cnconvert.cli.words import expanded
from cnconvert.job import Job
from cnconvert.options import Options
from cnconvert.registry import readable_format

_VALUED = {"-f": "from", "--from": "from", "-t": "to", "--to": "to", "-o": "output", "--output": "output"}
_SWITCHES = {"-q": "quiet", "--quiet": "quiet", "--strict": "strict"}


def convert_plainly(arguments: list[str]) -> int | None:
    """The exit status; or None, with nothing done, unless there is one input file and only the flags above."""
    given: dict[str, str] = {}
    words = iter(arguments)
    for word in words:
        if word in _VALUED:
            given[_VALUED[word]] = next(words, "")
        elif word in _SWITCHES:
            given[_SWITCHES[word]] = word
        elif "input" in given or word in SUBCOMMANDS or (word.startswith("-") and word != STANDARD):
            return None
        else:
            given["input"] = word
    if "input" not in given or "" in given.values() or os.path.isdir(given["input"]):
        return None
    if expanded([given["input"]]) != [given["input"]]:
        return None
    try:
        target, writer = destination(given["input"], given.get("output"), given.get("to"))
        reader = readable_format(given["from"]) if "from" in given else None
    except ValueError:
        return None
    job = Job(reader, writer, Options(strict="strict" in given))
    return convert_and_tell(given["input"], target, job, quiet="quiet" in given)
