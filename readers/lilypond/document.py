"""The top level of a file: variables, headers, books, scores and the text between them."""

import re
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from cnconvert.readers.lilypond.calls import scheme_value
from cnconvert.readers.lilypond.contexts import LEVELS
from cnconvert.readers.lilypond.functions import is_harmless, markup_command_of
from cnconvert.readers.lilypond.music import (
    SEVERAL,
    Group,
    Markup,
    Music,
    Post,
    Setting,
    Step,
    as_music,
    sequence,
    spread,
)
from cnconvert.readers.lilypond.parser import Parser
from cnconvert.readers.lilypond.scanner import NAME, WORD
from cnconvert.readers.lilypond.scheme import COMMENT, Code, Symbol, atoms, literal, number_of

_ASSIGNMENT = re.compile(rf'({NAME}(?:\.(?:[0-9]++|{NAME})|(?!))*+|"[^"\n]*+")(?:\s++|{COMMENT}|(?!))*+=')
_DURATION = re.compile(r"[0-9]+\.*\s*\*")
_BLOCKS = ("header", "score", "book", "bookpart", "layout", "midi", "paper")
_LAYOUT_PROPERTIES = ("autoBeaming", "melismaBusyProperties", "skipBars", "chordChanges", "tieWaitForNote")


@dataclass(slots=True)
class Header:
    fields: dict[str, Any]


@dataclass(slots=True)
class Output:
    r"""What matters here of a `\layout`, `\midi` or `\paper` block."""

    kind: str
    properties: dict[str, Any] = field(default_factory=dict)
    context_types: dict[str, str] = field(default_factory=dict)  # those that it defines, with what each is like
    quarters_per_minute: Fraction | None = None


@dataclass(slots=True)
class ScoreBlock:
    music: Music
    header: dict[str, Any] = field(default_factory=dict)
    outputs: list[Output] = field(default_factory=list)
    shared_outputs: list[Output] = field(default_factory=list)  # those outside it that bear on it

    @property
    def is_printed(self) -> bool:
        return not self.outputs or any(output.kind != "midi" for output in self.outputs)


@dataclass(slots=True)
class Book:
    """A file, a book or a part of one."""

    header: dict[str, Any] = field(default_factory=dict)
    outputs: list[Output] = field(default_factory=list)
    items: list["ScoreBlock | Markup | Book"] = field(default_factory=list)


class DocumentReader:
    def __init__(self, parser: Parser) -> None:
        self._parser, self._scanner, self._files = parser, parser.scanner, parser.files

    def read(self) -> Book:
        book = Book()
        while self._scanner.next:
            self._statement(book)
        return book

    def _statement(self, book: Book) -> None:
        scanner, spot = self._scanner, self._scanner.spot
        if self._assignment():
            return
        if scanner.next == "#":
            self._scheme_statement()
            return
        if scanner.next not in ("\\", "{", "<", "$"):
            scanner.skip_stray()
            return
        value = self._value()
        if isinstance(value, Header):
            book.header |= value.fields
        elif isinstance(value, Output):
            book.outputs.append(value)
        elif isinstance(value, ScoreBlock | Markup | Book):
            book.items.append(value)
        elif isinstance(item := self._parser.as_item(value, spot), Group | Step):
            book.items += [ScoreBlock(item)] if isinstance(item, Step) or item.children else []

    def _assignment(self) -> bool:
        found = self._scanner.match(_ASSIGNMENT)
        if not found:
            return False
        word = self._scanner.peek(WORD)
        if word and (word[0] in self._scanner.note_names or word[0] in ("r", "R", "s")):
            value = self._note_or_pitch()
        elif self._scanner.peek(_DURATION):
            value = self._parser.steps.duration()
        elif self._scanner.next == "#":
            value = self._parser.scheme()
        else:
            value = self._value()
        if isinstance(value, Post) and (more := self._parser.steps.posts()):
            value = Post(value.spot, SEVERAL, spread(value) + more)
        self._parser.variables[found[1].strip('"')] = value
        return True

    def _note_or_pitch(self) -> Any:
        saved = self._scanner.save()
        pitch, end = self._parser.steps.pitch(), self._scanner.spot
        self._scanner.restore(saved)
        music = self._parser.music()
        return pitch if pitch and end == self._scanner.spot else music

    def _value(self) -> Any:
        scanner, spot = self._scanner, self._scanner.spot
        name = scanner.command()
        if name not in _BLOCKS:
            value = self._parser.value()
            return self._parser.with_lyrics(value) if isinstance(value, Step | Setting | Group) else value
        scanner.take_command(name)
        with scanner.nested():
            if name == "header":
                return self._header(spot)
            if name == "score":
                return self._score(spot)
            return self._book(spot) if name.startswith("book") else self._output(name)

    def _scheme_statement(self) -> None:
        parser, spot = self._parser, self._scanner.spot
        code = Code(self._scanner.datum())
        if not code.head:
            if isinstance(parser.variable(str(code.datum)), Group | ScoreBlock):
                self._files.warn("lilypond-scheme", "music that Scheme names at the top of a file is left out", spot)
            return
        if command := markup_command_of(code):
            parser.markup_commands[command[0]] = command[1]
        elif code.head in ("define", "define-public") and len(code.datum) == 3 and isinstance(code.datum[1], Symbol):
            parser.variables[code.datum[1]] = scheme_value(parser, code.datum[2])
        elif code.head == "ly:set-option" and "old-relative" in atoms(code.datum):
            parser.has_old_relative = True
            message = "relative octaves are read by the rules of LilyPond 1.8, as this asks; LilyPond no longer does"
            self._files.warn("lilypond-old-relative", message, spot)
        if not is_harmless(code):
            self._files.warn("lilypond-scheme", "Scheme is never run, and this might change the notes", spot)

    def _header(self, spot: int) -> Header:
        scanner, fields = self._scanner, dict[str, Any]()
        scanner.expect("{")
        with self._parser.in_scope(self._parser.header_fields), self._parser.in_scope(fields):
            while not scanner.closes("}", spot):
                if self._assignment():
                    continue
                if scanner.next == "#":
                    self._scheme_statement()
                elif not scanner.command():
                    scanner.skip_stray()
                elif isinstance(value := self._value(), Header):
                    fields |= value.fields
        # Markup may name a field later on.
        for name, value in fields.items():
            if isinstance(value, str | Markup):
                self._parser.header_fields[name] = value
        return Header(fields)

    def _book(self, spot: int) -> Book:
        book = Book()
        self._scanner.expect("{")
        while not self._scanner.closes("}", spot):
            self._statement(book)
        return book

    def _score(self, spot: int) -> ScoreBlock:
        scanner, score = self._scanner, ScoreBlock(sequence(spot))
        scanner.expect("{")
        music: list[Music] = []
        while not scanner.closes("}", spot):
            start = scanner.spot
            value = self._value() if scanner.next in ("\\", "{", "<", "#", "$") else self._parser.item()
            if isinstance(value, Header):
                score.header |= value.fields
            elif isinstance(value, Output):
                score.outputs.append(value)
            elif isinstance(value, ScoreBlock):
                music.append(value.music)
                score.header, score.outputs = score.header | value.header, score.outputs + value.outputs
            elif item := self._parser.as_item(value, start):
                music.append(as_music(item))
        score.music = sequence(spot, *music)
        return score

    def _output(self, kind: str) -> Output:
        output, tokens = Output(kind), self._parser.skip_block()
        has_heads = "Note_heads_engraver" in tokens
        like = defined = ""  # of the context that is being described
        for index, token in enumerate(tokens):
            if not isinstance(token, str):
                continue
            following = [self._plain(other) for other in tokens[index + 1 : index + 4]]
            match token, following:
                case "\\tempo", [str(beat), "=", count, *_]:
                    output.quarters_per_minute = _speed(beat, count)
                case "tempoWholesPerMinute", ["=", Fraction() as wholes, *_]:
                    output.quarters_per_minute = 4 * wholes
                case name, ["=", value, *_] if name in _LAYOUT_PROPERTIES:
                    output.properties[name] = value
                case "\\autoBeamOff", _:
                    output.properties["autoBeaming"] = False
                case "\\context", ["{", str(base), *_]:
                    like, defined = base.lstrip("\\"), ""
                case "\\name", [str(name), *_]:
                    defined = name
                case "\\alias", [str(other), *_] if like not in LEVELS:
                    like = "Dynamics" if other == "Voice" and not has_heads else other
                case _ if isinstance(named := self._parser.variable(token[1:]), Output):
                    output.properties |= named.properties
                    output.context_types |= named.context_types
                    output.quarters_per_minute = named.quarters_per_minute
            if defined and defined not in LEVELS:
                output.context_types[defined] = like
        return output

    def _plain(self, token: Any) -> Any:
        return literal(token.datum, self._parser.variable) if isinstance(token, Code) else token


def _speed(beat: str, count: Any) -> Fraction | None:
    value, number = number_of(beat.rstrip(".")), number_of(str(count))
    if not value or not number:
        return None
    return Fraction(4, value) * (2 - Fraction(1, 2 ** min(beat.count("."), 8))) * number
