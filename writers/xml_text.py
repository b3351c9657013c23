"""Text and numbers for XML that is written as strings. All users' text passes through here."""

import re

_LINE_BREAKS = re.compile("\r\n?|[\x0b\x0c]")
_FORBIDDEN = re.compile("[\x00-\x08\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def legal(text: str) -> str:
    """The text without the characters that XML cannot hold in any form."""
    return text if text.isprintable() else _FORBIDDEN.sub("", _LINE_BREAKS.sub("\n", text))


def escape(text: str) -> str:
    """Text that is safe between tags and in a double-quoted attribute."""
    if text.isalnum():
        return text
    return legal(text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace('"', "&quot;")


def decimal(number: float) -> str:
    """An xs:decimal, which has no exponent."""
    return f"{round(float(number), 6) + 0:.6f}".rstrip("0").rstrip(".")
