"""The plainest use of the command, without typer, which takes longer to start than a short score takes to convert.

Anything else, bad usage too, is left to typer.
"""

import os

from cnconvert.cli import SUBCOMMANDS
from cnconvert.cli.single import batch_destination, convert_and_tell, destination
from cnconvert.cli.streams import STANDARD
from cnconvert.cli.words import expanded
from cnconvert.job import Job
from cnconvert.options import Options
from cnconvert.registry import readable_format

_VALUED = {
    **dict.fromkeys(("-f", "--from"), "source_format"),
    **dict.fromkeys(("-t", "--to"), "to"),
    **dict.fromkeys(("-o", "--output"), "output"),
    **dict.fromkeys(("-j", "--jobs"), "jobs"),
}
_SWITCHES = {"-q": "quiet", "--quiet": "quiet", "--strict": "strict"}


def convert_plainly(arguments: list[str]) -> int | None:
    """The exit status; or None, with nothing done, unless there is one input and only the flags above."""
    given = _parsed(arguments)
    if given is None:
        return None
    source, output, to, source_format = given["input"], given.get("output"), given.get("to"), given.get("source_format")
    is_batch, quiet = os.path.isdir(source), "quiet" in given
    try:
        target, writer = batch_destination([source], output, to) if is_batch else destination(source, output, to)
        reader = readable_format(source_format) if source_format else None
        jobs = int(given["jobs"]) if "jobs" in given else None
    except ValueError:
        return None
    if jobs is not None and jobs < 1:
        return None
    job = Job(reader, writer, Options(strict="strict" in given))
    if is_batch and target:
        from cnconvert.cli.batch import convert_many

        return convert_many({"quiet": quiet, "jobs": jobs, "source_format": source_format}, [source], target, job)
    return convert_and_tell(source, target, job, quiet)


def _parsed(arguments: list[str]) -> dict[str, str] | None:
    given: dict[str, str] = {}
    words = iter(arguments)
    for word in words:
        if word in _VALUED:
            given[_VALUED[word]] = next(words, "")
        elif word[:2] in _VALUED and word[2:].isalnum():  # -j1
            given[_VALUED[word[:2]]] = word[2:]
        elif word in _SWITCHES:
            given[_SWITCHES[word]] = word
        elif "input" in given or word in SUBCOMMANDS or (word.startswith("-") and word != STANDARD):
            return None
        else:
            given["input"] = word
    is_plain = "input" in given and "" not in given.values() and expanded([given["input"]]) == [given["input"]]
    return given if is_plain else None
