"""Sheets of words."""

from cnconvert.registry.format import Format

FORMATS = (
    Format("lyrics", (".lyrics",), "the words as a poem", writer="cnconvert.writers.lyrics:write"),
    Format(
        "chordpro",
        (".cho", ".chordpro", ".chopro"),
        "the words with their chords, or a grid",
        writer="cnconvert.writers.chordpro:write",
    ),
)
