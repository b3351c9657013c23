"""Markup, of which the words are kept and the formatting is not."""

import re
import sys
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from cnconvert.readers.lilypond.music import Markup, text_of
from cnconvert.readers.lilypond.scanner import COMMAND
from cnconvert.readers.lilypond.scheme import Code

if TYPE_CHECKING:
    from cnconvert.readers.lilypond.parser import Parser

FERMATA = "𝄐"
_WORD = re.compile(r'[^\s{}"\\#$]+|\\.')
_SIGNS = {
    **{"flat": "♭", "sharp": "♯", "natural": "♮", "doubleflat": "𝄫", "doublesharp": "𝄪"},
    **{"segno": "𝄋", "coda": "𝄌", "varcoda": "𝄌", "fermata": FERMATA, "ufermata": FERMATA, "dfermata": FERMATA},
}
_NOTES = {"1": "\U0001d15d", "2": "\U0001d15e", "4": "♩", "8": "♪", "16": "\U0001d161", "32": "\U0001d162"}
# The commands that take anything but one markup, by how many other values they take, and then how many markups.
_BY_ARGUMENTS = {
    (0, 0): "null strut eyeglasses draw-hline semiflat semisharp sesquiflat sesquisharp " + " ".join(_SIGNS),
    (1, 0): """accidental backslashed-digit char compound-meter draw-dashed-line draw-dotted-line draw-line fret-diagram
        fret-diagram-terse fret-diagram-verbose fromproperty harp-pedal hspace justify-field left-brace lookup
        markalphabet markletter multi-measure-rest-by-number musicglyph postscript polygon rest rhythm right-brace
        slashed-digit stencil triangle verbatim-file vspace wordwrap-field property-recursive""",
    (2, 0): "customTabClef note path rest-by-number woodwind-diagram",
    (3, 0): "arrow-head beam draw-circle draw-squiggle-line epsfile filled-box note-by-number",
    (1, 1): """abs-fontsize fontsize halign hcenter-in if unless lower magnify on-the-fly override override-lines
        pad-around pad-markup pad-x page-link raise replace rotate scale translate translate-scaled with-color with-link
        with-url with-string-transformer with-true-dimension""",
    (2, 1): "general-align pad-to-box with-dimensions with-dimension table",
    (3, 1): "pattern",
    (0, 2): "combine fraction footnote auto-footnote with-dimensions-from with-outline",
    (1, 2): "page-ref with-dimension-from",
    (2, 2): "put-adjacent",
    (2, 3): "fill-with-pattern",
}
_ARGUMENTS = {name: counts for counts, names in _BY_ARGUMENTS.items() for name in names.split()}
_COLUMNS = re.compile(r"(center-|left-|right-|dir-)?column(-lines)?|center-align")


class MarkupReader:
    def __init__(self, parser: "Parser") -> None:
        self._parser, self._scanner = parser, parser.scanner
        self._commands: set[str] = set()
        self._last_list: list[str] = []

    def read(self) -> Markup:
        r"""Reads what follows `\markup`."""
        return Markup(self._markup(" "), frozenset(self._commands))

    def _markup(self, joint: str) -> str:
        """`joint` stands between the items of a list."""
        scanner, spot = self._scanner, self._scanner.spot
        with scanner.nested():
            if scanner.take("{"):
                items = []
                while not scanner.closes("}", spot):
                    items.append(self._markup(" "))
                self._last_list = items
                return _joined(items, joint)
            if scanner.next == '"':
                return scanner.string()
            if scanner.next in ("#", "$"):
                return self._text(self._parser.scheme())
            if name := scanner.command():
                scanner.match(COMMAND)
                return self._command(name, joint, spot)
        word = scanner.match(_WORD)
        return word[0] if word else ""

    def _text(self, value: Any) -> str:
        if isinstance(value, Markup):
            self._commands |= value.commands
        self._parser.files.spend("expansion", len(text_of(value)) // 4, self._scanner.spot)
        return text_of(value)

    def _command(self, name: str, joint: str, spot: int) -> str:
        parser = self._parser
        self._commands.add(name)
        if name in ("score", "score-lines"):
            parser.files.skip("scores inside markup", spot)
            parser.skip_block()
            return ""
        if name in parser.markup_commands:
            is_markup = parser.markup_commands[name]
            return _joined([self._markup(" ") if is_text else self._skip_value() for is_text in is_markup], " ")
        if name not in _ARGUMENTS and isinstance(value := parser.variable(name), Markup | str | Code):
            return self._text(value)
        value_count, markup_count = _ARGUMENTS.get(name, (0, 1))
        values = [self._value() for _ in range(value_count)]
        if not markup_count:
            return self._sign(name, values)
        if name == "concat":
            joint = ""
        elif _COLUMNS.fullmatch(name):
            joint = "\n"
        elif name in ("line", "wordwrap", "justify", "fill-line"):
            joint = " "
        texts = [self._markup(joint) for _ in range(markup_count)]
        if name == "fill-line" and len(items := self._last_list) == 2 and bool(items[0]) != bool(items[1]):
            self._commands.add("left-align" if items[0] else "right-align")
        if name in ("with-dimensions-from", "with-outline", "transparent"):
            return "".join(texts[1:])
        return _joined(texts, "/" if name == "fraction" else " ")

    def _value(self) -> Any:
        if self._scanner.next in ("#", "$", "\\"):
            return self._parser.value()
        return self._markup(" ")

    def _skip_value(self) -> str:
        self._value()
        return ""

    def _sign(self, name: str, values: list[Any]) -> str:
        match name, values:
            case "char", [int(code)] if 0 < code <= sys.maxunicode and not 0xD800 <= code < 0xE000:
                return chr(code)
            case "musicglyph", [str(glyph)]:
                return _SIGNS.get(glyph.partition(".")[2], "")
            case "note", [str(duration), _]:
                return _NOTES.get(duration.rstrip(". "), "") + "." * duration.count(".")
            case "note-by-number", [int(log), int(dots), _] if 0 <= log < len(_NOTES) and dots < 4:
                return _NOTES[str(2**log)] + "." * dots
            case "fromproperty" | "wordwrap-field" | "justify-field", [str(field)]:
                key = field.removeprefix("header:")
                return self._text(self._parser.variable(key) or self._parser.header_fields.get(key))
            case "hspace", [int() | Fraction() as width] if width > 0:
                return " "
        return _SIGNS.get(name, "")


def _joined(items: list[str], joint: str) -> str:
    if joint == "\n":
        return joint.join(item.strip() for item in items).strip("\n")
    return joint.join(item.strip(" ") for item in items if item.strip()) if joint else "".join(items)
