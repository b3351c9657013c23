"""Which differences each of a writer's diagnostics names.

A code such as `lost-slur` names the differences of its own topic. These tables hold the rest.
"""

from cnconvert.compare.topics import Aspect, Topic
from cnconvert.losses import Feature as F
from cnconvert.losses import features
from cnconvert.losses.kinds import code_of
from cnconvert.model import Mark

# What a writer or a reader works out where a score says nothing. Gaining one of these loses nothing.
WORKED_OUT = features("""
    POSITION KEY_MODE CENTRE COURTESY_ACCIDENTAL METRONOME GRACE_VALUE INSTRUMENT_NAME VOICE_NAME PARTIAL TUPLET
""")
# The same, but only in a part that has none at all, or has no such setting in force.
WORKED_OUT_IF_ABSENT = features("KEY CLEF INSTRUMENT PART_NAME STAFF_LINES STRING TUNING")

_LINES = features("HAIRPIN PEDAL OCTAVE_LINE")
_SIGNS: set[Topic] = set(features("JUMP JUMP_SIGN JUMP_RULE SIGN_TEXT REPEAT REPEAT_AFTER_JUMP ENDING"))
# Codes that name other topics than their own.
_ALSO_NAMES: dict[str, set[Topic]] = {
    "clefs-inferred": {F.CLEF},
    "fretted-pitch": {F.CLEF, F.TRANSPOSITION, F.STAFF_TRANSPOSITION, F.STAFF_KEY},
    "spread-glide": {F.GLIDE},
    "out-of-range": {Aspect.PITCH},
    "grace-chord": {F.GRACE},
    "moved-grace": {F.GRACE},
    "rounded-tempo": {F.TEMPO},
    "tempo-as-words": {F.TEMPO_TEXT},
    "chord-as-words": {F.CHORD_SYMBOL},
    "sign-as-words": {F.JUMP},
    "label-as-syllable": {F.LYRIC, F.VERSE_LABEL},
    "listed-order": _SIGNS,
    "respelled": {F.SPELLING, F.STAFF_KEY, F.TRANSPOSITION, F.KEY},
    "lost-odd-bar": {Aspect.BAR, F.METER, F.METER_SYMBOL},
    "lost-meter": {F.METER_SYMBOL},
    "lost-movement": {F.SECTION, F.BARLINE},
    "voice-split": {Aspect.VOICE},
    "silent-part": {Aspect.PART_DIVISION},
    "part-renamed": {F.PART_NAME},
    "chord-renamed": {F.CHORD_SYMBOL},
    "lost-drum-name": {F.UNPITCHED, F.SOUND_NAME},
    "lost-chord-detail": {F.CHORD_SYMBOL},
    "moved-direction": {
        *_LINES,
        *features("DYNAMIC WORDS CHORD_SYMBOL CLEF STAFF_KEY TRANSPOSITION CONTROL DRAWN_LINE SYMBOL"),
        *features("TEMPO TEMPO_TEXT METRONOME"),
    },
    "shortened-line": set(_LINES),
    "lost-line": set(_LINES),
    "thinned-control": {F.CONTROL},
    "lost-chord-velocity": {F.VELOCITY},
    "lost-ramp-length": {F.CONTROL, F.TEMPO_RAMP},
    "lost-microtone": {F.CHORD_DETUNING},
    "tie-at-leap": {Aspect.RHYTHM, F.HALF_TIE},
    "bend-split": {F.BEND, F.BEND_PATH},
    "read-as-drums": {Aspect.PITCH, F.STAFF_KEY},
    "ties-joined": {F.TUPLET},  # one that starts on a note which is joined to the one before
    "top-staff-meter": {F.METER, F.METER_SYMBOL, F.STAFF_METER},
    "placeholder": {F.CREDITS, F.PAGE_TEXT, F.PART_NAME},
    "movements-joined": {F.MOVEMENT},
    "drum-staff": {Aspect.PART_DIVISION, Aspect.VOICE, F.STAFF},
    "rounded-rhythm": {Aspect.RHYTHM, Aspect.BAR, Aspect.VOICE},
}
# What may be written in place of a thing that is lost, and so come back as an addition.
_STAND_INS: dict[str, set[Topic]] = {
    "tempo-as-words": {F.WORDS},
    "sign-as-words": {F.SIGN_TEXT, F.WORDS},
    "chord-as-words": {F.WORDS},
    "listed-order": {*_SIGNS, F.WORDS},
    "added-repeat": {F.REPEAT},
    "added-barline": {F.BARLINE, F.INNER_BARLINE},
    "spread-glide": {F.GLIDE},
    "added-trill-line": {Mark.TRILL_LINE},
    "tempo-steps": {F.TEMPO, F.TEMPO_TEXT},
    "lost-tempo-ramp": {F.TEMPO},
    "lost-upper-mordent": {Mark.LOWER_MORDENT},
    "lost-silent": {Mark.FERMATA},  # on the rest that takes the note's place
    "ghost-velocity": {F.VELOCITY},
    "lost-doubling": {F.CONTROL, F.INSTRUMENT_CHANGE},
    "pedal-control": {F.CONTROL},
    "lost-staff-transposition": {F.TRANSPOSITION},
    "lost-tremolo": {F.TREMOLO},
    "lost-trill-line": {Mark.TRILL},
    "lost-dynamic": {F.WORDS},
    "lost-roll-down": {Mark.ROLL},
    "lost-portato": {Mark.TENUTO, Mark.STACCATO},
    "tie-at-leap": {Aspect.NOTE, F.HALF_TIE},
    "lost-jump-sign": {F.WORDS},
    "lost-staff": {Aspect.PART_DIVISION},
    "bend-split": {F.BEND, F.BEND_PATH},
}
# These speak of a whole bar, or of a whole part, however many things it has.
OF_WHOLE_BARS = frozenset({"listed-order", "respelled", "rounded-rhythm"})
OF_WHOLE_PARTS = frozenset({"clefs-inferred", "fretted-pitch", "top-staff-meter"})
# This speaks of a time, at which any number of things may start or end. It counts only those that vanish.
OF_MOVES = frozenset({"moved-direction"})


def code_for(topic: Topic) -> str:
    """The code of the warning that a topic is lost."""
    return f"lost-{topic.value}" if isinstance(topic, Aspect) else code_of(topic)


def names(code: str, topic: Topic) -> bool:
    return code == code_for(topic) or topic in _ALSO_NAMES.get(code, ())


def stands_in(code: str, topic: Topic) -> bool:
    return topic in _STAND_INS.get(code, ())
