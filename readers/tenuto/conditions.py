"""The condition of an `if`."""

import operator
from collections.abc import Callable, Mapping
from typing import Any

from cnconvert.readers.tenuto.cursor import Cursor
from cnconvert.readers.tenuto.lexer import string_value
from cnconvert.readers.tenuto.tokens import END, NUMBER, STRING, WORD
from cnconvert.readers.typed_bars import quoted

Operand = str | float | bool

_ORDERS: dict[str, Callable[[Any, Any], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def environment(target: str) -> dict[str, Operand]:
    return {"target": target, "part_id": "", "debug": False, "true": True, "false": False}


def holds(cursor: Cursor, names: Mapping[str, Operand]) -> bool:
    result = _either(cursor, names)
    cursor.expect(END, "the end of the condition")
    return bool(result)


def _either(cursor: Cursor, names: Mapping[str, Operand]) -> Operand:
    """`&&` binds more tightly than `||`."""
    alternatives = [_comparison(cursor, names)]
    while cursor.token.kind in ("&&", "||"):
        sign = cursor.take().kind
        value = _comparison(cursor, names)
        alternatives.append(alternatives.pop() and value if sign == "&&" else value)
    return alternatives[0] if len(alternatives) == 1 else any(alternatives)


def _comparison(cursor: Cursor, names: Mapping[str, Operand]) -> Operand:
    left = _operand(cursor, names)
    if cursor.token.kind in ("==", "!="):
        wanted = cursor.take().kind == "=="
        return (left == _operand(cursor, names)) == wanted
    if cursor.token.kind in _ORDERS:
        sign = cursor.take()
        right = _operand(cursor, names)
        if isinstance(left, str) or isinstance(right, str):
            cursor.reporter.fail("E4002", f"`{sign.kind}` compares numbers, not text", sign)
        return _ORDERS[sign.kind](left, right)
    return left


def _operand(cursor: Cursor, names: Mapping[str, Operand]) -> Operand:
    negations = 0
    while cursor.accept("!"):
        negations += 1
    value = _plain_operand(cursor, names)
    return bool(value) != bool(negations % 2) if negations else value


def _plain_operand(cursor: Cursor, names: Mapping[str, Operand]) -> Operand:
    if cursor.token.kind == "(":
        cursor.open("(")
        value = _either(cursor, names)
        cursor.close()
        return value
    if cursor.token.kind == STRING:
        return string_value(cursor.take())
    if cursor.token.kind == WORD:
        word = cursor.take()
        if word.text not in names:
            cursor.reporter.fail("E2001", f"{quoted(word.text)} is not `target`, `part_id` or `debug`", word)
        return names[word.text]
    sign = -1 if cursor.accept("-") else 1
    return sign * float(cursor.expect(NUMBER, "a name, number or string").text)
