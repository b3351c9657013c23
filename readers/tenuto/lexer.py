"""Text to tokens."""

import re
import unicodedata
from typing import NoReturn

from cnconvert.notations.tenuto import VERSION
from cnconvert.readers.tenuto.reporter import Reporter
from cnconvert.readers.tenuto.tokens import NUMBER, STRING, File, Token
from cnconvert.readers.typed_bars import quoted

_TOKEN = re.compile(
    r"""(?:[\s\u200b\ufeff]+|%%[^\n]*|//[^\n]*|(?<![^\n])\#![^\n]*|(?!))*+
    (?:(?P<word>[^\W\d][\w\#]*+|@at\b)
      |(?P<number>[0-9]++(?:\.[0-9]++(?!v[ab]|m[ab]))?)  # `:4.8va` is a quarter with an attribute
      |(?P<attribute>\.(?:[^\W\d]\w*+|[0-9]+(?:v[ab]|m[ab])\b))
      |(?P<mark>:\|:|:\||\|[:|\]]|[=!<>]=|&&|[][{}():.,~|=*/+<>!-])
      |(?P<string>"(?:[^"\\]++|\\[\s\S]|(?!))*+"|[“„][^"“”]*+["“”])
      |(?P<call>\$[^\W\d]\w*+)
      |(?P<bad>[\s\S])
      |\Z)""",
    re.X,
)
_ROUGH_TOKEN = re.compile(r"\w+|[][(){}:|.~]")
_ESCAPE = re.compile(r"\\(?:u([0-9a-fA-F]{4})|([\s\S]))")
_ESCAPED = {"n": "\n", "t": "\t", '"': '"', "\\": "\\"}
_MOST_DIGITS = 40


def tokenize(file: File, reporter: Reporter) -> list[Token]:
    file.text.check_count(_ROUGH_TOKEN, "expansion", reporter.limits, reporter.log)
    tokens: list[Token] = []
    for match in _TOKEN.finditer(file.text.content):
        kind = match.lastgroup
        if kind is None:
            break
        text = match[kind]
        token = Token(text if kind == "mark" else kind, text, match.start(kind), file)
        if kind == "bad" or (kind == NUMBER and len(text) > _MOST_DIGITS):
            _refuse(token, tokens, reporter)
        tokens.append(token)
    return tokens


def string_value(token: Token) -> str:
    return unescaped(token.text[1:-1])


def unescaped(text: str) -> str:
    """An unknown escape keeps its backslash."""
    if "\\" not in text:
        return text
    text = _ESCAPE.sub(lambda found: chr(int(found[1], 16)) if found[1] else _ESCAPED.get(found[2], found[0]), text)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def check_version(version: str, token: Token, reporter: Reporter) -> None:
    found = re.fullmatch(r"\s*v?([0-9]{1,9})(?:\.([0-9]{1,9}))?(?:\.[0-9]+)?\s*", version)
    if not found:
        reporter.fail("E4002", f'{quoted(version)} is no version such as "{VERSION}"', token)
    if (int(found[1]), int(found[2] or 0)) > tuple(map(int, VERSION.split("."))):
        reporter.fail("E1004", f"the file is in Tenuto {version}, and only {VERSION} can be read", token)


def _refuse(token: Token, before: list[Token], reporter: Reporter) -> NoReturn:
    if len(before) > 1 and before[0].keyword == "tenuto" and before[1].kind == STRING:
        # Later versions have signs that this one lacks, and then the version is the better message.
        check_version(string_value(before[1]), before[1], reporter)
    if token.kind == NUMBER:
        reporter.fail("E1001", f"the number {quoted(token.text)} is too long", token)
    if token.text in '"“„':
        reporter.fail("E1002", "this string is never closed", token)
    name = unicodedata.name(token.text, "").lower() or f"U+{ord(token.text):04X}"
    reporter.fail("E1001", f"the character {quoted(token.text)} ({name}) has no meaning here", token)
