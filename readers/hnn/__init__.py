"""Reads Harken Numeric Notation: `.hkn` JSON, and bare measures."""

import re

from cnconvert.diagnostics import Log
from cnconvert.model import Score
from cnconvert.notations.hnn import parse_tonic
from cnconvert.options import Options
from cnconvert.readers.hnn.bare import parse_bare
from cnconvert.readers.hnn.hkn import parse_hkn
from cnconvert.readers.hnn.movement import build_movement
from cnconvert.readers.typed_bars import Text
from cnconvert.source import Source

_JSON = re.compile(r'\s*(?:\{|\[\s*["\[{])')
_NOTES = re.compile(r"[0-9]+|[*~,]\s*[whqes*~]|[*~]")


def read(source: Source, options: Options, log: Log) -> Score:
    text = Text(source.text(log))
    text.check_count(_NOTES, "notes", options.limits, log)
    parse = parse_hkn if _JSON.match(text.content) else parse_bare
    document = parse(text, options.limits, log)
    if options.tonic and document.centre:
        log.note("tonic", "the file names its own tonic, which is kept; --transpose moves the music")
    elif options.tonic:
        document.centre = parse_tonic(options.tonic)
    return Score([build_movement(document, options.limits, log)], document.metadata)
