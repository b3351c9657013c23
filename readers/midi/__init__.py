"""The midi reader."""
