"""Reads tnote, as its description has it and as its author writes it."""

from cnconvert.diagnostics import Log
from cnconvert.model import Metadata, Score
from cnconvert.notations.tnote import HEADER_FIELDS
from cnconvert.options import Options
from cnconvert.readers.tnote.document import parse_document
from cnconvert.readers.tnote.movement import build_movement
from cnconvert.readers.typed_bars import Text
from cnconvert.source import Source


def read(source: Source, options: Options, log: Log) -> Score:
    text = Text(source.text(log))
    header, sections = parse_document(text, options.limits, log)
    log.stop_on_errors()
    movements = []
    for section in sections:
        movements.append(build_movement(section, text, options.limits, log))
        movements[-1].metadata = _metadata(section.header)
    return Score(movements, _metadata(header))


def _metadata(header: list[tuple[str, str]]) -> Metadata:
    metadata = Metadata()
    other = []
    for key, value in header:
        field = HEADER_FIELDS.get(key.lower())
        if field and not getattr(metadata, field):
            setattr(metadata, field, value)
        else:
            other.append((key, value))
    metadata.other = tuple(other)
    return metadata
