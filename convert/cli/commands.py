"""Picks the typer command that the arguments ask for, and runs it."""

from importlib import import_module

import typer

from cnconvert.cli import SUBCOMMANDS

_HELP_FLAGS = ["-h", "--help"]


def run_command(arguments: list[str]) -> None:
    """Ends in SystemExit."""
    name, rest = _route(arguments)
    # rich lays out the help; usage errors stay plain lines.
    command = typer.main.get_command(_app(name, rich=any(flag in rest for flag in _HELP_FLAGS)))
    command.main(rest, prog_name="cnconvert" if name == "convert" else f"cnconvert {name}")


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
