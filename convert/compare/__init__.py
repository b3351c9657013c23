"""What two scores have in common, and how they differ."""
