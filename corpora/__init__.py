"""Batch runs, comparison and round-trip checks."""
