"""The numbers, names and texts in attributes and elements."""

import re
from typing import cast

from cnconvert.diagnostics import Place
from cnconvert.notations.smufl import CHARACTERS_BY_NAME
from cnconvert.readers.xml_documents import Element

__all__ = ["Element"]

ID = "{http://www.w3.org/XML/1998/namespace}id"
_NUMBER = re.compile(r"\s*[-+]?([0-9]{1,18}(\.[0-9]*)?|\.[0-9]+)\s*")
_SYMBOLS = {
    **{"segno": "𝄋", "coda": "𝄌", "accidentalFlat": "♭", "accidentalSharp": "♯", "accidentalNatural": "♮"},
    **CHARACTERS_BY_NAME,
    **{"keyboardPedalPed": "\ue650", "keyboardPedalUp": "\ue655"},
}
_BREAK = "\x00"  # no XML text has it


def words(names: str) -> frozenset[str]:
    return frozenset(names.split())


def place_of(element: Element) -> Place:
    line = element.sourceline
    return Place(line if isinstance(line, int) else None)


def number(text: str | None) -> float | None:
    return float(text) if text and _NUMBER.fullmatch(text) else None


def whole(text: str | None, default: int = 0) -> int:
    found = number(text)
    return default if found is None else int(found)


def references(text: str | None) -> list[str]:
    return [name.removeprefix("#") for name in (text or "").split()]


def symbol_text(symbol: Element) -> str:
    code = re.fullmatch("(?:U[+]|#x)([2Ee][0-9A-Fa-f]{3})", symbol.get("glyph.num") or symbol.get("glyphnum") or "")
    named = _SYMBOLS.get(symbol.get("glyph.name") or symbol.get("glyphname") or "")
    return named or (chr(int(code[1], 16)) if code else "")


def text_of(element: Element | None) -> str:
    """Only <lb/> and the end of a paragraph break a line."""
    lines = () if element is None else _raw_text(element).split(_BREAK)
    return "\n".join(filter(None, (re.sub("[ \t\r\n]+", " ", line).strip() for line in lines)))


def _raw_text(element: Element) -> str:
    if element.tag in ("lb", "symbol"):
        return _BREAK if element.tag == "lb" else symbol_text(element)
    text = element.text or ""
    for child in element:
        # The parser drops the blanks between elements, and with them the space between two words.
        apart = " " if text and not text[-1].isspace() and child.tag in ("persName", "foreName", "famName") else ""
        text += apart + _raw_text(child) + (_BREAK if child.tag in ("p", "l", "head") else "") + (child.tail or "")
    return text


def label_of(element: Element, tag: str = "label", attribute: str = "label") -> str:
    return (text_of(element.find(tag)) or element.get(attribute, "").strip()).replace("\n", " ")


def unwrap(element: Element) -> None:
    """Puts an element's content in its place."""
    element.tag = "_unwrapped"


def attributes_of(element: Element) -> dict[str, str]:
    return cast("dict[str, str]", dict(element.items()))


def empty(element: Element) -> None:
    del element[:]
    element.text = None


def discard(element: Element) -> None:
    empty(element)
    unwrap(element)
