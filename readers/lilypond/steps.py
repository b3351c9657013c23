"""Reads what has a duration: notes, rests, chords, chord names, syllables and figures, each with its post-events."""

import re
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

from cnconvert.model import ELISION, Figure
from cnconvert.notations.lilypond import ARTICULATIONS, SHORT_ARTICULATIONS
from cnconvert.readers.lilypond.chords import MODIFIERS, chord_kind, chord_pitches
from cnconvert.readers.lilypond.files import SYNTAX
from cnconvert.readers.lilypond.music import (
    NO_TIME,
    QUARTER,
    ChordName,
    Duration,
    Figures,
    Group,
    Head,
    Markup,
    Post,
    Sort,
    Step,
    spread,
)
from cnconvert.readers.lilypond.pitches import DRUM_KEYS, Pitch
from cnconvert.readers.lilypond.scanner import COMMAND, WORD
from cnconvert.readers.typed_bars import quoted

if TYPE_CHECKING:
    from cnconvert.readers.lilypond.parser import Parser

_NUMBER = re.compile(r"[0-9]{1,9}")
_LETTERS = re.compile(r"[^\W\d_]+")
_OCTAVES = re.compile(r"[',]+")
_FACTOR = re.compile(r"([0-9]{1,9})(?:\s*/\s*(0*[1-9][0-9]{0,8}))?")
LONG_VALUES = {"breve": 8, "longa": 16, "maxima": 32}
_VALUES = {str(2**log): Fraction(4, 2**log) for log in range(11)}
_MOST_DOTS, _MOST_POSTS = 8, 100
_RESTS = {"r": Sort.REST, "R": Sort.BAR_REST, "s": Sort.SPACER, "q": Sort.SAME_CHORD}
_SIGN = re.compile(r"[()\[\]~]|\\[()<>!^]")
_STRING_NUMBER = re.compile(r"\\([0-9]{1,2})")
_SHORT_FORMS = {sign: ARTICULATIONS[mark] for mark, sign in SHORT_ARTICULATIONS.items()} | {"|": "staccatissimo"}
_LYRIC_SIGN = re.compile(r'(--|__)(?![^\s{}"\\#$0-9])')
_LYRIC = re.compile(r'[^\s{}"\\#$0-9]+')
_OLD_LYRIC = re.compile(r'[^\s{}"\\#$0-9][^\s{}\\0-9]*')  # a quotation mark could stand inside a word
_MORE_OF_A_NAME = re.compile(r"[:/]|\^[0-9]")
_FIGURE = re.compile(r"(_|[0-9]{1,2})((?:\s*(?:[-+!/]|\[[-+!]+\]|\\[+!\\]))*)")
_FIGURE_SIGN = re.compile(r"\+\+|--|[-+!/]|\\[+!\\]")
_FIGURE_PREFIXES = {"+": "#", "-": "b", "!": "n", "++": "##", "--": "bb"}
_FIGURE_SUFFIXES = {"\\+": "+", "/": "/", "\\\\": "\\"}


class StepReader:
    def __init__(self, parser: "Parser") -> None:
        self._parser, self._scanner, self._files = parser, parser.scanner, parser.files
        self.last_duration = QUARTER
        self._last_tremolo = 8

    def pitch(self) -> Pitch | None:
        """Reads a pitch, if one is next."""
        scanner = self._scanner
        for pattern in (WORD, _LETTERS):
            if (word := scanner.peek(pattern)) and (pitch := scanner.note_names.get(word[0])):
                scanner.match(pattern)
                return pitch.up(self._octaves())
        pitch = self._parser.take_value_of(Pitch)
        return pitch and pitch.up(self._octaves())

    def duration(self) -> Duration | None:
        """Reads a duration, if one is next."""
        scanner, spot = self._scanner, self._scanner.spot
        if number := scanner.next.isdigit() and scanner.match(_NUMBER):
            if number[0] not in _VALUES:
                self._files.warn(SYNTAX, f"{quoted(number[0])} is no duration; a quarter note is taken", spot)
            value = length = _VALUES.get(number[0], QUARTER.value)
        elif scanner.next not in ("\\", "#", "$"):
            return None
        elif (name := scanner.command()) in LONG_VALUES:
            scanner.match(COMMAND)
            value = length = Fraction(LONG_VALUES[name])
        elif named := self._parser.take_value_of(Duration):
            value, length = named
        else:
            return None
        dots = 0
        while dots < _MOST_DOTS and scanner.take("."):
            dots += 1
            length += value / 2**dots
        while scanner.take("*"):
            factor = scanner.match(_FACTOR)
            length *= Fraction(int(factor[1]), int(factor[2] or 1)) if factor else self._parser.factor()
            self._files.check("resolution", max(length.numerator, length.denominator), spot)
        return Duration(value, length)

    def note(self) -> Step | None:
        """Reads a note, a rest, a drum or a chord's name, if one is next."""
        scanner, spot, mode = self._scanner, self._scanner.spot, self._parser.mode
        word = scanner.peek(WORD)
        if word and mode == "drums" and word[0] in DRUM_KEYS:
            scanner.match(WORD)
            return self.finished(spot, Sort.NOTE, (Head(None, DRUM_KEYS[word[0]]),))
        if pitch := self.pitch():
            return self._chord_name(spot, pitch) if mode == "chords" else self._note(spot, pitch)
        if (letters := scanner.peek(_LETTERS)) and letters[0] in _RESTS:
            scanner.match(_LETTERS)
            return self.finished(spot, _RESTS[letters[0]])
        if duration := self.duration():
            self.last_duration = duration
            return Step(spot, Sort.SAME_NOTES, duration, posts=self.posts())
        return None

    def chord(self) -> Step:
        scanner, spot = self._scanner, self._scanner.spot
        scanner.expect("<")
        if self._parser.mode == "figures":
            return self._figures(spot)
        heads: list[Head] = []
        with self._parser.in_mode("drums" if self._parser.mode == "drums" else "notes"):
            while not scanner.closes(">", spot):
                item = self._parser.item()
                if isinstance(item, Step) and item.sort is Sort.NOTE:
                    heads += [replace(head, posts=head.posts + item.posts) for head in item.heads]
                elif isinstance(item, Step) or (isinstance(item, Group) and item.children):
                    self._files.warn(SYNTAX, "only plain notes are read inside a chord; this is left out", item.spot)
        step = self.finished(spot, Sort.CHORD, tuple(heads))
        return step if heads else Step(spot, Sort.SPACER, NO_TIME, posts=step.posts)

    def syllable(self) -> Step | None:
        scanner, spot = self._scanner, self._scanner.spot
        if scanner.next == '"':
            return self.sung(spot, scanner.string())
        word = scanner.match(_OLD_LYRIC if self._parser.version < (2, 16) else _LYRIC)
        if not word:
            return None
        # Many type a word's hyphen straight after the syllable.
        text = word[0].removesuffix("-") if word[0][-2:-1].isalpha() else word[0]
        step = self.sung(spot, text.replace("_", " "))
        if text != word[0]:
            step.posts += (Post(spot, "--"),)
        return step

    def sung(self, spot: int, text: str | Markup) -> Step:
        step = self.finished(spot, Sort.SYLLABLE)
        step.content = text.text if isinstance(text, Markup) else text.replace("~", ELISION)
        return step

    def finished(self, spot: int, sort: Sort, heads: tuple[Head, ...] = ()) -> Step:
        """Reads the duration and the post-events that end a step."""
        self.last_duration = duration = self.duration() or self.last_duration
        return Step(spot, sort, duration, heads, self.posts())

    def posts(self) -> tuple[Post, ...]:
        posts: list[Post] = []
        while post := self.post():
            posts += spread(post)
            self.check_posts(len(posts), post.spot)
        return tuple(posts)

    def check_posts(self, count: int, spot: int) -> None:
        if count > _MOST_POSTS:
            self._files.fail("limit", f"more than {_MOST_POSTS} marks on one note", spot)

    def post(self) -> Post | None:
        """Reads a post-event, if one is next."""
        scanner, spot, sign = self._scanner, self._scanner.spot, self._scanner.next
        if self._parser.mode == "lyrics" and sign != "\\":
            found = scanner.match(_LYRIC_SIGN)
            return Post(spot, found[0]) if found else None
        if not sign or sign not in "()[]~\\-^_:#$":
            return None
        if found := scanner.match(_SIGN):
            return Post(spot, found[0] if found[0][-1] in "()" else found[0][-1])
        if found := scanner.match(_STRING_NUMBER):
            return Post(spot, "string", int(found[1]))
        if scanner.take(":"):
            number = scanner.match(_NUMBER)
            self._last_tremolo = int(number[0]) if number else self._last_tremolo
            return Post(spot, "tremolo", self._last_tremolo)
        if scanner.take("\\="):
            name, post = self._parser.name(), self.post()
            return post and replace(post, value=name)
        if sign in "-^_":
            scanner.take(sign)
            with scanner.nested():
                post = self._directed(spot)
            return post if sign == "-" else replace(post, below=sign == "_")
        return self._parser.named_post()

    def _directed(self, spot: int) -> Post:
        """What follows a `-`, `^` or `_`."""
        scanner = self._scanner
        if (sign := scanner.next) in _SHORT_FORMS:
            scanner.take(sign)
            return Post(spot, _SHORT_FORMS[sign])
        if number := scanner.match(_NUMBER):
            return Post(spot, "finger", number[0])
        if post := self.post():
            return post
        value = self._parser.value()
        if isinstance(value, str | Markup):
            return Post(spot, "text", value)
        value = self._parser.as_item(value, spot)
        return value if isinstance(value, Post) else Post(spot, "")

    def _octaves(self) -> int:
        octaves = 0
        while self._scanner.next in ("'", ",") and (marks := self._scanner.match(_OCTAVES)):
            octaves += marks[0].count("'") - marks[0].count(",")
        return octaves

    def _note(self, spot: int, pitch: Pitch) -> Step:
        scanner, head = self._scanner, Head(pitch)
        while scanner.next in ("!", "?"):
            head.accidental = scanner.next
            scanner.take(scanner.next)
        if scanner.take("="):
            head.checked_octave = self._octaves()
        if marks := self._octaves():  # they may follow the `!`
            head.pitch = pitch.up(marks)
        step = self.finished(spot, Sort.NOTE, (head,))
        if step.posts and any(post.name == "rest" for post in step.posts):
            step.sort = Sort.REST
        return step

    def _chord_name(self, spot: int, root: Pitch) -> Step:
        scanner, root = self._scanner, root.up(1)
        self.last_duration = duration = self.duration() or self.last_duration
        modifiers, bass, adds_bass = "", None, False
        while scanner.next in (":", "/", "^"):
            if scanner.take("/"):
                adds_bass, bass = scanner.take("+"), self.pitch()
            else:
                scanner.take(":")
                modifiers += found[0] if (found := scanner.match(MODIFIERS)) else ""
                if not scanner.peek(_MORE_OF_A_NAME):
                    break
        if modifiers == "sus" and self._parser.version < (2, 19, 28):
            modifiers = "5"
        heads = tuple(map(Head, chord_pitches(root, modifiers, bass, adds_bass)))
        return Step(spot, Sort.CHORD, duration, heads, self.posts(), ChordName(root, bass, *chord_kind(modifiers)))

    def _figures(self, spot: int) -> Step:
        scanner, figures, bracketed = self._scanner, [], False
        while not scanner.closes(">", spot):
            if scanner.take("[") or scanner.take("]"):
                bracketed = True
            elif found := scanner.match(_FIGURE):
                signs = _FIGURE_SIGN.findall(found[2])
                prefix = next((_FIGURE_PREFIXES[sign] for sign in signs if sign in _FIGURE_PREFIXES), "")
                suffix = next((_FIGURE_SUFFIXES[sign] for sign in signs if sign in _FIGURE_SUFFIXES), "")
                figures.append(Figure(None if found[1] == "_" else int(found[1]), prefix, suffix))
            elif scanner.next in ('"', "\\", "#"):
                self._files.skip("words among bass figures", scanner.spot)
                self._parser.value()
            else:
                scanner.skip_stray()
        step = self.finished(spot, Sort.FIGURES)
        step.content = Figures(tuple(figures), bracketed)
        return step
