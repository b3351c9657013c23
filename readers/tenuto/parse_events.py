"""The grammar of what a staff plays."""

import re
from fractions import Fraction
from math import lcm

from cnconvert.readers.tenuto.cursor import Cursor
from cnconvert.readers.tenuto.parse_values import (
    parse_attribute,
    parse_attributes,
    parse_duration,
    parse_entries,
    parse_multiplier,
    parse_passes,
)
from cnconvert.readers.tenuto.syntax import BarLine, Ending, EventSyntax, Head, Item, Layer, Meta, Tuplet, VoiceGroup
from cnconvert.readers.tenuto.tokens import ATTRIBUTE, NUMBER, STRING, WORD, Token

BAR_LINES = frozenset({"|", "||", "|]", "|:", ":|", ":|:"})
STATEMENT_WORDS = frozenset({"tenuto", "def", "group", "measure", "repeat", "volta", "@at"})
VOICE_NAME = re.compile(r"[vV]([1-9][0-9]{0,8})")
LYRIC_SUFFIX = re.compile(r"\.lyrics?(?:_([1-9][0-9]{0,8}))?", re.I)
_SHORT_RESTS = frozenset({"r8", "r16", "r32"})  # section 17 writes `r8` for `r:8`


class EventParser:
    def __init__(self, cursor: Cursor) -> None:
        self._cursor = cursor
        # The common denominators of all durations, multipliers and tuplets
        self._values = self._multipliers = self._tuplets = 1
        self._in_ending = False

    @property
    def resolution(self) -> int:
        return self._values * self._multipliers * self._tuplets

    def at_label(self) -> bool:
        """Whether a word starts `vln: ...` or `vln.lyric: ...`, and not an event such as `k:4`."""
        cursor = self._cursor
        after = cursor.peek()
        if after.kind == ATTRIBUTE:
            return cursor.peek(3).kind == STRING and bool(LYRIC_SUFFIX.fullmatch(after.text))
        if after.kind != ":":
            return False
        first = cursor.peek(2)
        return cursor.peek(3).kind == "-" if first.kind == NUMBER else first.keyword != "grace"

    def music(self) -> list[Item]:
        """All that follows a staff's name. Plain bar lines between its events part voices."""
        layers = [Layer(self._cursor.token, 1, [])]
        sounded = parted = False
        for item in self._items():
            if isinstance(item, BarLine):
                parted = sounded and item.sign == "|"
            elif not isinstance(item, Meta):
                if parted and not isinstance(item, Ending):
                    token = item.layers[0].token if isinstance(item, VoiceGroup) else item.token
                    layers.append(Layer(token, len(layers) + 1, []))
                    self._cursor.reporter.check("voices", len(layers), token)
                sounded, parted = True, False
            layers[-1].items.append(item)
        return layers[0].items if len(layers) == 1 else [VoiceGroup(layers)]

    def _items(self) -> list[Item]:
        cursor = self._cursor
        items: list[Item] = []
        while True:
            token = cursor.token
            kind = token.kind
            if kind == WORD:
                word = token.text.lower()
                if word in STATEMENT_WORDS or self.at_label():
                    return items
                if word == "meta":
                    cursor.take()
                    items.append(Meta(parse_entries(cursor)))
                else:
                    items.append(self._named_tuplet() if word == "tuplet" else self._sound(token, [self._head()]))
            elif kind == "[":
                items.append(self._ending() if self._at_ending() else self._chord())
            elif kind in BAR_LINES and not self._closes_ending():
                items.append(BarLine(cursor.take(), kind, parse_attributes(cursor)))
            elif kind == NUMBER:
                items.append(self._sound(token, [self._head()]))
            elif kind == "(":
                items.append(self._tuplet())
            elif kind == "{":
                items += self._voice_group()
            else:
                return items

    def _head(self) -> Head:
        cursor = self._cursor
        if cursor.token.kind not in (WORD, NUMBER):
            cursor.unexpected("a note")
        head = Head(cursor.take())
        kind = cursor.token.kind
        if head.token.kind == NUMBER or (kind == "-" and head.token.keyword == "x"):
            cursor.expect("-", "`-` and a string after the fret")
            head.string = cursor.integer("a string's number")
        elif kind == "(" and head.token.keyword == "hz":
            cursor.open("(")
            head.hertz = float(cursor.expect(NUMBER, "a frequency").text)
            cursor.close()
        while cursor.token.kind in ("+", "-"):
            head.cents += float(cursor.take().text + cursor.expect(NUMBER, "a number of cents").text)
        return head

    def _chord(self) -> EventSyntax:
        cursor = self._cursor
        token = cursor.open("[")
        heads = []
        while cursor.token.kind in (WORD, NUMBER) and not self.at_label():
            head = self._head()
            if cursor.token.kind in ("~", ATTRIBUTE):
                head.attributes = parse_attributes(cursor)
                head.tied = bool(cursor.accept("~"))
                head.attributes += parse_attributes(cursor)
            heads.append(head)
            cursor.accept(",")
        if cursor.token.kind in BAR_LINES or cursor.token.kind == WORD:
            cursor.reporter.fail("E1002", "this `[` is never closed", token)
        cursor.close("a note")
        if not heads:
            cursor.reporter.fail("E1001", "a chord needs a note", token)
        return self._sound(token, heads)

    def _sound(self, token: Token, heads: list[Head]) -> EventSyntax:
        cursor = self._cursor
        syntax = EventSyntax(token, heads, token.kind == "[")
        if token.text in _SHORT_RESTS and cursor.token.kind != ":":
            syntax.token = Token(WORD, "r", token.offset, token.file)
            self._set_length(syntax, Fraction(4, int(token.text[1:])))
            message = (
                f"`{token.text}` is read as the rest `r:{token.text[1:]}`, but a number straight after a pitch"
                " is its octave: `c8` is a very high C, and an eighth is `c:8`"
            )
            cursor.reporter.tally("short-rest", message, token)
        attributes = []
        while True:
            kind = cursor.token.kind
            if kind == ":" and syntax.length is None and not syntax.grace:
                cursor.take()
                self._duration(syntax)
            elif kind == ATTRIBUTE:
                attributes.append(parse_attribute(cursor))
            elif kind == "~":
                syntax.tied = bool(cursor.take())
            elif kind == "*" and syntax.times is None:
                syntax.times = parse_multiplier(cursor)
                self._multipliers = lcm(self._multipliers, syntax.times.denominator)
                cursor.reporter.check("resolution", self.resolution, token)
            else:
                syntax.attributes = tuple(attributes)
                return syntax

    def _duration(self, syntax: EventSyntax) -> None:
        cursor = self._cursor
        if cursor.token.keyword == "grace":
            syntax.grace = bool(cursor.take())
        else:
            self._set_length(syntax, parse_duration(cursor))

    def _set_length(self, syntax: EventSyntax, length: Fraction) -> None:
        syntax.length = length
        if self._values % length.denominator:
            self._values = lcm(self._values, length.denominator)
            self._cursor.reporter.check("resolution", self.resolution, syntax.token)

    def _tuplet(self) -> Tuplet:
        """`(c d e):3/2`"""
        cursor = self._cursor
        outer, self._tuplets = self._tuplets, 1
        token = cursor.open("(")
        items = self._items()
        cursor.close("a note")
        cursor.expect(":", "a ratio such as `:3/2` after the tuplet")
        actual = cursor.integer("a ratio such as `3/2`")
        cursor.expect("/", "`/` in a ratio such as `3/2`")
        return self._finished(Tuplet(token, actual, cursor.integer("a ratio such as `3/2`"), items), outer)

    def _named_tuplet(self) -> Tuplet:
        """`tuplet(3:2) { c d e }`"""
        cursor = self._cursor
        outer, self._tuplets = self._tuplets, 1
        token = cursor.take()
        cursor.open("(")
        actual = cursor.integer("a ratio such as `3:2`")
        if not cursor.accept("/"):
            cursor.expect(":")
        normal = cursor.integer("a ratio such as `3:2`")
        cursor.close()
        cursor.open("{")
        items = self._items()
        cursor.close("a note")
        return self._finished(Tuplet(token, actual, normal, items), outer)

    def _finished(self, tuplet: Tuplet, outer: int) -> Tuplet:
        reporter = self._cursor.reporter
        if not tuplet.actual or not tuplet.normal:
            reporter.fail("E3003", "a tuplet's ratio cannot have a 0 in it", tuplet.token)
        self._tuplets = lcm(outer, self._tuplets * tuplet.actual)
        reporter.check("resolution", self.resolution, tuplet.token)
        # Attributes after the ratio are the first note's, and a tie is the last one's.
        if sounds := [item for item in tuplet.items if isinstance(item, EventSyntax)]:
            sounds[0].attributes += parse_attributes(self._cursor)
            sounds[-1].tied |= bool(self._cursor.accept("~"))
        return tuplet

    def _at_ending(self) -> bool:
        """`[1. ` and `[1-2. ` start an ending, and `[1-2 ` a chord of frets."""
        cursor = self._cursor
        ahead = 1
        while cursor.peek(ahead).kind == NUMBER and cursor.peek(ahead + 1).kind in (",", "-"):
            ahead += 2
        return cursor.peek(ahead).kind == NUMBER and cursor.peek(ahead + 1).kind == "."

    def _closes_ending(self) -> bool:
        """In `[2. c d |]` the last sign is a bar line and the ending's bracket, not a final bar line."""
        return self._in_ending and self._cursor.token.kind == "|]" and self._cursor.peek().kind != "]"

    def _ending(self) -> Ending:
        cursor = self._cursor
        token = cursor.open("[")
        if self._in_ending:
            cursor.reporter.fail("E1001", "an ending cannot lie inside another", token)
        passes = parse_passes(cursor)
        self._in_ending = True
        items = self._items()
        self._in_ending = False
        if cursor.accept("|]"):
            cursor.abandon()
        else:
            cursor.close("a note")
        return Ending(token, passes, items)

    def _voice_group(self) -> list[Item]:
        cursor = self._cursor
        cursor.open("{")
        if not (cursor.token.kind == WORD and self.at_label()):
            items = self.music()
            cursor.close("a note")
            return items
        layers: dict[int, Layer] = {}
        while cursor.token.kind == WORD and (name := VOICE_NAME.fullmatch(cursor.token.text)):
            token, number = cursor.take(), int(name[1])
            cursor.reporter.check("voices", number, token)
            if number in layers:
                cursor.reporter.fail("E2002", f"the voice {token.text} is in this group already", token)
            cursor.expect(":")
            layers[number] = Layer(token, number, self._items())
            cursor.accept(",")
        cursor.close("a voice's name such as `v1:`")
        return [VoiceGroup(list(layers.values()))]
