"""The tnote writer."""
