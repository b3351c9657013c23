"""The musicxml reader."""
