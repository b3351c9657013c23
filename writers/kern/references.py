"""Titles and credits as reference records."""

import re
from collections.abc import Iterator

from cnconvert.diagnostics import Log
from cnconvert.model import Metadata
from cnconvert.notations.kern import CREDIT_KEYS, LAYOUT_KEYS, escaped

# Other keys would define signs, set a tempo, or tell a program to change the music.
_COMMANDS = "|".join(("RDF", "OMD", "SEGMENT", ".*filter", *LAYOUT_KEYS))
_PLAIN_KEY = re.compile(rf"(?!{_COMMANDS}|(?:{'|'.join(CREDIT_KEYS)})[0-9]*(?:@@|$))[A-Za-z][\w#@-]*")


def credit_lines(metadata: Metadata) -> Iterator[str]:
    for key, name in CREDIT_KEYS.items():
        yield from (f"!!!{key}: {escaped(line)}" for line in getattr(metadata, name).split("\n") if line.strip())


def other_lines(metadata: Metadata, log: Log) -> Iterator[str]:
    for name, text in metadata.other:
        if not _PLAIN_KEY.fullmatch(name):
            log.note("lost-metadata", "a header field whose name cannot be a key in **kern is written as a note")
        yield f"!!!{name}: {escaped(text)}" if _PLAIN_KEY.fullmatch(name) else f"!!!ONB: {escaped(f'{name}: {text}')}"
