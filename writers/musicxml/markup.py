"""XML as strings, which is several times faster than building a tree."""

import re

from cnconvert.writers.xml_text import escape, legal


def element(tag: str, text: str, attributes: str = "") -> str:
    """An element that holds `text`, or nothing if the text is empty."""
    return f"<{tag}{attributes}>{escape(text)}</{tag}>" if text else ""


def wrap(tag: str, children: str) -> str:
    """An element round other elements, or nothing if there are none."""
    return f"<{tag}>{children}</{tag}>" if children else ""


def comment(text: str) -> str:
    return f"<!-- {re.sub('-(?=-)', '- ', legal(text))} -->"


def unprinted(hidden: bool) -> str:
    return ' print-object="no"' if hidden else ""


def time_only(passes: tuple[int, ...]) -> str:
    numbers = ",".join(str(number) for number in sorted(set(passes)) if number > 0)
    return f' time-only="{numbers}"' if numbers else ""
