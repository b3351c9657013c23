"""The svg writer."""
