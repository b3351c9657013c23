"""The hnn writer."""
