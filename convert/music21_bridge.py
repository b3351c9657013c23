"""Scores to and from music21 streams."""

from typing import Any

from cnconvert.api import _logging, write
from cnconvert.diagnostics import Diagnostic
from cnconvert.limits import Limits
from cnconvert.model import Score
from cnconvert.readers.music21.guard import Music21Error, guarded
from cnconvert.readers.music21.streams import score_from_stream


def from_music21(stream: Any, *, diagnostics: list[Diagnostic] | None = None) -> Score:
    """Reads a music21 Opus, Score, Part, Measure or plain Stream, and leaves it as it was.

    Warnings are appended to `diagnostics`. Raises TypeError for anything that is no stream.
    """
    if not getattr(stream, "isStream", False):
        raise TypeError(f"expected a music21 stream, not {type(stream).__name__}")
    with _logging(diagnostics) as log:
        return score_from_stream(stream, Limits(), log)


def to_music21(score: Score, *, diagnostics: list[Diagnostic] | None = None) -> Any:
    """A music21 Score, or an Opus with a Score for each movement if there are several."""
    from music21.stream import Opus

    if len(score.movements) <= 1:
        return _stream(score, diagnostics)
    opus = Opus()
    for movement in score.movements:
        opus.append(_stream(Score([movement], score.metadata), diagnostics))
    return opus


def _stream(score: Score, diagnostics: list[Diagnostic] | None) -> Any:
    from music21.musicxml.xmlToM21 import MusicXMLImporter

    text = write(score, format="musicxml", diagnostics=diagnostics)
    importer = MusicXMLImporter()
    importer.xmlText = text
    with _logging(diagnostics) as log:
        try:
            guarded(importer.parseXMLText, log)
        except Music21Error as error:
            log.fail("music21", f"music21 cannot hold this score: {error}")
    return importer.stream
