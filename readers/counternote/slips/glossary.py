"""Puts the everyday word beside each of the notation's own, the first time that a message uses it."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from cnconvert.diagnostics import ConversionError, Log

EVERYDAY = {
    "breath": "rest",
    "chant": "line of lyrics",
    "click": "beat",
    "clicks": "beats",
    "comp": "line of chord symbols",
    "groove": "time signature",
    "knit": "chord",
    "lap": "ending",
    "laps": "endings",
    "pulse": "tempo",
    "rap": "drum",
    "raps": "drums",
    "round": "section",
    "seed": "key",
    "smooth": "slur",
    "span": "note",
    "weave": "chord",
}
_TERM_OR_CODE = re.compile(rf"`[^`]*`|\b({'|'.join(EVERYDAY)})\b(?!'| \()")


def glossed(message: str) -> str:
    """Text between backquotes is the user's, and stays as it is."""
    seen: set[str] = set()

    def gloss(found: re.Match[str]) -> str:
        term = found[1]
        if term is None or term.rstrip("s") in seen or f"({EVERYDAY[term]})" in message:
            return found[0]
        seen.add(term.rstrip("s"))
        return f"{term} ({EVERYDAY[term]})"

    return _TERM_OR_CODE.sub(gloss, message)


@contextmanager
def glossing(log: Log) -> Iterator[None]:
    """For what the block reports, whether it fails or not."""
    first, has_failed = len(log.diagnostics), False
    try:
        yield
    except ConversionError:
        has_failed = True
    log.diagnostics[first:] = [replace(found, message=glossed(found.message)) for found in log.diagnostics[first:]]
    if has_failed:
        raise ConversionError(log.diagnostics)
