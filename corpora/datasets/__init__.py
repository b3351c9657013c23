"""A corpus as one table of notes."""
