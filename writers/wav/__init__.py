"""The wav writer."""
