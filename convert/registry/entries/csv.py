"""A table of notes."""

from cnconvert.registry.format import Format

FORMATS = (Format("csv", (".csv",), "a table with a row for each note", writer="cnconvert.writers.csv:write"),)
