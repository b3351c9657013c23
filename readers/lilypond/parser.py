"""Reads music expressions and the values that commands take. Variables and functions are resolved as they are met."""

import re
from collections import ChainMap
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from typing import Any, TypeVar

from cnconvert.readers.lilypond.calls import call, scheme_value
from cnconvert.readers.lilypond.commands import POST_FUNCTIONS, read_command
from cnconvert.readers.lilypond.files import SYNTAX, Files
from cnconvert.readers.lilypond.functions import Function, music_of
from cnconvert.readers.lilypond.markup import MarkupReader
from cnconvert.readers.lilypond.music import (
    Duration,
    Form,
    Group,
    Head,
    Markup,
    Music,
    Post,
    Setting,
    Sort,
    Step,
    as_music,
    sequence,
    spread,
)
from cnconvert.readers.lilypond.pitches import Pitch
from cnconvert.readers.lilypond.scanner import COMMAND, NAME, WORD, Scanner
from cnconvert.readers.lilypond.scheme import Code, number_of
from cnconvert.readers.lilypond.steps import LONG_VALUES, StepReader
from cnconvert.readers.lilypond.vocabulary import OLD_NAMES, POSTS, TEXT_HAIRPINS

T = TypeVar("T")
_NUMBER = re.compile(r"-?(?:[0-9]{1,18}(?:\.[0-9]{0,30})?|\.[0-9]{1,30})")
_FRACTION = re.compile(r"([0-9]{1,9})\s*/\s*([0-9]{1,9})")
_NUMBER_LIST = re.compile(r"[0-9]{1,9}(?:\s*,\s*[0-9]{1,9})+")
_SCHEME_NAME = re.compile(r"[#$]([^\W\d][^\s(){}\"';]*)")
_MEMBER = re.compile(rf"\.([0-9]+|{NAME})")
_BLOCK_TOKEN = re.compile(r'\\?[^\s{}"\\#$%=]+|.')
_UNITS = ("mm", "cm", "in", "pt")
_VERSION = re.compile(r'^[ \t]*\\version\s*"([0-9])\.([0-9]{1,3})(?:\.([0-9]{1,3}))?', re.M)
_LATEST = (2, 24, 0)


class Parser:
    def __init__(self, files: Files) -> None:
        self.files, self.scanner = files, Scanner(files)
        stated = _VERSION.search(files.root.text.content)  # it may stand anywhere
        self.version = tuple(int(number) for number in stated.groups("0")) if stated else _LATEST
        self.has_old_relative = False
        self.mode = "notes"  # or "drums", "chords", "figures" or "lyrics"
        self.variables: ChainMap[str, Any] = ChainMap()
        self.markup_commands: dict[str, list[bool]] = {}  # whether each argument is markup
        self.header_fields: dict[str, Any] = {}
        self.quotes: dict[str, Music] = {}
        self.tag_groups: dict[str, frozenset[str]] = {}
        self.steps = StepReader(self)

    def variable(self, name: str) -> Any:
        return self.variables.get(name)

    @contextmanager
    def in_mode(self, mode: str) -> Iterator[None]:
        before, self.mode = self.mode, mode
        yield
        self.mode = before

    @contextmanager
    def in_scope(self, names: dict[str, Any]) -> Iterator[None]:
        self.variables = self.variables.new_child(names)
        yield
        self.variables = self.variables.parents

    def music(self) -> Music:
        return as_music(self.music_or_post())

    def music_or_post(self) -> Music | Post:
        if self.scanner.next in ("", "}") or self.scanner.at(">>"):
            self.scanner.fail_for("music")
        spot = self.scanner.spot
        return self.item() or sequence(spot)

    def with_lyrics(self, music: Music) -> Music:
        r"""Reads any `\addlyrics` that follow the music."""
        verses = []
        while self.scanner.take_command("addlyrics"):
            if self.scanner.take_command("with"):
                self.skip_block()
            with self.in_mode("lyrics"):
                verses.append(self.music())
        return Group(music.spot, Form.WITH_LYRICS, (music, *verses)) if verses else music

    def item(self) -> Music | Post | None:
        """Reads one expression, and at least one token. None for what is no music."""
        scanner, spot = self.scanner, self.scanner.spot
        if scanner.next == "{" or scanner.at("<<"):
            with scanner.nested():
                group = self._together() if scanner.next == "<" else self._sequence()
            self.files.check("expansion", group.size, spot)
            return group
        if scanner.take("|"):
            return Setting(spot, "Score", "barCheck")
        if scanner.next in ("#", "$") or scanner.command() not in ("", *LONG_VALUES):
            with scanner.nested():
                return self.as_item(self.value(), spot)
        if post := self.steps.post():
            return post
        if scanner.take("\\[") or scanner.take("\\]") or scanner.take("\\~"):
            self.files.skip("ligatures", spot)
            return None
        if self.mode == "lyrics":
            step = self.steps.syllable()
        else:
            step = self.steps.chord() if scanner.next == "<" else self.steps.note()
        if not step and scanner.next == '"':
            scanner.string()
            self.files.warn(SYNTAX, "a string has no meaning here, and is left out", spot)
        elif not step:
            scanner.skip_stray()
        return step

    def as_item(self, value: Any, spot: int) -> Music | Post | None:
        """What a value means where music is expected."""
        if isinstance(value, Step) and not value.posts and (posts := self.steps.posts()):
            return replace(value, posts=posts)
        if isinstance(value, Step | Setting | Group | Post):
            return value
        if isinstance(value, Pitch):
            return self.steps.finished(spot, Sort.NOTE, (Head(value),))
        if isinstance(value, Duration):
            return Step(spot, Sort.SAME_NOTES, value, posts=self.steps.posts())
        if isinstance(value, str | Markup) and self.mode == "lyrics":
            return self.steps.sung(spot, value)
        if isinstance(value, Markup):
            return Post(spot, "text", value)
        if isinstance(value, Code):
            if music := music_of(value, spot, self.variable):
                return music
            self.files.warn("lilypond-scheme", "Scheme is never run, so any music that this makes is missing", spot)
        return None

    def named_post(self) -> Post | None:
        """Reads a command or a variable, if it is a post-event."""
        scanner, spot = self.scanner, self.scanner.spot
        name = scanner.command() or self._scheme_name()
        value = self.variable(name)
        if isinstance(value, Code):
            value = music_of(value, spot, self.variable)
        elif value is None and scanner.next == "\\" and name in POSTS:
            if name in TEXT_HAIRPINS and self.version < (2, 13, 20):
                return None  # these stood before their note
            scanner.match(COMMAND)
            return Post(spot, OLD_NAMES.get(name, name))
        if isinstance(value, Post):
            scanner.match(COMMAND if scanner.next == "\\" else _SCHEME_NAME)
            return value
        if (isinstance(value, Function) and value.gives_post) or (value is None and name in POST_FUNCTIONS):
            with scanner.nested():
                result = self.as_item(self.value(), spot)
            return result if isinstance(result, Post) else Post(spot, "")
        return None

    def take_value_of(self, kind: type[T]) -> T | None:
        """Reads a variable, if it has a value of this type."""
        scanner = self.scanner
        if scanner.next in ("\\", "#", "$"):
            value = self.variable(scanner.command() or self._scheme_name())
            if isinstance(value, kind):
                scanner.match(COMMAND if scanner.next == "\\" else _SCHEME_NAME)
                return value
        return None

    def value(self) -> Any:
        """Reads any argument. A fraction and a list of numbers are both lists."""
        scanner, spot = self.scanner, self.scanner.spot
        if scanner.next == '"':
            return scanner.string()
        if scanner.next in ("#", "$"):
            value = self.scheme()
            return call(self, value, "this function", spot) if isinstance(value, Function) else value
        if name := scanner.command():
            with scanner.nested():
                return self._named(name)
        if found := scanner.match(_FRACTION) or scanner.match(_NUMBER_LIST):
            return [int(number) for number in re.findall("[0-9]+", found[0])]
        if found := scanner.match(_NUMBER):
            scanner.take_command(*_UNITS)
            return number_of(found[0])
        if found := scanner.match(WORD):
            return found[0]
        return self.music_or_post()

    def name(self) -> str:
        """Reads the name of a context or a slur."""
        value = self.value()
        return str(value) if isinstance(value, str | int) else ""

    def scheme(self) -> Any:
        return scheme_value(self, self.scanner.datum())

    def factor(self) -> Fraction:
        spot = self.scanner.spot
        match self.value():
            case [int(numerator), int(denominator)] if numerator >= 0 and denominator > 0:
                return Fraction(numerator, denominator)
            case int() | Fraction() as number if number >= 0:
                return Fraction(number)
        self.files.warn("lilypond-scheme", "this factor cannot be read, so the durations are not scaled", spot)
        return Fraction(1)

    def skip_block(self) -> list[Any]:
        """Passes over a block in braces. Returns its words and commands, and its strings and Scheme as values."""
        scanner, spot = self.scanner, self.scanner.spot
        scanner.expect("{")
        tokens: list[Any] = []
        depth = 1
        while depth:
            if scanner.closes("}", spot):
                depth -= 1
            elif scanner.next == '"':
                tokens.append(scanner.string())
            elif scanner.next in ("#", "$"):
                tokens.append(Code(scanner.datum()))
            elif found := scanner.match(_BLOCK_TOKEN):
                tokens.append(found[0])
                depth += found[0] == "{"
        return tokens

    def _scheme_name(self) -> str:
        found = self.scanner.peek(_SCHEME_NAME)
        return found[1] if found else ""

    def _named(self, name: str) -> Any:
        scanner, spot = self.scanner, self.scanner.spot
        if name not in self.variables and name in POSTS:
            scanner.match(COMMAND)
            post = Post(spot, OLD_NAMES.get(name, name))
            return as_music(post) if name in TEXT_HAIRPINS and self.version < (2, 13, 20) else post
        scanner.match(COMMAND)
        if name in ("markup", "markuplist", "markuplines"):
            return MarkupReader(self).read()
        while name not in self.variables and (member := scanner.match(_MEMBER)):
            name += member[0]
        value = self.variable(name)
        if value is None:
            return read_command(self, name, spot)
        return call(self, value, f"`\\{name[:30]}`", spot) if isinstance(value, Function) else value

    def _sequence(self) -> Group:
        scanner, spot = self.scanner, self.scanner.spot
        scanner.expect("{")
        children: list[Music] = []
        while not scanner.closes("}", spot):
            self.read_into(children)
        return Group(spot, Form.SEQUENCE, tuple(children))

    def _together(self) -> Group:
        scanner, spot = self.scanner, self.scanner.spot
        scanner.expect("<<")
        voices: list[list[Music]] = [[]]
        while not scanner.closes(">>", spot):
            if scanner.take("\\\\"):
                voices.append([])
            else:
                self.read_into(voices[-1])
        groups = tuple(Group(spot, Form.TOGETHER, tuple(children)) for children in voices)
        if len(groups) == 1:
            return groups[0]
        return Group(spot, Form.VOICES, groups, tuple(str(number + 1) for number in range(len(groups))))

    def read_into(self, children: list[Music]) -> None:
        """Reads the next item of a list. A post-event that stands apart belongs to the note before it."""
        if children and self.scanner.command() == "addlyrics":
            children[-1] = self.with_lyrics(children[-1])
            return
        item = self.item()
        if isinstance(item, Post):
            for index in range(len(children) - 1, max(-1, len(children) - 9), -1):
                if isinstance(step := children[index], Step):
                    children[index] = replace(step, posts=step.posts + spread(item))
                    self.steps.check_posts(len(step.posts), item.spot)
                    return
                if isinstance(step, Group) and step.children:
                    break
        if item:
            children.append(as_music(item))
