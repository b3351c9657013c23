"""Arguments, and calls of the functions that a file defines, by putting the arguments in their places."""

import re
from typing import TYPE_CHECKING, Any

from cnconvert.readers.lilypond.functions import Function, Parameter, function_of, music_of
from cnconvert.readers.lilypond.music import Duration, Group, Post, Setting, Step, as_music, sequence
from cnconvert.readers.lilypond.pitches import Pitch
from cnconvert.readers.lilypond.scanner import WORD
from cnconvert.readers.lilypond.scheme import Code, Symbol, Template, atoms, literal

if TYPE_CHECKING:
    from cnconvert.readers.lilypond.parser import Parser

_PATH_START = re.compile(r"""[A-Z][A-Za-z]|"|[#$]['"]""")


def pitch(parser: "Parser") -> Pitch:
    if found := parser.steps.pitch():
        return found
    value = parser.scheme() if parser.scanner.next in ("#", "$") else None
    if not isinstance(value, Pitch):
        parser.scanner.fail_for("a pitch")
    return value


def duration(parser: "Parser") -> Duration:
    return parser.steps.duration() or parser.scanner.fail_for("a duration")


def path(parser: "Parser") -> list[str]:
    """Reads names joined by dots or commas, each of which may be a word, a string or a Scheme list."""
    scanner, names = parser.scanner, []
    while True:
        word = scanner.match(WORD)
        value = word[0] if word else parser.value()
        for name in value if isinstance(value, list) else [value]:
            names += name.split(".") if isinstance(name, str) else [str(name) if isinstance(name, int) else "?"]
        if not (scanner.take(".") or scanner.take(",")):
            return names


def argument(parser: "Parser", kind: str) -> Any:
    """A *target* is the path of a printed object, or music."""
    if kind == "target":
        kind = "path" if parser.scanner.peek(_PATH_START) else "music"
    if kind in ("music", "unused"):
        return parser.music_or_post()
    if kind == "value":
        return parser.value()
    return {"pitch": pitch, "duration": duration, "path": path}[kind](parser)


def scheme_value(parser: "Parser", datum: Any) -> Any:
    value = literal(datum, parser.variable)
    if isinstance(value, Template):
        return _template_value(parser, value)
    return (function_of(value) or value) if isinstance(value, Code) else value


def call(parser: "Parser", function: Function, name: str, spot: int) -> Any:
    """Where the function needs Scheme to be run, the music that it is given stands in for its result."""
    arguments: dict[str, Any] = {}
    skips = False
    for parameter in function.parameters:
        skips = parameter.is_optional and (skips or not _is_given(parser, parameter))
        arguments[parameter.name] = parameter.default if skips else argument(parser, parameter.kind)
    with parser.in_scope(arguments):
        result = scheme_value(parser, function.body)
        if isinstance(result, Code):
            result = music_of(result, spot, parser.variable)
    if result is not None and function.is_plain:
        return result
    given = [value for value in arguments.values() if isinstance(value, Step | Setting | Group | Post)]
    words = {atom for atom in atoms(function.body) if isinstance(atom, Symbol)}
    if given or not words & {"ApplyContext", "ApplyOutputEvent", "OverrideProperty"}:
        message = f"{name} needs Scheme, which is never run, so whatever it does to the notes is missing"
        parser.files.warn("lilypond-scheme", message, spot)
    if result is not None:
        return result
    music = [item for item in given if not isinstance(item, Post)]
    return given[0] if len(given) == 1 else sequence(spot, *music)


def _is_given(parser: "Parser", parameter: Parameter) -> bool:
    """Whether what comes next can be this optional argument."""
    scanner = parser.scanner
    if scanner.take_command("default"):
        return False
    if parameter.kind == "pitch":
        word = scanner.peek(WORD)
        return bool(word and word[0] in scanner.note_names)
    if parameter.kind == "duration" or re.search("number|integer|index|real|fraction", parameter.predicate):
        return scanner.next.isdigit() or (scanner.next == "#" and parameter.kind != "duration")
    return parameter.kind == "music" or scanner.next in ("#", '"') or scanner.command() == "markup"


def _template_value(parser: "Parser", template: Template) -> Any:
    scanner, last_duration = parser.scanner, parser.steps.last_duration
    with scanner.reading(template), parser.in_mode("notes"):
        if scanner.command() == "markup":
            return parser.value()
        result = parser.item() if scanner.next else None
        if scanner.next or not result:
            children = [as_music(result)] if result else []
            while scanner.next:
                parser.read_into(children)
            result = sequence(template.spot, *children)
    parser.steps.last_duration = last_duration
    parser.files.check("expansion", as_music(result).size, template.spot)
    return result
