"""What a format may leave out without a warning, by the reason why."""

from cnconvert.losses.kinds import features

# How the source was typed or wired, which says nothing about the music.
SOURCE_HABITS = features("PITCH_NAMING VOICE_LABEL VOICE_NAME CHANNEL")

# Worked out from the notes by whatever needs them.
INFERRED = features("SPELLING KEY_MODE CENTRE")

# The finer points of a page, which nearly every score has and no plain text or sound is expected to show.
PAGE_DETAILS = features("ABBREVIATION INSTRUMENT_NAME BAR_NUMBER CROSS_STAFF GRACE_VALUE METRONOME")

# These say how the notes are printed, and in a performance the notes themselves are all there.
ONLY_PRINTED = PAGE_DETAILS | features("""
    BARLINE CLEF CUE GROUP HIDDEN OCTAVE_LINE PARTIAL STAFF STAFF_KEY TRANSPOSITION
    CAPO GRACE_SLASH JUMP_SIGN MELISMA METER_GROUPS METER_SYMBOL
""")
