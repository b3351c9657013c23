"""A score as it is played, for MIDI, audio and a page's player."""
