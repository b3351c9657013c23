"""Sharps or flats for notes that have only a pitch."""
