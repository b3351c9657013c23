"""The Counternote writer, for every version."""

from cnconvert.diagnostics import Log
from cnconvert.model import Score
from cnconvert.notations.counternote.dialects import DIALECTS, V0_8, V0_9, V0_10, Dialect
from cnconvert.options import Options
from cnconvert.writers.counternote.lines import OutputLine
from cnconvert.writers.counternote.meanings import TextLine, WordKind
from cnconvert.writers.counternote.stage import metadata_lines
from cnconvert.writers.counternote.track import TrackWriter


def write_0_8(score: Score, options: Options, log: Log) -> str:
    return _text(_lines(score, V0_8, options, log))


def write_0_9(score: Score, options: Options, log: Log) -> str:
    return _text(_lines(score, V0_9, options, log))


def write_0_10(score: Score, options: Options, log: Log) -> str:
    return _text(_lines(score, V0_10, options, log))


write = write_0_9


def document(score: Score, options: Options, log: Log, format_name: str = "counternote") -> list[TextLine]:
    """The same text, with the meaning of each word."""
    from cnconvert.writers.counternote.annotation import annotate

    dialect = next((dialect for dialect in DIALECTS if dialect.format_name == format_name), V0_9)
    return [
        annotate(line, None if line.movement is None else score.movements[line.movement])
        for line in _lines(score, dialect, options, log)
    ]


def _text(lines: list[OutputLine]) -> str:
    return "\n".join([line.text for line in lines]) + "\n"


def _lines(score: Score, dialect: Dialect, options: Options, log: Log) -> list[OutputLine]:
    def staged(entries: list[str]) -> list[OutputLine]:
        return [OutputLine(dialect.stage_prefix + entry, WordKind.STAGE) for entry in entries]

    lines = [OutputLine("++*", WordKind.STAGE)]
    lines += staged([*metadata_lines(score.metadata, "SCORE"), f"NOTATION: Counternote {dialect.version}"])
    for index, movement in enumerate(score.movements):
        track = TrackWriter(movement, dialect, options, log)
        music = track.music_lines()
        # The newest version does not close a stage, but a track with no music would run into the next.
        closing = OutputLine("") if dialect.has_keys and music else OutputLine("+++", WordKind.STAGE)
        written = [OutputLine("+++", WordKind.STAGE), *staged(track.stage_lines()), closing, *music, OutputLine("")]
        for line in written:
            line.movement = index
        lines += written
    return [*lines, OutputLine("*++", WordKind.STAGE)]
