"""The music21 reader."""
