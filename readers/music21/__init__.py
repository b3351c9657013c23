"""Reads music21 streams, for `cnconvert.from_music21`. docs/guides/library.md says what comes through."""
