"""Exact lengths as printable values, and the rules of bars."""
