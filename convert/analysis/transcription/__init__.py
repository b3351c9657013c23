"""From played notes to notation, for any format that records a performance. `movement.transcribe` runs the steps."""
