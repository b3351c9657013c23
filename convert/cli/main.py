"""The entry point: picks the command, and turns every way of ending into an exit status."""

import signal
import sys
from collections.abc import Sequence
from importlib import import_module
from types import FrameType

import typer

from cnconvert.cli.streams import show
from cnconvert.corpora.attempt import unexpected
from cnconvert.diagnostics import ConversionError

# Each is a module here with a function `command`. Only the one that runs is imported.
SUBCOMMANDS = ("formats", "check", "diff", "roundtrip")
_HELP_FLAGS = ["-h", "--help"]


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns the exit status: 0 done, 1 a conversion or comparison failed, 2 bad usage."""
    try:
        name, rest = _route(list(sys.argv[1:] if arguments is None else arguments))
        if arguments is None:
            signal.signal(signal.SIGTERM, _terminate)
        # rich lays out the help; usage errors stay plain lines.
        command = typer.main.get_command(_app(name, rich=any(flag in rest for flag in _HELP_FLAGS)))
        command.main(rest, prog_name="cnconvert" if name == "convert" else f"cnconvert {name}")
    except SystemExit as stop:
        return stop.code if isinstance(stop.code, int) else int(stop.code is not None)
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except ConversionError as error:
        show(error.diagnostics)
        return 1
    except Exception as error:
        show([unexpected(error, "cnconvert")])
        return 1
    return 0


def _app(name: str, rich: bool = False) -> typer.Typer:
    app = typer.Typer(add_completion=False, rich_markup_mode="rich" if rich else None)
    app.command(context_settings={"help_option_names": _HELP_FLAGS})(import_module(f"cnconvert.cli.{name}").command)
    return app


def _route(arguments: list[str]) -> tuple[str, list[str]]:
    """The command and its arguments. A subcommand is the first word that is no option or option's value."""
    if arguments and arguments[0] in SUBCOMMANDS:
        return arguments[0], arguments[1:]
    if any(word in SUBCOMMANDS for word in arguments):
        valued = _flags_with_values()
        words = enumerate(arguments)
        for index, word in words:
            if word in SUBCOMMANDS:
                return word, arguments[:index] + arguments[index + 1 :]
            if word in valued or (word[:2] == "-q" and f"-{word[2:]}" in valued):
                next(words, None)
            elif word in ("-", "--") or not word.startswith("-"):
                break
    return "convert", arguments


def _flags_with_values() -> set[str]:
    return {
        flag
        for name in ("convert", *SUBCOMMANDS)
        for parameter in typer.main.get_command(_app(name)).params
        if not getattr(parameter, "is_flag", True)
        for flag in parameter.opts
    }


def _terminate(number: int, frame: FrameType | None) -> None:
    """Unwinds as Ctrl-C does, so that workers and temporary files go too."""
    raise SystemExit(128 + number)
