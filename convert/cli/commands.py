"""Picks the typer command that the arguments ask for, and runs it."""

from importlib import import_module
from typing import Any

import typer

from cnconvert.cli import SUBCOMMANDS
from cnconvert.cli.flags import with_all_flags
from cnconvert.registry import BUILT_IN, Format, formats

_HELP_FLAGS = ["-h", "--help"]


def run_command(arguments: list[str]) -> None:
    """Ends in SystemExit."""
    name, rest = _route(arguments)
    wants_help = any(flag in rest for flag in _HELP_FLAGS)
    command = _command(name, list(BUILT_IN.values()))
    known = {flag for parameter in command.params for flag in parameter.opts}
    # Looking for plugins is slow, so it waits for a flag that may be one of theirs.
    if wants_help or any(word.startswith("--") and word.partition("=")[0] not in known for word in rest):
        # rich lays out the help; usage errors stay plain lines.
        command = _command(name, formats(), rich=wants_help)
    if wants_help:
        _hide_python_types(command)
    command.main(rest, prog_name="cnconvert" if name == "convert" else f"cnconvert {name}")


def _command(name: str, entries: list[Format], rich: bool = False) -> Any:
    app = typer.Typer(add_completion=False, rich_markup_mode="rich" if rich else None)
    function = with_all_flags(import_module(f"cnconvert.cli.{name}").command, entries)
    app.command(context_settings={"help_option_names": _HELP_FLAGS})(function)
    return typer.main.get_command(app)


def _hide_python_types(command: Any) -> None:
    """typer prints `<bool>` after a switch, and `<list[str]>` in its table of arguments, so those go in the text."""
    command.params.append(command.get_help_option(typer.Context(command, help_option_names=_HELP_FLAGS)))
    command.add_help_option = False
    described = []
    for parameter in command.params:
        if parameter.param_type_name == "argument":
            parameter.hidden = True
            described.append(f"{parameter.metavar}: {parameter.help}")
        elif parameter.is_flag:
            parameter.metavar = ""
    first, *others = command.help.split("\n\n")
    command.help = "\n\n".join([first, *filter(None, [" ".join(described)]), *others])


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
        for parameter in _command(name, formats()).params
        if not getattr(parameter, "is_flag", True)
        for flag in parameter.opts
    }
