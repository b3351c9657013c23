"""MEI as lines of text. A line is a start tag, an end tag, or a whole element."""

from collections.abc import Iterable, Sequence

from cnconvert.writers.xml_text import escape, legal


def attributes(given: dict[str, object]) -> str:
    """An underscore in a name is a dot, and None leaves the attribute out. Values are escaped."""
    return "".join(
        f' {"xml:id" if name == "id" else name.replace("_", ".")}="{_value(value)}"'
        for name, value in given.items()
        if value is not None
    )


def _value(value: object) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    return escape(value).replace("\n", "&#10;") if isinstance(value, str) else str(value)


def inline(name: str, content: str = "", /, **given: object) -> str:
    """`content` is markup: users' words go through `text`."""
    return f"<{name}{attributes(given)}>{content}</{name}>" if content else f"<{name}{attributes(given)}/>"


def tag(name: str, children: Sequence[str], /, **given: object) -> list[str]:
    return [f"<{name}{attributes(given)}>", *children, f"</{name}>"] if children else [inline(name, **given)]


def text(words: str) -> str:
    return "<lb/>".join(map(escape, legal(words).split("\n")))


def worded(name: str, words: str, /, **given: object) -> list[str]:
    """Nothing, if there are no words."""
    return [inline(name, text(words), **given)] if words else []


def indented(lines: Iterable[str]) -> str:
    found, depth = [], 0
    for line in lines:
        closes = line.startswith("</")
        depth -= closes
        found.append("  " * depth + line)
        depth += not (closes or line.endswith(("/>", "?>")) or "</" in line)
    return "\n".join(found) + "\n"
