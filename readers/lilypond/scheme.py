"""Scheme, read as data. Nothing here evaluates it: only literals and a few fixed ways to write one have a value."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from cnconvert.readers.lilypond.files import SYNTAX, Files
from cnconvert.readers.lilypond.music import Markup
from cnconvert.readers.lilypond.pitches import MIDDLE_C, Pitch

STRING = r'"(?:[^"\\]++|\\(?s:.)|(?!))*+"'
COMMENT = r"%\{(?s:.*?)(?:%\}|\Z)|%[^\n]*+"
_SPACE = re.compile(r"(?:\s++|;[^\n]*+|#!(?s:.*?)(?:!#|\Z)|#\|(?s:.*?)(?:\|#|\Z)|(?!))*+")
_TOKEN = re.compile(rf"""{STRING}|#\{{|#?\(|\)|['`]|,@?|#\\.[^\s()]*+|(?:(?!#\}})[^\s()";]|(?!))++""")
_IN_TEMPLATE = re.compile(rf"{STRING}|{COMMENT}|#\}}|[#$]")
_NUMBER = re.compile(r"[-+]?(?:[0-9]{1,18}(?:/0{0,9}[1-9][0-9]{0,17}|\.[0-9]{0,30})?|\.[0-9]{1,30})")
_ESCAPES = {"n": "\n", "t": "\t", "\\": "\\", '"': '"', "'": "'"}
_BOOLEANS = {"#t": True, "#f": False, "#true": True, "#false": False}
_DIRECTIONS = {"UP": 1, "DOWN": -1, "LEFT": -1, "RIGHT": 1, "CENTER": 0, "START": -1, "STOP": 1}
_ALTERATIONS = {"DOUBLE-FLAT": -1, "FLAT": Fraction(-1, 2), "NATURAL": 0, "SHARP": Fraction(1, 2), "DOUBLE-SHARP": 1}
_CONSTANTS = _DIRECTIONS | _ALTERATIONS


class Symbol(str):
    __slots__ = ()


@dataclass(frozen=True, slots=True)
class Template:
    """LilyPond inside Scheme: what stands between `#{` and `#}`."""

    text: str
    spot: int


@dataclass(frozen=True, slots=True, eq=False)
class Code:
    """Scheme that would have to be run to have a value."""

    datum: Any

    @property
    def head(self) -> str:
        return head_of(self.datum)


def head_of(datum: Any) -> str:
    """The name that a list starts with."""
    return datum[0] if isinstance(datum, list) and datum and isinstance(datum[0], Symbol) else ""


def unquoted(string: str) -> str:
    return re.sub(r"\\(.)", lambda escape: _ESCAPES.get(escape[1], escape[0]), string[1:-1])


def number_of(text: str) -> int | Fraction | None:
    if not _NUMBER.fullmatch(text):
        return None
    number = Fraction(text)
    return number.numerator if number.denominator == 1 else number


def atoms(datum: Any) -> Iterator[Any]:
    if isinstance(datum, list):
        for item in datum:
            yield from atoms(item)
    else:
        yield datum


class DatumReader:
    def __init__(self, text: str, first_spot: int, files: Files) -> None:
        self._text, self._first_spot, self._files = text, first_spot, files

    def read(self, start: int, depth: int = 0) -> tuple[Any, int]:
        """Returns the datum and where it ends. A pair is a list of two."""
        self._files.check("nesting", depth, self._first_spot + start)
        found = _TOKEN.match(self._text, self._after_space(start))
        if not found or found[0] == ")":
            self._files.fail(SYNTAX, "this Scheme is not complete", self._first_spot + start)
        token, end = found[0], found.end()
        if token in ("(", "#("):
            return self._list(end, depth)
        if token in ("'", "`", ",", ",@"):
            datum, end = self.read(end, depth + 1)
            return [Symbol("unquote" if "," in token else "quote"), datum], end
        if token == "#{":
            return self._template(end, depth)
        if token[0] == '"':
            return unquoted(token), end
        if not depth and "}" in token[1:]:  # as in `{ \ottava #0}`
            token = token[: token.index("}", 1)]
            end = found.start() + len(token)
        number = number_of(token[2:] if token[:2] == "#d" else token)
        if re.fullmatch("#x[0-9a-fA-F]{1,8}", token):
            number = int(token[2:], 16)
        return _BOOLEANS.get(token, Symbol(token)) if number is None else number, end

    def _after_space(self, position: int) -> int:
        space = _SPACE.match(self._text, position)
        return space.end() if space else position

    def _list(self, start: int, depth: int) -> tuple[list[Any], int]:
        items, position = [], start
        while not self._text.startswith(")", position := self._after_space(position)):
            if position >= len(self._text):
                self._files.fail(SYNTAX, "this `(` is never closed", self._first_spot + start - 1)
            item, position = self.read(position, depth + 1)
            if not (isinstance(item, Symbol) and item == "."):
                items.append(item)
        return items, position + 1

    def _template(self, start: int, depth: int) -> tuple[Template, int]:
        position = start
        while found := _IN_TEMPLATE.search(self._text, position):
            position = found.end()
            if found[0] == "#}":
                return Template(self._text[start : found.start()], self._first_spot + start), position
            if found[0] in "#$":
                position = self.read(position, depth + 1)[1]
        self._files.fail(SYNTAX, "this `#{` is never closed", self._first_spot + start - 2)


def literal(datum: Any, variable: Callable[[str], Any]) -> Any:
    """The value that the datum plainly is, or else `Code`. A moment is a number of whole notes."""
    if isinstance(datum, Symbol):
        value = variable(datum.removeprefix("$"))
        return _CONSTANTS.get(datum, Code(datum)) if value is None else value
    if not isinstance(datum, list):
        return datum
    head = head_of(datum)
    if head == "quote" and len(datum) == 2:
        return _quoted(datum[1], variable)
    if head == "markup" or re.fullmatch("make-.*-markup", head):
        words = [atom for atom in atoms(datum) if type(atom) is str]
        return Markup(" ".join(words), frozenset(atom.lstrip("#:") for atom in atoms(datum) if type(atom) is Symbol))
    if head not in ("list", "cons", "ly:export", "ly:music-deep-copy", "ly:make-moment", "ly:make-pitch"):
        return Code(datum)
    values = [_member(item, variable) for item in datum[1:]]
    match head, values:
        case "list" | "cons", _:
            return values
        case "ly:export" | "ly:music-deep-copy", [value]:
            return value
        case "ly:make-moment", [int() | Fraction() as wholes]:
            return Fraction(wholes)
        case "ly:make-moment", [int(count), int(unit), *_] if unit:
            return Fraction(count, unit)
        case "ly:make-pitch", [int(octave), int(step)]:
            return Pitch(MIDDLE_C.place + step).up(octave)
        case "ly:make-pitch", [int(octave), int(step), int() | Fraction() as tones]:
            return Pitch(MIDDLE_C.place + step, int(4 * tones)).up(octave)
    return Code(datum)


def _member(datum: Any, variable: Callable[[str], Any]) -> Any:
    """A list never holds a variable's list, or a few lines could make one of any size."""
    value = literal(datum, variable)
    return Code(datum) if isinstance(datum, Symbol) and isinstance(value, list) else value


def _quoted(datum: Any, variable: Callable[[str], Any]) -> Any:
    if head_of(datum) == "unquote" and len(datum) == 2:
        return _member(datum[1], variable)
    return [_quoted(item, variable) for item in datum] if isinstance(datum, list) else datum
