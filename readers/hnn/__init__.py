"""The hnn reader."""
