"""A Pygments lexer for Counternote, which colours fenced `counternote` blocks in Sphinx and MkDocs."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from pygments.lexer import Lexer
from pygments.token import Token

from cnconvert.diagnostics import ConversionError, Log
from cnconvert.limits import Limits
from cnconvert.readers.counternote.markup.tokeniser import split
from cnconvert.readers.counternote.markup.words import WordKind
from cnconvert.readers.counternote.versions import likeliest_dialect, read_any_version

# Types that the usual styles tell apart. None is `Error`, for which Sphinx would drop a block's colours.
_TYPES = {
    WordKind.PITCH: Token.Name.Function,
    WordKind.KNIT: Token.Name.Class,
    WordKind.RAP: Token.Name.Constant,
    WordKind.TIE: Token.Name.Builtin.Pseudo,
    WordKind.BREATH: Token.Name.Builtin.Pseudo,
    WordKind.COMP: Token.Name.Class,
    WordKind.HOLD: Token.Operator,
    WordKind.ART: Token.Name.Decorator,
    WordKind.TWEAK: Token.Comment.Preproc,
    WordKind.CHANT: Token.String,
    WordKind.CUE: Token.Keyword,
    WordKind.REMARK: Token.Comment.Single,
    WordKind.FORM: Token.Generic.Heading,
    WordKind.LABEL: Token.Name.Label,
    WordKind.STAGE: Token.Name.Tag,
    WordKind.TEXT: Token.String,
    WordKind.PLAIN: Token.Text,
}


class CounternoteLexer(Lexer):  # type: ignore[misc]
    name = "Counternote"
    aliases = ("counternote", "cn")
    filenames = ("*.cn",)
    mimetypes = ("text/x-counternote",)
    url = "https://github.com/counternote/counternote"

    def get_tokens_unprocessed(self, text: str) -> Iterator[tuple[int, Any, str]]:
        dialect = likeliest_dialect(text)
        with suppress(ConversionError):
            dialect = read_any_version(text, Limits(), Log()).dialect
        start = 0
        for line in split(text, dialect, Limits()).lines:
            yield from ((start + word.start, _TYPES[word.kind], word.text) for word in line.pieces())
            start += len(line.text) + 1
            if start <= len(text):
                yield start - 1, Token.Text.Whitespace, "\n"
