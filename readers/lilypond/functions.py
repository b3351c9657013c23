"""What a file defines in Scheme, as far as it can be understood without running it."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from cnconvert.readers.lilypond.music import Form, Group, Markup, Music, Post, Setting, Step, sequence, text_of
from cnconvert.readers.lilypond.scheme import Code, Symbol, atoms, head_of, literal
from cnconvert.readers.lilypond.vocabulary import POSTS

_DEFINERS = re.compile(r"def(ine)?-(music|event|scheme|void)-function")
_WRAPPERS = ("let", "let*", "begin")
_ARGUMENTS = {
    "ly:music?": "music",
    "ly:event?": "music",
    "ly:pitch?": "pitch",
    "ly:duration?": "duration",
    "symbol-list-or-music?": "target",
    "key-list-or-music?": "target",
    "symbol-list?": "path",
    "symbol-list-or-symbol?": "path",
}
# Calls that change only the layout, or define something that is judged where it is used.
_HARMLESS = re.compile(
    r"def(ine|macro)?([-*].*)?|use-modules|(ly:)?set-[a-z-]+|(override|revert|score-override)-auto-beam-setting"
    r"|layout-set-[a-z-]+|display|newline|ly:(message|warning|expect-warning|font-config-[a-z-]+)|allow-volta-hook"
    r"|make-(grob-property-(set|override|revert)|voice-props-[a-z]+)|(add|remove)-grace-property|debug-enable"
)
_FAR_REACHING = re.compile(r".*-handler|pitchnames|toplevel-music-functions|ly:parser-.*|ly:(gulp-file|load)|load")
_SPAN_EVENTS = {
    "CrescendoEvent": ("<", "!"),
    "DecrescendoEvent": (">", "!"),
    "SustainEvent": ("sustainOn", "sustainOff"),
    "SustainPedalEvent": ("sustainOn", "sustainOff"),
    "SostenutoEvent": ("sostenutoOn", "sostenutoOff"),
    "UnaCordaEvent": ("unaCorda", "treCorde"),
    "TextSpanEvent": ("startTextSpan", "stopTextSpan"),
    "TrillSpanEvent": ("startTrillSpan", "stopTrillSpan"),
    "SlurEvent": ("(", ")"),
    "PhrasingSlurEvent": ("\\(", "\\)"),
}


@dataclass(frozen=True, slots=True)
class Parameter:
    name: str
    kind: str  # as `Parser.argument` takes it
    predicate: str
    is_optional: bool
    default: Any


@dataclass(frozen=True, slots=True)
class Function:
    """A music function that the file defines."""

    parameters: tuple[Parameter, ...]
    body: Any  # its last expression
    is_plain: bool  # no Scheme before that expression touches the music that it is given
    gives_post: bool


_GRACE = Function(
    (Parameter("music", "music", "", False, None),), [Symbol("make-grace-music"), Symbol("music")], True, False
)


def function_of(code: Code) -> Function | None:
    datum = code.datum
    if re.fullmatch("def(ine)?-grace-function", code.head):
        return _GRACE
    if not _DEFINERS.fullmatch(code.head) or len(datum) < 4:
        return None
    names, predicates = datum[1:3]
    if not isinstance(names, list) or not isinstance(predicates, list) or len(names) < len(predicates):
        return None
    names = names[len(names) - len(predicates) :]  # older ones start with `parser location`
    parameters = tuple(map(_parameter, names, predicates))
    *before, body = datum[3:]
    while head_of(body) in _WRAPPERS and len(body) > 1:
        before, body = [before, body[1:-1]], body[-1]
    music = {parameter.name for parameter in parameters if parameter.kind != "value"}
    is_plain = not any(isinstance(atom, Symbol) and atom in music for atom in atoms(before))
    return Function(parameters, body, is_plain, gives_post="event" in code.head)


def _parameter(name: Any, predicate: Any) -> Parameter:
    is_optional = isinstance(predicate, list) and head_of(predicate) != "lambda" and bool(predicate)
    test = str(predicate[0] if is_optional else predicate)
    default = literal(predicate[1], lambda _: None) if is_optional and len(predicate) > 1 else False
    return Parameter(str(name), _ARGUMENTS.get(test, "value"), test, is_optional, default)


def markup_command_of(code: Code) -> tuple[str, list[bool]] | None:
    """Its name, and whether each of its arguments is markup."""
    if not re.fullmatch(r"def(ine)?-markup(-list)?-command", code.head) or len(code.datum) < 3:
        return None
    name, predicates = head_of(code.datum[1]), code.datum[2]
    if not name or not isinstance(predicates, list):
        return None
    return name, [predicate in ("markup?", "markup-list?", "string?") for predicate in predicates]


def is_harmless(code: Code) -> bool:
    """Whether a statement at the top of a file is sure to leave the notes as they are written."""
    if any(isinstance(atom, Symbol) and _FAR_REACHING.fullmatch(atom) for atom in atoms(code.datum)):
        return code.head.startswith("def") and bool(code.datum[1:]) and isinstance(code.datum[1], list)
    return bool(_HARMLESS.fullmatch(code.head)) or code.head in ("set!", "if", "cond", "when")


def music_of(code: Code, spot: int, variable: Callable[[str], Any]) -> Music | Post | None:
    """The usual ways to make a mark in Scheme. `variable` looks a name up."""
    values = [literal(item, variable) for item in code.datum[1:]] if code.head else []
    match code.head, values:
        case "make-dynamic-script", [value]:
            return Post(spot, "dynamic", text_of(value))
        case "make-articulation", [str(name), *_] if name in POSTS:
            return Post(spot, str(name))
        case "make-span-event", [str(event), int(side)] if event in _SPAN_EVENTS:
            return Post(spot, _SPAN_EVENTS[event][side > 0])
        case "make-music", [str(event), *properties]:
            return _made_music(spot, event, dict(zip(map(str, properties[::2]), properties[1::2], strict=False)))
        case "skip-of-length" | "mmrest-of-length", [Step() | Group() as music]:
            return Group(spot, Form.ABSOLUTE, (Group(spot, Form.SILENT, (music,)),))
        case "make-grace-music", [Step() | Group() as music]:
            return Group(spot, Form.GRACE, (music,), "grace")
        case "set-octavation", [int(octaves)]:
            return Setting(spot, "Staff", "ottava", octaves)
        case "set-time-signature", [int(beats), int(unit), *_]:
            return Setting(spot, "Score", "time", [beats, unit])
    return sequence(spot) if _HARMLESS.fullmatch(code.head) else None


def _made_music(spot: int, event: str, properties: dict[str, Any]) -> Music | Post | None:
    text = properties.get("text", properties.get("span-text"))
    if event == "AbsoluteDynamicEvent":
        return Post(spot, "dynamic", text_of(text))
    if event in ("TextScriptEvent", "CrescendoEvent", "DecrescendoEvent") and isinstance(text, str | Markup):
        return Post(spot, "text", text, below=event != "TextScriptEvent" or properties.get("direction") == -1)
    if event in _SPAN_EVENTS:
        return Post(spot, _SPAN_EVENTS[event][properties.get("span-direction") == 1])
    if event == "ArticulationEvent" and (name := text_of(properties.get("articulation-type"))) in POSTS:
        return Post(spot, name)
    if event in ("SequentialMusic", "Music") and "elements" not in properties:
        return sequence(spot)
    return None
