"""What a difference can be about, and the names by which `diff` and `roundtrip` show and choose those."""

from enum import Enum

from cnconvert.losses import Feature, Kind, features
from cnconvert.model import Mark


class Aspect(Enum):
    """What every score has, so that no writer lists it among the kinds that it keeps. The values are shown."""

    NOTE = "note"  # one that is missing or added
    PITCH = "pitch"
    RHYTHM = "rhythm"
    BAR = "bar"
    PART = "part"  # a note in another part
    PART_DIVISION = "part-division"
    PART_ORDER = "part-order"
    VOICE = "voice"
    PLAY_ORDER = "play-order"


Topic = Kind | Aspect

# How a source was typed, wired or recorded. It is no part of the music, and is never compared.
UNCOMPARED = features("""
    PITCH_NAMING GUESSWORK SPELLING_SIDE VOICE_LABEL CHANNEL PLAYED_TIME TAKE PART_TAKE UNKNOWN_DIRECTION
""")

# A feature is shown under its own name, unless it is here.
_SHOWN_AS = {
    "note": "MICROTONE UNPITCHED",
    "hidden": "HIDDEN_LYRIC HIDDEN_CLEF HIDDEN_CHORD HIDDEN_METER",
    "passes": "NOTE_PASSES LYRIC_PASSES TEMPO_PASSES",
    "silent": "SILENT_MARK SILENT_DIRECTION",
    "cue": "SMALL_NOTE",
    "notehead": "BRACKETED_HEAD HEAD_FILL",
    "accidental": "COURTESY_ACCIDENTAL BRACKETED_ACCIDENTAL",
    "bend": "BEND_PATH",
    "ornament-accidental": "TURN_ACCIDENTAL WIDE_ORNAMENT",
    "fermata-length": "FERMATA_STRETCH",
    "glyph": "SYMBOL",
    "line": "DRAWN_LINE",
    "barline": "INNER_BARLINE",
    "chord-text": "NUMERAL",
    "metronome": "METRONOME_TEXT",
    "metronome-beat": "METRONOME",
    "mix": "BANK KIT",
    "tuning": "CAPO",
    "instrument": "DOUBLING INSTRUMENT_CHANGE",
    "jump": "JUMP_SIGN",
    "sign-detail": "JUMP_RULE SIGN_TEXT REPEAT_AFTER_JUMP",
    "credit": "CREDITS PAGE_TEXT MOVEMENT_CREDITS",
    "header-field": "METADATA",
    "pedal": "PEDAL_KIND",
    "meter": "METER_GROUPS",
    "transposition": "STAFF_TRANSPOSITION",
    "staff": "CROSS_STAFF",
}
KIND_NAMES: dict[Topic, str] = {
    **{aspect: aspect.value for aspect in Aspect},
    **dict.fromkeys((Aspect.PITCH, Aspect.RHYTHM), "note"),
    **{feature: feature.name.lower().replace("_", "-") for feature in Feature if feature not in UNCOMPARED},
    **{feature: name for name, members in _SHOWN_AS.items() for feature in features(members)},
    **{mark: mark.value for mark in Mark},
}

# Who plays the notes, and on which staff. A performance does not say.
STRUCTURE = ("part-division", "staff", "voice")
# How the music is printed, which a writer infers when it is not told. Compared only on request.
ENGRAVING = (
    *("spelling", "clef", "staff-key", "credit", "part-name", "accidental", "position", "pedal-style", "chord-text"),
    *("tuplet", "multi-rest", "grace-value", "grace-slash", "melisma", "metronome-beat", "meter-symbol", "swing-mark"),
    *("key-mode", "centre", "bar-number", "concert-pitch", "system-direction", "movement", "header-field"),
    *("part-order", "group", "abbreviation", "instrument-name", "voice-name", "sound-name"),
)
MARKINGS = tuple(name for name in dict.fromkeys(KIND_NAMES.values()) if name not in ("note", *STRUCTURE, *ENGRAVING))

# These are set for each staff.
OF_A_STAFF = frozenset({"clef", "staff-key", "staff-meter", "staff-lines", "staff-swing"})
# These last until the next of their kind, so only a change counts.
SETTINGS = OF_A_STAFF | {
    *("meter", "meter-symbol", "key", "key-mode", "centre", "tempo", "swing", "swing-mark"),
    *("transposition", "instrument", "instrument-name"),
}
# These stand at the start, but in no bar.
OF_THE_WHOLE = frozenset(
    {"credit", "header-field", "concert-pitch", "group", "part-division", "part-order"}
    | {"part-name", "abbreviation", "voice-name", "tuning", "mix", "tab-twin"}
)
