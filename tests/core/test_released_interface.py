"""What release 0.2 offered to programs. Later releases may add to it, and take nothing away."""

import inspect
import json
import pkgutil
from enum import EnumMeta
from pathlib import Path

import pytest

import cnconvert
from cnconvert.cli.commands import _command

PROMISED = json.loads((Path(__file__).parent / "released/interface-2.json").read_text())


@pytest.mark.parametrize("name", PROMISED["names"])
def test_a_public_name_still_takes_its_arguments(name):
    value, promised = pkgutil.resolve_name(name), PROMISED["names"][name].split()
    if isinstance(value, EnumMeta):
        assert set(promised) <= set(value.__members__)
    elif promised:
        parameters = inspect.signature(value).parameters
        positional = [word for word in promised if not word.startswith("*")]
        assert list(parameters)[: len(positional)] == positional
        names = {word.lstrip("*") for word in promised}
        assert names <= set(parameters)
        added = [parameters[key] for key in parameters.keys() - names]
        assert [new.name for new in added if new.default is new.empty and new.kind is not new.VAR_KEYWORD] == []


@pytest.mark.parametrize("command", PROMISED["flags"])
def test_a_command_still_has_its_flags(command):
    flags = {flag for parameter in _command(command, cnconvert.formats()).params for flag in parameter.opts}
    assert set(PROMISED["flags"][command].split()) <= flags


def test_each_format_still_has_its_name_and_extensions():
    extensions = {entry.name: set(entry.extensions) for entry in cnconvert.formats()}
    assert [name for name, old in PROMISED["formats"].items() if not set(old.split()) <= extensions[name]] == []
