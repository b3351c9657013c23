"""Chord symbols, and the roots of sounding chords."""
