"""The flags that several commands share, and their way into `Options`."""

import math
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import Annotated, Any

import typer

from cnconvert.cli.words import expanded
from cnconvert.limits import UNITS, Limits
from cnconvert.options import Option, Options
from cnconvert.registry import BUILT_IN, Format
from cnconvert.registry.entries.midi import COUNT_IN, EMPHASIZE, SPEED
from cnconvert.registry.format_options import options_from, parsed

Command = Callable[..., None]

MUSIC = "Choosing and changing the music"
PLAYERS = "Writing for a player"
PRACTICE = "Practice tracks (MIDI and audio)"
READING = "Reading"
WRITING = "Writing"
BATCH = "Folders and several inputs"
_DECLARED = "cnconvert.declared"
_GROUPS: dict[Command, tuple[Command, ...]] = {}


def flag(names: str, text: str, panel: str | None = None) -> Any:
    """`names` is as the help shows it: "-t --to FORMAT"."""
    words = names.split()
    metavar = None if words[-1].startswith("-") else words.pop()
    return typer.Option(*words, metavar=metavar, help=text, rich_help_panel=panel, show_default=False)


Inputs = Annotated[
    list[str], typer.Argument(metavar="INPUT", help="Files, folders, or - for standard input.", callback=expanded)
]
From = Annotated[str | None, flag("-f --from FORMAT", "The input's format. Default: by its content and name.")]
Strict = Annotated[bool, flag("--strict", "Make every warning an error.")]
Quiet = Annotated[bool, flag("-q --quiet", "Show errors only.")]
AsJson = Annotated[bool, flag("--json", "Print JSON.")]
Report = Annotated[str | None, flag("--report FILE", "Write JSON Lines, a row a file, with all diagnostics.")]

Unfold = Annotated[bool, flag("--unfold", "Take the music in play order, with repeats and jumps written out.", MUSIC)]
Fold = Annotated[bool, flag("--fold", "Write music that is played again as repeats, or with a D.C.", MUSIC)]
Transpose = Annotated[int, flag("--transpose N", "Move every pitch by N semitones, such as -3.", MUSIC)]


def choosing(
    parts: Annotated[
        list[str] | None, flag("--parts LIST", "Only these parts or voices: 1-2,Piano, alto, or 1.2.", MUSIC)
    ] = None,
    bars: Annotated[str | None, flag("--bars RANGE", "Only these bars, by printed number: 5-12, or 5-.", MUSIC)] = None,
    to_key: Annotated[
        str | None, flag("--to-key KEY", "Transpose to this key, in the same mode: D, Bb.", MUSIC)
    ] = None,
) -> None:
    """A group for `taking`, which `options_of` reads."""


def rehearsing(
    verses: Annotated[str | None, flag("--verses LIST", "Print or play these verses: 1,3, or all.", MUSIC)] = None,
    for_instrument: Annotated[
        str | None, flag("--for-instrument NAME", "In the key and clef of this one: 'Bb trumpet'.", PLAYERS)
    ] = None,
    tab: Annotated[str | None, flag("--tab TUNING", "Add tablature: guitar, bass, ukulele or DADGAD.", PLAYERS)] = None,
    speed: Annotated[float | None, flag(f"{SPEED.flag} {SPEED.metavar}", SPEED.help, PRACTICE)] = None,
    emphasize: Annotated[str | None, flag(f"{EMPHASIZE.flag} {EMPHASIZE.metavar}", EMPHASIZE.help, PRACTICE)] = None,
    count_in: Annotated[bool, flag(COUNT_IN.flag, COUNT_IN.help, PRACTICE)] = False,
) -> None:
    """A group for `taking`, which `options_of` reads."""


def reading(
    concert_pitch: Annotated[
        bool, flag("--concert-pitch", "Write transposing instruments as they sound.", PLAYERS)
    ] = False,
    encoding: Annotated[str | None, flag("--encoding NAME", "Of text that does not show its own.", READING)] = None,
    limits: Annotated[
        list[str] | None, flag("--limit NAME=N", "Change a limit on input, such as bars=500000. Repeatable.", READING)
    ] = None,
) -> None:
    """A group for `taking`, which `options_of` reads. What the formats declare for reading comes with it."""


def writing() -> None:
    """A group for `taking`. It has only what the formats declare."""


def batch(
    include: Annotated[
        list[str] | None, flag("--include GLOB", "Take only files that match. Repeatable.", BATCH)
    ] = None,
    exclude: Annotated[
        list[str] | None, flag("--exclude GLOB", "Leave out files that match. Repeatable.", BATCH)
    ] = None,
    jobs: Annotated[int | None, flag("-j --jobs N", "Worker processes. Default: all cores.", BATCH)] = None,
    timeout: Annotated[
        float | None, flag("--timeout SECONDS", "Give up on a file after this long. Default: 600; 0 for never.", BATCH)
    ] = None,
    scheduler: Annotated[
        str | None, flag("--scheduler ADDRESS", "Run on this Dask scheduler's workers.", BATCH)
    ] = None,
) -> None:
    """A group for `taking`, which `cli.batch` reads."""


def taking(*groups: Command) -> Callable[[Command], Command]:
    """Gives a command the parameters of `groups` too. It finds their values in `context.params`."""

    def decorate(function: Command) -> Command:
        _GROUPS[function] = groups
        return function

    return decorate


def with_all_flags(function: Command, entries: Sequence[Format]) -> Command:
    """The command as typer takes it: with its groups, and the options that these formats declare."""
    own, groups = signature(function).parameters, _GROUPS.get(function, ())
    every = dict(own)
    for group in groups:
        every |= signature(group).parameters
    declared: list[Option[Any]] = []
    for entry in entries:
        for group, panel, options in (
            (reading, READING, entry.reading_options),
            (writing, WRITING, entry.writing_options),
        ):
            for option in options if group in groups else ():
                if option.name not in every:
                    every[option.name] = _parameter(option, panel)
                    declared.append(option)

    def command(**values: Any) -> None:
        if "context" in values:
            values["context"].meta[_DECLARED] = declared
        function(**{name: values[name] for name in own})

    # typer reads a function's parameters from these.
    command.__doc__ = function.__doc__
    command.__annotations__ = {name: parameter.annotation for name, parameter in every.items()}
    command.__signature__ = Signature(list(every.values()))  # type: ignore[attr-defined]
    return command


def _parameter(option: Option[Any], panel: str) -> Parameter:
    kind: Any = bool if option.parse is None else list[str] | None if option.repeated_as else str | None
    names = f"{option.flag} {option.metavar}" if option.parse else option.flag
    annotation = Annotated[kind, flag(names, option.help, panel)]
    default = None if option.parse else False
    return Parameter(option.name, Parameter.POSITIONAL_OR_KEYWORD, default=default, annotation=annotation)


def is_batch(context: typer.Context, inputs: Sequence[str]) -> bool:
    asked = any(context.params.get(name) for name in ("resume", "scheduler", "include", "exclude"))
    return asked or len(inputs) > 1 or os.path.isdir(inputs[0])


@contextmanager
def usage(context: typer.Context) -> Iterator[None]:
    """A ValueError in the block is bad usage."""
    try:
        yield
    except ValueError as error:
        context.fail(str(error))


def options_of(context: typer.Context) -> Options:
    """Takes each parameter that a format declares or that is named after a field of `Options`. Raises ValueError."""
    given = {field.name: value for field in fields(Options) if (value := context.params.get(field.name)) is not None}
    given["limits"] = _limits(given.get("limits", ()))
    given["parts"] = tuple(given.get("parts", ()))
    for option in context.meta[_DECLARED]:
        if (value := context.params[option.name]) is not None:
            given[option.name] = parsed(option, value) if option.name in given else value
    if (jobs := context.params.get("jobs")) is not None and jobs < 1:
        raise ValueError("--jobs must be at least 1")
    if not 0 <= (context.params.get("timeout") or 0) < math.inf:
        raise ValueError("--timeout must be a number of seconds, or 0 for never")
    return options_from(given)


def check_side_file(name: str, path: str | None, others: Sequence[str | None]) -> None:
    """Raises ValueError if a report or baseline would be written over music."""
    if path is None or path == "-":
        return
    if os.path.realpath(path) in (os.path.realpath(other) for other in others if other):
        raise ValueError(f"{name} names an input or the output; choose another file")
    suffix = Path(path).suffix.lower()
    if suffix != ".json" and os.path.isfile(path) and any(suffix in entry.extensions for entry in BUILT_IN.values()):
        raise ValueError(f"{name} would replace the music in {path}; choose another file")


def _limits(settings: Sequence[str]) -> Limits:
    chosen = {}
    for setting in settings:
        name, _, number = setting.partition("=")
        name, number = name.strip().replace("-", "_"), number.strip().replace(",", "").replace("_", "")
        if name not in UNITS:
            names = ", ".join(UNITS).replace("_", "-")
            raise ValueError(f"--limit {setting}: no limit has that name; choose from {names}")
        if not number.isdecimal() or not 0 < int(number) < 2**62:
            raise ValueError(f"--limit {setting}: expected NAME=N, with a whole number above 0")
        chosen[name] = int(number)
    return Limits(**chosen)
