"""Bare measures: one staff, as plain text."""

import re

from cnconvert.diagnostics import Log, Place
from cnconvert.limits import Limits
from cnconvert.readers.hnn.document import Document, Staff
from cnconvert.readers.typed_bars import Text

# A signature on its own belongs to the measure after the bar line.
_BETWEEN_BAR_LINES = re.compile(r"\[[^][|]*+\][\s|]*+[^|]*+|[^|\s][^|]*+")
_LINES = re.compile(r"\[[^][\n]*+\]\s*+[^\n]*+|\S[^\n]*+")


def parse_bare(text: Text, limits: Limits, log: Log) -> Document:
    """`|` ends a measure. In a text that has none, each line is a measure."""
    pattern = _BETWEEN_BAR_LINES if "|" in text.content else _LINES
    text.check_count(pattern, "bars", limits, log)
    matches = list(pattern.finditer(text.content))
    if not matches and "|" not in text.content:
        log.fail("syntax", "no measures here; expected some such as `|[4/4]0q,4q,7h|`", text.place(0))

    def locate(measure: int, offset: int) -> Place:
        return text.place(matches[measure].start() + offset)

    return Document([Staff([match[0] for match in matches], locate)] if matches else [])
