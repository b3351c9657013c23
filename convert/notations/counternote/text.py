"""Quoting, so that no title, direction or syllable can be taken for notation."""

import json
import re
from functools import lru_cache

QUOTED = r'"(?:[^"\\]|\\.)*"'
TWEAK = re.compile(r"#\[.*?\]#")
_UNSAFE_IN_QUOTES = re.compile(r"\||(?<=\])#|#(?=\[)|[^ -~]")
_CURLY = re.compile("[“”„]")


@lru_cache(maxsize=1024)
def quote(text: str) -> str:
    """A JSON string with no `|`, `#[`, `]#` or invisible character."""
    return _UNSAFE_IN_QUOTES.sub(lambda found: escape_unseen(found[0], "|#"), json.dumps(text, ensure_ascii=False))


def escape_unseen(char: str, also: str = "") -> str:
    if char not in also and (char.isprintable() or ord(char) > 0xFFFF):
        return char
    return f"\\u{ord(char):04x}"


def unquote(text: str) -> str:
    if "\\" not in text and text.count('"') == 2:
        return text[1:-1]
    try:
        return str(json.loads(text, strict=False))
    except ValueError:
        return text[1:-1]


def straighten(text: str) -> str:
    """Text whose only quotes are a word processor's, with those made straight."""
    return text if '"' in text else _CURLY.sub('"', text)


def stage_value(text: str) -> str:
    """Plain where that reads back the same, and quoted elsewhere."""
    plain = text.isprintable() and text == text.strip() and not re.search(r'^"|#\[|\]#|\||\+\+', text)
    return text if plain else quote(text)


def read_stage_value(text: str) -> str:
    text = text.strip()
    return unquote(text) if re.fullmatch(QUOTED, text) else text
