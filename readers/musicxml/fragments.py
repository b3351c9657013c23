"""The distinct pitches, bodies and notations that `condensing` took out, each read once."""

from cnconvert.readers.musicxml.condensing import Runs
from cnconvert.readers.musicxml.notations import list_details
from cnconvert.readers.musicxml.notes import WrittenNote, read_pitch
from cnconvert.readers.musicxml.values import Element


class Fragments:
    """A pitch or a tail is None for the notes that have none."""

    def __init__(self, root: Element, runs: Runs) -> None:
        pitches, bodies, tails = root if len(root) else (root, root, root)
        self.runs = runs
        self.pitches = [read_pitch(note[0]) if len(note) else None for note in pitches]
        self.bodies = [WrittenNote(note) for note in bodies]
        self.tails = [list_details(note) if len(note) else None for note in tails]
