"""Reads MEI through music21. docs/music21.md says what comes through."""

from cnconvert.readers.music21.mei import read_mei

__all__ = ["read_mei"]
