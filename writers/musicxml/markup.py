"""XML as strings, which is several times faster than building a tree. All users' text passes through here."""

import re

_LINE_BREAKS = re.compile("\r\n?|[\x0b\x0c]")
_FORBIDDEN = re.compile("[\x00-\x08\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def legal(text: str) -> str:
    """The text without the characters that XML cannot hold in any form."""
    return text if text.isprintable() else _FORBIDDEN.sub("", _LINE_BREAKS.sub("\n", text))


def escape(text: str) -> str:
    """Text that is safe between tags and in a double-quoted attribute."""
    return legal(text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace('"', "&quot;")


def element(tag: str, text: str, attributes: str = "") -> str:
    """An element that holds `text`, or nothing if the text is empty."""
    return f"<{tag}{attributes}>{escape(text)}</{tag}>" if text else ""


def wrap(tag: str, children: str) -> str:
    """An element round other elements, or nothing if there are none."""
    return f"<{tag}>{children}</{tag}>" if children else ""


def comment(text: str) -> str:
    return f"<!-- {re.sub('-(?=-)', '- ', legal(text))} -->"


def decimal(number: float) -> str:
    """An xs:decimal, which has no exponent."""
    return f"{round(float(number), 6) + 0:.6f}".rstrip("0").rstrip(".")


def unprinted(hidden: bool) -> str:
    return ' print-object="no"' if hidden else ""


def time_only(passes: tuple[int, ...]) -> str:
    numbers = ",".join(str(number) for number in sorted(set(passes)) if number > 0)
    return f' time-only="{numbers}"' if numbers else ""
