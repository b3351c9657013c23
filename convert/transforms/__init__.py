"""Changes to a score. Each returns new objects and leaves its input as it was."""
