"""Tonal centres and key signatures, found from the notes."""
