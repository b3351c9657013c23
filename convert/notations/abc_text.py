"""Text in ABC: accents typed with a backslash, HTML entities, and characters that would otherwise be syntax."""

import re
import unicodedata
from html import unescape

_ACCENTS = dict(
    zip("`'^~\"ocuvH=.;", "\u0300\u0301\u0302\u0303\u0308\u030a\u0327\u0306\u030c\u030b\u0304\u0307\u0328", strict=True)
)
_LIGATURES = dict(
    zip(
        ["ss", "AE", "ae", "OE", "oe", "AA", "aa", "/O", "/o", "/L", "/l", "DH", "dh", "TH", "th", ",c", ",C"],
        "ßÆæŒœÅåØøŁłÐðÞþçÇ",
        strict=True,
    )
)
_ENTITY = r"&#?\w{1,10};"
_ESCAPE = re.compile(
    rf"\\u(?P<code>[0-9a-fA-F]{{4}})|\\U(?P<long>000[0-9a-fA-F]{{5}})|\\(?P<octal>[23][0-7][0-7])"
    rf"|\{{\\(?P<braced>[a-zA-Z]{{1,2}})\}}|\\(?P<pair>[^\\][A-Za-z]?|\\)|(?P<entity>{_ENTITY})|\$(?P<font>[0-4$])"
)
_SYNTAX = re.compile(rf"[\\%]|(?={_ENTITY})&|\$(?=[0-4$])")


def decoded(text: str) -> str:
    """What typed text stands for."""
    return _ESCAPE.sub(_character, text) if "\\" in text or "&" in text or "$" in text else text


def _character(found: re.Match[str]) -> str:
    kind = found.lastgroup or ""
    typed = found[kind]
    if kind in ("code", "long", "octal"):
        character = chr(int(typed, 8 if kind == "octal" else 16))
        return " " if unicodedata.category(character) in ("Cc", "Cs") else character
    if kind == "entity":
        return unescape(typed)
    if kind == "font":
        return "$" if typed == "$" else ""
    if typed in _LIGATURES:
        return _LIGATURES[typed]
    if kind == "braced":
        return {"o": "ø", "O": "Ø"}.get(typed, typed)
    if len(typed) == 2 and typed[0] in _ACCENTS:
        letter = unicodedata.normalize("NFC", typed[1] + _ACCENTS[typed[0]])
        if len(letter) == 1:
            return letter
    return {"n": "\n", "t": " ", "#": "♯", "b": "♭"}.get(typed[0], typed[0]) + typed[1:]


def encoded(text: str, special: str = "") -> str:
    """`text` as one line that holds no comment, no escape by accident, and none of the `special` characters."""
    text = _SYNTAX.sub(lambda found: _code(found[0]), text)
    for character in special:
        text = text.replace(character, _code(character))
    if not text.isprintable():
        text = "".join(each if _is_harmless(each) else "\\n" if each == "\n" else " " for each in text)
    return text


def _is_harmless(character: str) -> bool:
    return unicodedata.category(character) not in ("Cc", "Cs", "Zl", "Zp")


def _code(character: str) -> str:
    return f"\\u{ord(character):04x}"
