"""The grammar of a document: its blocks and statements."""

from cnconvert.notations.tenuto import KEYWORDS
from cnconvert.readers.tenuto.cursor import Cursor
from cnconvert.readers.tenuto.lexer import check_version, string_value
from cnconvert.readers.tenuto.parse_events import LYRIC_SUFFIX, STATEMENT_WORDS, VOICE_NAME, EventParser
from cnconvert.readers.tenuto.parse_values import parse_entries, parse_passes, parse_ranges, parse_value
from cnconvert.readers.tenuto.syntax import (
    Assignment,
    Definition,
    Document,
    Entries,
    Entry,
    Group,
    Logic,
    LyricLine,
    Measure,
    Meta,
    Passage,
    Statement,
)
from cnconvert.readers.tenuto.tokens import ATTRIBUTE, END, NUMBER, STRING, WORD, Token, size_of
from cnconvert.readers.typed_bars import quoted


class Parser:
    def __init__(self, cursor: Cursor) -> None:
        self._cursor = cursor
        self._events = EventParser(cursor)
        self._wrapped = False

    def document(self) -> Document:
        start = self._cursor.token
        statements = self._statements()
        self._cursor.expect(END, "`meta`, `def`, `measure` or another statement")
        return Document(start, statements, self._wrapped, self._events.resolution)

    def _statements(self) -> list[Statement]:
        cursor = self._cursor
        found: list[Statement] = []
        while cursor.token.kind == WORD:
            word = cursor.token.keyword
            if word == "tenuto":
                found += self._root()
            elif word == "meta":
                found.append(self._meta())
            elif word in ("def", "group"):
                found.append(self._member())
            elif word == "measure":
                found.append(self._measure())
            elif word in ("repeat", "volta"):
                found.append(self._passage())
            elif word == "@at":
                found.append(self._scheduled())
            elif self._events.at_label():
                found += self._loose_measures()
            else:
                break
        return found

    def _block(self) -> list[Statement]:
        self._cursor.open("{")
        statements = self._statements()
        self._cursor.close("a statement")
        return statements

    def _root(self) -> list[Statement]:
        cursor = self._cursor
        cursor.take()
        self._wrapped = True
        if version := cursor.accept(STRING):
            check_version(string_value(version), version, cursor.reporter)
        return self._block() if cursor.token.kind == "{" else []

    def _meta(self) -> Meta:
        self._cursor.take()
        meta = Meta(parse_entries(self._cursor))
        if entry := meta.entries.get("tenuto_version"):
            # At once, since the rest of a later version's file may not parse.
            check_version(str(entry.value.data), entry.value.token, self._cursor.reporter)
        return meta

    def _member(self) -> Definition | Group:
        cursor = self._cursor
        if cursor.take().keyword == "def":
            name = cursor.expect(WORD, "a staff's name")
            if name.keyword in KEYWORDS:
                cursor.reporter.fail("E1001", f"{quoted(name.text)} is a keyword, and cannot name a staff", name)
            label = cursor.accept(STRING)
            return Definition(name, string_value(label) if label else None, self._settings())
        title = string_value(cursor.take()) if cursor.token.kind == STRING else ""
        if cursor.token.kind == WORD and cursor.peek().kind != "=":
            title = cursor.take().text
        group = Group(title, self._settings(), [])
        cursor.open("{")
        while cursor.token.keyword in ("def", "group"):
            group.members.append(self._member())
        cursor.close("`def`, `group`")
        return group

    def _settings(self) -> Entries:
        """`key=value ...`. The specification also shows `patch: "gm:Violin"`."""
        cursor = self._cursor
        entries = {}
        while cursor.token.kind == WORD:
            sign = cursor.peek().kind
            if sign != "=" and not (sign == ":" and cursor.token.keyword in KEYWORDS):
                break
            key = cursor.take()
            cursor.take()
            entries[key.keyword] = Entry(key, parse_value(cursor))
            cursor.accept(",")
        return entries

    def _measure(self) -> Measure:
        cursor = self._cursor
        measure = Measure(cursor.take(), [])
        if cursor.token.kind == NUMBER:
            measure.ranges = parse_ranges(cursor, "a measure's number")
        elif cursor.token.kind == WORD and cursor.peek().kind not in ("=", ":"):
            measure.name = cursor.take().text
        if settings := self._settings():
            measure.logic.append(Meta(settings))
        return self._filled(measure)

    def _filled(self, measure: Measure) -> Measure:
        cursor = self._cursor
        start, braced = cursor.taken, cursor.token.kind == "{"
        if braced:
            cursor.open("{")
        measure.logic += self._logic()
        if braced:
            cursor.close("a staff's name and `:`, `meta`")
        measure.size = size_of(cursor.since(start))
        return measure

    def _scheduled(self) -> Measure:
        """`@at(measure 17) meta { ... }`. The other forms of `@at` are for live performance."""
        cursor = self._cursor
        token = cursor.take()
        cursor.open("(")
        if cursor.token.keyword != "measure":
            cursor.reporter.fail("E1001", "only `@at(measure N)` has a meaning in a written score", cursor.token)
        cursor.take()
        measure = Measure(token, parse_ranges(cursor, "a measure's number"))
        cursor.close()
        return self._filled(measure)

    def _passage(self) -> Passage:
        cursor = self._cursor
        token = cursor.take()
        if token.keyword == "volta":
            times, passes = 0, parse_passes(cursor)
        else:
            times, passes = cursor.integer("a count") if cursor.token.kind == NUMBER else 2, ()
            cursor.reporter.check("unfolded_bars", times, token)
            if not times:
                cursor.reporter.fail("E1001", "a passage cannot be played 0 times", token)
        return Passage(token, times, passes, self._block())

    def _loose_measures(self) -> list[Measure]:
        """Music outside any `measure`: a new measure starts when a staff is named again."""
        measures = [Measure(self._cursor.token, [])]
        named: set[str] = set()
        waiting: list[Logic] = []
        for statement in self._logic():
            waiting.append(statement)
            if isinstance(statement, Assignment):
                if statement.staff.text in named:
                    measures.append(Measure(statement.staff, []))
                    named.clear()
                named.add(statement.staff.text)
            if not isinstance(statement, Meta):
                measures[-1].logic += waiting
                waiting = []
        measures[-1].logic += waiting
        return measures

    def _logic(self) -> list[Logic]:
        cursor = self._cursor
        found: list[Logic] = []
        while cursor.token.kind == WORD and cursor.token.keyword not in STATEMENT_WORDS:
            if cursor.token.keyword == "meta":
                found.append(self._meta())
            elif self._events.at_label():
                found += self._assignment(cursor.take())
            else:
                break
        return found

    def _assignment(self, staff: Token) -> list[Logic]:
        cursor = self._cursor
        if cursor.token.kind == ATTRIBUTE:
            return [self._lyric(staff, 1)]
        cursor.take()
        if (voice := VOICE_NAME.fullmatch(cursor.token.text)) and LYRIC_SUFFIX.fullmatch(cursor.peek().text):
            cursor.take()
            return [self._lyric(staff, int(voice[1]))]
        items = self._events.music()
        # A `meta` after the last bar line is the measure's, and not a change in mid-voice.
        trailing: list[Logic] = []
        while items and isinstance(last := items[-1], Meta):
            trailing.append(last)
            items.pop()
        return [Assignment(staff, items), *reversed(trailing)]

    def _lyric(self, staff: Token, voice: int) -> LyricLine:
        cursor = self._cursor
        suffix = cursor.take()
        verse = int(suffix.text.partition("_")[2] or 1)
        cursor.reporter.check("voices", verse, suffix)
        cursor.expect(":")
        line = LyricLine(staff, voice, verse, cursor.expect(STRING, "the words in quotes"))
        cursor.accept("|")
        return line
