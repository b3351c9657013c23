"""The `NOTATION:` line: a text's version, and the edition of our tweaks and guesses that it relies on."""

import re
from enum import Enum, auto

from cnconvert.notations.counternote.dialects import Dialect
from cnconvert.notations.counternote.text import TWEAK
from cnconvert.notations.counternote.tweaks import parse_tweaks, tweak_text

NOTATION = re.compile(r"^[ \t'‘’]*NOTATION:[ \t]*(.*)$", re.MULTILINE)
TWEAKS = 3  # the newest edition; the first release's, 1, has no marker


class Edition(Enum):
    TYPED = auto()  # no NOTATION line
    FIRST = auto()  # a NOTATION line with no marker
    MARKED = auto()
    EXACT = auto()


def marker(exact: bool = False) -> str:
    return tweak_text([f"tweaks {TWEAKS}", *["exact"] * exact])


def notation_line(dialect: Dialect, exact: bool) -> str:
    return f"NOTATION: Counternote {dialect.version} {marker(exact)}"


def edition_of(text: str) -> tuple[Edition, int]:
    """With the number of its tweaks."""
    found = NOTATION.search(text)
    if found is None:
        return Edition.TYPED, TWEAKS
    items = {item.name: item.arguments for tweak in TWEAK.findall(found[1]) for item in parse_tweaks(tweak)}
    stated = re.fullmatch(r"[0-9]{1,9}", "".join(items.get("tweaks", ())))
    number = int(stated[0]) if stated else TWEAKS if "exact" in items else 1
    return Edition.FIRST if number < 2 else Edition.EXACT if "exact" in items else Edition.MARKED, number
