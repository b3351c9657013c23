"""Converting or checking many files, in worker processes."""
