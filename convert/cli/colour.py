"""Counternote for a terminal, coloured by kind of word."""

from cnconvert.cli.streams import printable
from cnconvert.diagnostics import Log
from cnconvert.model import Score
from cnconvert.options import Options
from cnconvert.pipeline import write_score
from cnconvert.readers.counternote.markup.tokeniser import split
from cnconvert.readers.counternote.markup.words import Word, WordKind
from cnconvert.readers.counternote.versions import likeliest_dialect
from cnconvert.registry import Format

# ANSI codes from the basic eight colours, which the terminal's theme keeps readable on light and dark.
_STYLES = {
    WordKind.PITCH: "1",
    WordKind.KNIT: "1;34",
    WordKind.RAP: "1;31",
    WordKind.TIE: "34",
    WordKind.BREATH: "2",
    WordKind.COMP: "34",
    WordKind.HOLD: "36",
    WordKind.ART: "31",
    WordKind.TWEAK: "33",
    WordKind.CHANT: "32",
    WordKind.CUE: "35",
    WordKind.REMARK: "2;3",
    WordKind.FORM: "1;35",
    WordKind.LABEL: "2",
    WordKind.STAGE: "3",
    WordKind.TEXT: "3",
}


def write_coloured(score: Score, entry: Format, options: Options, log: Log) -> str:
    """Stands in for `pipeline.write_score`."""
    text = str(write_score(score, entry, options, log))
    lines = split(text, likeliest_dialect(text), options.limits).lines
    return "\n".join("".join(map(_coloured, line.pieces())) for line in lines)


def _coloured(word: Word) -> str:
    style, text = _STYLES.get(word.kind), printable(word.text)
    return f"\x1b[{style}m{text}\x1b[0m" if style else text
