"""The json reader."""
