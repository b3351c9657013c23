"""The musicxml writer."""
