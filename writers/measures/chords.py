"""Chord symbols as the text that a player reads."""

from dataclasses import replace

from cnconvert.harmony.chord_symbols import printed_name
from cnconvert.model import ChordKind, ChordSymbol, Part
from cnconvert.writers.measures.report import Reporter


def chord_text(symbol: ChordSymbol, fifths: int, part: Part, report: Reporter) -> str:
    """`fifths` leads from written to sounding pitch. An alternate chord is in parentheses."""
    if symbol.kind is ChordKind.OTHER and not symbol.text:
        message = "a chord of no known kind is named by the notes that it has"
        report.warn("lost-chord-symbol", message, symbol.onset, part)
    if symbol.kind is not ChordKind.NONE:
        symbol = replace(symbol, root=symbol.root - fifths, bass=None if symbol.bass is None else symbol.bass - fifths)
    return f"({printed_name(symbol)})" if symbol.alternate else printed_name(symbol)
