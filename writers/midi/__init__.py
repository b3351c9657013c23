"""The midi writer."""
