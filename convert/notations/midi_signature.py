"""How a MIDI file says that cnconvert wrote it, so that the reader need not guess what the writer knew.

Each is the data of a sequencer-specific meta event (FF 7F) under 7D, the ID for non-commercial use.
"""

SEQUENCER_SPECIFIC = 0x7F
PLAYED = b"\x7dcnconvert played"  # bars are as written; lengths and ornaments are interpreted
LITERAL = b"\x7dcnconvert literal"  # every note is as written
