"""Users' text in ChordPro, which has no escapes: it expands even `\\u005b` before it looks for chords."""

import re

from cnconvert.diagnostics import Log

# Chords, directives and `%{…}`, escapes and continued lines, markup, remarks, and a directive's attributes
_ACTIVE = re.compile(r"[\[\]{}\\<]|^#|=(?=\s*[\"'])")
_FULL_WIDTH = 0xFF01 - ord("!")


def plain(text: str, log: Log) -> str:
    """One line, with a full-width look-alike for each character that ChordPro would act on."""
    line, count = _ACTIVE.subn(lambda sign: chr(ord(sign[0]) + _FULL_WIDTH), " ".join(text.split()))
    if count:
        message = "brackets and other signs that ChordPro would act on are written in their full-width forms"
        log.note("chordpro-text", message, count=count)
    return line


def directives(name: str, text: str, log: Log) -> list[str]:
    """One for each line of the text."""
    return [f"{{{name}: {plain(line, log)}}}" for line in text.splitlines() if line.strip()]
