"""The json writer."""
