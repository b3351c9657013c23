"""Numbers and text out of elements. Whatever is no sensible number is None, and the caller decides."""

import re
from fractions import Fraction
from functools import lru_cache

from lxml import etree

Element = etree._Element

# Bounded, so that no number is expensive to compute with.
_NUMBER = re.compile(r"\s*([-+]?(?:\d{1,40}(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d{1,2})?)\s*", re.ASCII)
_LONGEST_NUMBER = 100


@lru_cache(maxsize=1024)
def _parse(text: str) -> Fraction | None:
    found = _NUMBER.fullmatch(text)
    return Fraction(found[1]) if found else None


def number(text: str | None) -> Fraction | None:
    return _parse(text) if text and len(text) <= _LONGEST_NUMBER else None


def integer(text: str | None, default: int = 0) -> int:
    if text and len(text) < 10 and text.isascii() and text.isdigit():
        return int(text)
    value = number(text)
    return default if value is None else round(value)


def within(text: str | None, lowest: int, highest: int) -> int | None:
    """A whole number, if it lies in the range."""
    value = integer(text, lowest - 1)
    return value if lowest <= value <= highest else None


def tidy(text: str | None) -> str:
    return text.replace("\u00a0", " ").strip() if text else ""


def fields(element: Element) -> dict[str, str]:
    """The text of each child, under its tag."""
    return {child.tag: tidy(child.text) for child in element}


def is_hidden(element: Element) -> bool:
    return element.get("print-object") == "no"
