"""Splits a voice into tokens."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache

from cnconvert.notations.counternote.dialects import Dialect
from cnconvert.notations.counternote.holds import HOLD_CLASS
from cnconvert.readers.counternote.sheet import Stretch

# What a word processor or a phone makes of holds and separators
_TYPOGRAPHY = {"…": "...", "’": "'", "‘": "'", "‐": "-", "‑": "-", "−": "-"}


@dataclass(slots=True)
class Token:
    kind: str
    text: str
    line: Stretch
    position: int


@cache
def _pattern(dialect: Dialect) -> re.Pattern[str]:
    jump = r"@[^@%|]*|%[A-Za-z][^@%|]*" if dialect.has_keys else r"%[^%|]*"
    rep = rf"%%{HOLD_CLASS}*" + (rf"|%(?![A-Za-z])(?:\d+|{HOLD_CLASS}*)" if dialect.has_keys else "")
    kinds = {
        "word": r"[A-Za-z]+",
        "space": r"\s+",
        "holds": r"[;:,.=…‐‑−-]+",
        "separator": r"['’‘]",
        "tweak": r"#\[.*?\]#",
        "node": r"\*\d+",
        "bang": r"!+" + (r"|\*" if dialect.bang == "*" else ""),
        "flam": r"\^\^?",
        "glide": r"//?|\\\\?",
        "wider": r"\+aa\b",
        "rep": rep,
        "jump": jump,
        "sign": r"\{\{|\}\}|[][(){}~?+]" if not dialect.has_keys else r"\{\{|\}\}|\+\+|[][(){}~?+&$<>]",
        "stray": r".",
    }
    return re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in kinds.items()))


def tokenise(lines: list[Stretch], dialect: Dialect) -> list[Token]:
    """A sign's kind is its text. Each line ends in a space, and the last token has the kind `end`."""
    tokens = []
    for line in lines:
        for found in _pattern(dialect).finditer(line.line, line.start, line.stop):
            kind, text = found.lastgroup or "stray", found[0]
            if not text.isascii() and kind in ("holds", "separator"):
                text = text.translate(str.maketrans(_TYPOGRAPHY))
            tokens.append(Token(text if kind == "sign" else kind, text, line, found.start()))
        tokens.append(Token("space", " ", line, line.stop))
    tokens.append(Token("end", "", lines[-1], lines[-1].stop))
    return tokens


def stray_message(token: Token) -> str:
    char = token.text
    if char == "|":
        return "expected one bar on a line; start the next under its own number"
    if char == "#":
        return "expected a tweak like `#[mf]#`; a remark goes on a line of its own"
    if char in "–—":
        return f"unexpected `{char}` ({unicodedata.name(char).lower()}); a half note's hold is the hyphen `-`"
    if char.isascii() and char.isprintable():
        return f"unexpected `{char}`; expected a sound, a hold or an art"
    return f"unexpected character U+{ord(char):04X} ({unicodedata.name(char, 'unnamed').lower()}); a voice is ASCII"
