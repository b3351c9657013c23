"""`--verify`: every difference between a score and its output, read back, must have been named by the writer."""
