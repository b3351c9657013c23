"""The edits that mends are made of."""

import re

from cnconvert.diagnostics import Edit, Mend, Place
from cnconvert.notations.counternote.dialects import Dialect
from cnconvert.readers.counternote.sheet import Stretch

_LONGEST_TITLE = 40


def writing(text: str, *edits: Edit) -> Mend:
    shown = text if len(text) <= _LONGEST_TITLE else text[:_LONGEST_TITLE] + "…"
    return Mend(f"Write `{shown}`", edits)


def rewriting(line: Stretch, text: str) -> Mend:
    """Puts `text` in place of the stretch."""
    return writing(text, Edit(line.number, line.start, line.stop, text))


def line_above(number: int, text: str) -> Edit:
    return Edit(number, 0, 0, text + "\n")


def as_cue(number: int, line: str, start: int, stop: int, cue: str, dialect: Dialect) -> Mend:
    """Takes something out of a voice, with the space after it, and puts `cue` above that voice."""
    stop += line[stop : stop + 1] == " "
    written = f"{dialect.cue} {cue}"
    return Mend(f"Write `{written}` above", (line_above(number, written), Edit(number, start, stop, "")))


def tweak_as_cue(source: str, place: Place, cue: str, dialect: Dialect) -> tuple[Mend, ...]:
    """For a tweak that is alone in its brackets, on a cue or in a voice."""
    found = re.search(rf"#\[\s*{re.escape(source)}\s*\]#", place.excerpt)
    if not found or place.line is None:
        return ()
    if place.excerpt.lstrip().startswith(f"{dialect.cue} "):
        return (writing(cue, Edit(place.line, *found.span(), cue)),)
    return (as_cue(place.line, place.excerpt, *found.span(), cue, dialect),)
