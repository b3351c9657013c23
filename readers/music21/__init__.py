"""Reads music21 streams, for `cnconvert.from_music21`. docs/guides/music21.md says what comes through."""
