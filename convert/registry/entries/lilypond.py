"""LilyPond."""

from cnconvert.registry.format import Format

FORMATS = (Format("lilypond", (".ly", ".ily"), "LilyPond 2.24", writer="cnconvert.writers.lilypond:write"),)
