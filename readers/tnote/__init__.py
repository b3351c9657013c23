"""The tnote reader."""
