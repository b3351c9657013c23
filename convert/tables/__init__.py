"""A score as data: its table of notes, and the facts that describe it."""
