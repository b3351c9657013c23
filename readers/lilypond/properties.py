r"""Reads `\set`, `\override`, `\tweak` and their like, in both the old and the new syntax."""

import re
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from cnconvert.readers.lilypond.calls import argument, path
from cnconvert.readers.lilypond.music import Music, Post, Setting, as_music, sequence, settings_in, tweaked
from cnconvert.readers.lilypond.rewriting import with_settings_changed
from cnconvert.readers.lilypond.scanner import NAME, WORD

if TYPE_CHECKING:
    from cnconvert.readers.lilypond.parser import Parser

_OLD_PROPERTY = re.compile(r"[#$]'")
_ASSIGNMENT = re.compile(rf'({NAME}|"[^"\n]*")(\s*\.\s*{NAME})*\s*(#\'\S+\s*)?=')
_ENGRAVER_COMMANDS = ("consists", "remove", "accepts", "denies", "alias", "type", "name", "defaultchild", "description")
_NO_STENCIL = False


def _setting(spot: int, names: list[str], value: Any, is_grob: bool) -> Setting:
    """Contexts and printed objects have capitals, and properties have none."""
    has_context = len(names) > 1 and names[is_grob][:1].isupper()
    return Setting(spot, names[0] if has_context else "", ".".join(names[has_context:]), value)


def _grob_path(parser: "Parser") -> list[str]:
    names = path(parser)
    while parser.scanner.peek(_OLD_PROPERTY):
        names += path(parser)
    return names


def read_set(parser: "Parser", spot: int) -> Setting:
    names = path(parser)
    parser.scanner.expect("=")
    with parser.in_mode("notes"):
        return _setting(spot, names, parser.value(), is_grob=False)


def read_unset(parser: "Parser", spot: int) -> Setting:
    return _setting(spot, path(parser), None, is_grob=False)


def read_override(parser: "Parser", spot: int) -> Setting:
    names = _grob_path(parser)
    while parser.scanner.next in ("#", "$"):
        names += path(parser)
    parser.scanner.expect("=")
    with parser.in_mode("notes"):
        return _setting(spot, names, parser.value(), is_grob=True)


def read_revert(parser: "Parser", spot: int) -> Setting:
    return _setting(spot, _grob_path(parser), None, is_grob=True)


def read_override_property(parser: "Parser", spot: int) -> Music:
    if not any(name[:1].islower() for name in path(parser)):
        path(parser)
    parser.value()
    return sequence(spot)


def read_accidental_style(parser: "Parser", spot: int) -> Music:
    if "".join(path(parser)[-1:])[:1].isupper():
        path(parser)
    return sequence(spot)


def read_tweak(parser: "Parser", spot: int) -> Music | Post:
    names = path(parser)
    if not any(name[:1].islower() or "-" in name for name in names):
        names += path(parser)
    name = ".".join(names).removeprefix("NoteHead.")
    value, target = parser.value(), argument(parser, "music" if parser.mode == "lyrics" else "target")
    return sequence(spot) if isinstance(target, list) else tweaked(target, ((name, value),))


def read_hiding(parser: "Parser", spot: int, command: str) -> Music | Post:
    name, value = ("transparent", True) if command == "hide" else ("stencil", _NO_STENCIL)
    target = argument(parser, "target")
    if isinstance(target, list):
        return _setting(spot, [*target, name], value, is_grob=True)
    return tweaked(target, ((name, value),))


def read_single(parser: "Parser", spot: int) -> Music | Post:
    overrides = parser.music()
    parser.files.spend("expansion", overrides.size, spot)
    tweaks = tuple((setting.name.removeprefix("NoteHead."), setting.value) for setting in settings_in(overrides))
    return tweaked(parser.music_or_post(), tweaks)


def read_changed(parser: "Parser", spot: int, **changes: Any) -> Music:
    r"""For `\once` and `\undo`."""
    music = parser.music()
    parser.files.spend("expansion", music.size, spot)
    return with_settings_changed(music, lambda setting: replace(setting, **changes))


def read_with(parser: "Parser", spot: int) -> Music:
    r"""Reads what follows `\with`, as music that sets the same."""
    scanner, children = parser.scanner, list[Music]()
    with parser.in_mode("notes"):
        if not scanner.take("{"):
            return parser.music()
        while not scanner.closes("}", spot):
            start = scanner.spot
            if scanner.peek(_ASSIGNMENT):
                children.append(read_override(parser, start))
            elif (command := scanner.command()) in _ENGRAVER_COMMANDS:
                scanner.take_command(command)
                word = scanner.match(WORD)
                name = word[0] if word else parser.value()
                if command == "remove" and name == "Time_signature_engraver":
                    children.append(Setting(start, "", "TimeSignature.stencil", _NO_STENCIL))
            elif item := parser.item():
                children.append(as_music(item))
    return sequence(spot, *children)
