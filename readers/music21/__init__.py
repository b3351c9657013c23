"""Reads ABC, Humdrum **kern and MEI through music21. docs/music21.md says what comes through."""

from cnconvert.readers.music21.abc import read_abc
from cnconvert.readers.music21.kern import read_kern
from cnconvert.readers.music21.mei import read_mei

__all__ = ["read_abc", "read_kern", "read_mei"]
