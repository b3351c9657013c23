"""What a format may leave out without a warning, by the reason why."""

from cnconvert.losses.kinds import features
from cnconvert.model import Mark

# How the source was typed, wired or timed by its player, which no notation says.
SOURCE_HABITS = features("PITCH_NAMING GUESSWORK VOICE_LABEL CHANNEL PLAYED_TIME TAKE PART_TAKE")

# Worked out from the notes by whatever needs them.
INFERRED = features("SPELLING SPELLING_SIDE KEY_MODE CENTRE COURTESY_ACCIDENTAL")

# The finer points of a page, which nearly every score has and no plain text or sound is expected to show.
PAGE_DETAILS = features("""
    ABBREVIATION INSTRUMENT_NAME BAR_NUMBER GRACE_VALUE METRONOME POSITION
""")

# These say how the notes are printed, and in a performance the notes themselves are all there.
ONLY_PRINTED = PAGE_DETAILS | features("""
    BARLINE CLEF CUE GROUP HIDDEN OCTAVE_LINE PARTIAL STAFF STAFF_KEY TRANSPOSITION
    CAPO GRACE_SLASH JUMP_SIGN MELISMA METER_GROUPS METER_SYMBOL
    SMALL_NOTE BRACKETED_ACCIDENTAL HIDDEN_LYRIC DRAWN_LINE PEDAL_STYLE HIDDEN_CLEF STAFF_LINES STAFF_METER
    INNER_BARLINE SHORTHAND TAB_TWIN HIDDEN_METER METRONOME_TEXT SWING_MARK SIGN_TEXT PAGE_TEXT
    TUPLET MULTI_REST SYSTEM_DIRECTION VERSE_LABEL VOICE_NAME CROSS_STAFF HEAD_FILL STEMLESS
""")
ONLY_PRINTED |= {Mark.DASHED_SLUR, Mark.DASHED_TIE}
