"""Reads Humdrum **kern. Each piece in the file is a movement. See docs/formats/kern.md."""

from dataclasses import replace

from cnconvert.diagnostics import Log
from cnconvert.model import Metadata, Score
from cnconvert.options import Options
from cnconvert.readers.builder import build_score
from cnconvert.readers.kern.context import SYNTAX, Context
from cnconvert.readers.kern.movement import movement_of
from cnconvert.readers.kern.references import metadata_of
from cnconvert.readers.kern.spines import pieces_of
from cnconvert.readers.typed_bars import Text
from cnconvert.source import Source


def read(source: Source, options: Options, log: Log) -> Score:
    context = Context("kern", options.limits, log)
    score = Score()
    universal = []
    for piece in pieces_of(Text(source.text(log)).content, context):
        universal += piece.universal
        if any(track.kind == "kern" for track in piece.tracks):
            score.movements.append(movement_of(piece, context))
        else:
            context.skip("a piece with no **kern spine", (piece.records[0], 0))
    if not score.movements:
        log.fail(SYNTAX, "there is no **kern spine here: the music starts with a line such as `**kern`")
    score.metadata = metadata_of(universal, context)
    if len(score.movements) == 1 and score.metadata == Metadata():
        (only,) = score.movements
        return Score([replace(only, metadata=Metadata())], only.metadata)
    return build_score(score.movements, score.metadata, context)
