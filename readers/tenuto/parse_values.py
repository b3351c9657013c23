"""The grammar of values, durations and attributes."""

from fractions import Fraction
from functools import lru_cache

from cnconvert.readers.tenuto.cursor import Cursor
from cnconvert.readers.tenuto.lexer import string_value
from cnconvert.readers.tenuto.syntax import Attribute, Entries, Entry, Value
from cnconvert.readers.tenuto.tokens import ATTRIBUTE, NUMBER, STRING, WORD

_MOST_DOTS = 8


def parse_value(cursor: Cursor) -> Value:
    token = cursor.token
    if token.kind == STRING:
        return Value(token, string_value(cursor.take()))
    if token.kind == WORD:
        return Value(token, cursor.take().text)
    if token.kind == "[":
        return Value(token, _list(cursor, "["))
    if token.kind == "{":
        return Value(token, parse_entries(cursor))
    if cursor.accept(":"):
        length = parse_duration(cursor)
        return Value(token, length * parse_multiplier(cursor) if cursor.token.kind == "*" else length)
    sign = cursor.take().text if token.kind in ("+", "-") else ""
    text = sign + cursor.expect(NUMBER, "a value").text
    if not _joins_numbers(cursor):
        cursor.accept(".")  # as in `volta: 1.`
        return Value(token, float(text) if "." in text else int(text))
    parts = [text]
    while _joins_numbers(cursor):
        parts += (cursor.take().text, cursor.take().text)
    return Value(token, "".join(parts))


def _joins_numbers(cursor: Cursor) -> bool:
    """As in `3+2/8` and `1-3`."""
    kind = cursor.token.kind
    return cursor.peek().kind == NUMBER and (kind == "/" or (kind in "+-" and cursor.peek(-1).touches(cursor.token)))


def _list(cursor: Cursor, bracket: str) -> list[Value]:
    cursor.open(bracket)
    values = []
    while cursor.token.kind not in ("]", ")"):
        values.append(parse_value(cursor))
        cursor.accept(",")
    cursor.close()
    return values


def parse_entries(cursor: Cursor) -> Entries:
    """`{ key: value, ... }`. A key may name a staff's setting, as `vln.vol` does."""
    cursor.open("{")
    entries = {}
    while cursor.token.kind in (WORD, STRING, NUMBER):
        key = cursor.take()
        name = string_value(key) if key.kind == STRING else key.text
        if cursor.token.kind == ATTRIBUTE:
            name += cursor.take().text
        if not cursor.accept("="):
            cursor.expect(":")
        entries[name] = Entry(key, parse_value(cursor))
        cursor.accept(",")
    cursor.close("a key")
    return entries


def parse_duration(cursor: Cursor) -> Fraction:
    """What follows the colon: `4`, `8.`, `0.5`, or a fraction of a whole note such as `3/8`."""
    token = cursor.expect(NUMBER, "a note value")
    unit = cursor.expect(NUMBER, "a number").text if cursor.accept("/") else ""
    dots = 0
    while cursor.accept("."):
        dots += 1
    length = _length(token.text, unit, dots) if dots <= _MOST_DOTS else None
    if length is None:
        cursor.reporter.fail("E1001", "this is no note value; write one such as `:4` or `:8.`", token)
    return length


@lru_cache(maxsize=256)
def _length(number: str, unit: str, dots: int) -> Fraction | None:
    if not Fraction(number) or (unit and not Fraction(unit)):
        return None
    wholes = Fraction(number) / Fraction(unit) if unit else 1 / Fraction(number)
    return 4 * wholes * (2 - Fraction(1, 1 << dots))


def parse_multiplier(cursor: Cursor) -> Fraction:
    cursor.expect("*")
    token = cursor.expect(NUMBER, "a count")
    if not (times := Fraction(token.text)):
        cursor.reporter.fail("E1001", "a duration cannot be multiplied by 0", token)
    return times


def parse_attribute(cursor: Cursor) -> Attribute:
    token = cursor.take()
    has_arguments = cursor.token.kind == "(" and token.touches(cursor.token)
    return Attribute(token, token.text[1:], _list(cursor, "(") if has_arguments else [])


def parse_attributes(cursor: Cursor) -> tuple[Attribute, ...]:
    found = []
    while cursor.token.kind == ATTRIBUTE:
        found.append(parse_attribute(cursor))
    return tuple(found)


def parse_ranges(cursor: Cursor, what: str) -> list[range]:
    """`1`, `1-4` or `1, 3, 5-6`."""
    ranges = []
    while True:
        token = cursor.token
        first = cursor.integer(what)
        last = cursor.integer(what) if cursor.accept("-") else first
        if last < first:
            cursor.reporter.fail("E1001", f"the range {first}-{last} runs backwards", token)
        ranges.append(range(first, last + 1))
        if not cursor.accept(",") or cursor.token.kind != NUMBER:
            return ranges


def parse_passes(cursor: Cursor) -> tuple[int, ...]:
    """The numbers of an ending."""
    token = cursor.token
    ranges = parse_ranges(cursor, "an ending's number")
    cursor.accept(".")
    cursor.reporter.check("unfolded_bars", sum(passes.stop for passes in ranges), token)
    if any(0 in passes for passes in ranges):
        cursor.reporter.fail("E1001", "endings are numbered from 1", token)
    return tuple(sorted({number for passes in ranges for number in passes}))
