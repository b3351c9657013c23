"""From timed key presses to notation."""
