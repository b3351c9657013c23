"""What to tell someone who has mistyped, or has typed what they know from another notation.

Nothing here changes what a text means. Where advice is a piece of text, its place carries the mend that writes it.
"""
