"""What a MusicXML document holds."""

from cnconvert.losses import Feature, Keeping, Kind, features
from cnconvert.losses.finders import CREDITS
from cnconvert.losses.unsaid import INFERRED, SOURCE_HABITS
from cnconvert.model import Mark, Score
from cnconvert.notations.musicxml import ARTICULATIONS, ORNAMENTS, OTHER_TECHNIQUES, TECHNIQUES
from cnconvert.options import Options

_MARKS: frozenset[Kind] = frozenset(
    {*ARTICULATIONS, *ORNAMENTS, *TECHNIQUES, *OTHER_TECHNIQUES}
    | {Mark.FERMATA, Mark.TRILL_LINE, Mark.ROLL, Mark.ROLL_DOWN, Mark.NO_ROLL, Mark.LET_RING}
    | {Mark.DASHED_SLUR, Mark.DASHED_TIE}
)
# What shows on a page that is engraved from the document.
_PRINTED = _MARKS | features("""
    SPELLING MICROTONE UNPITCHED SOUND_NAME CROSS_STAFF HIDDEN FINGERING STRING PARTIAL BEND GLIDE NOTEHEAD
    GRACE GRACE_VALUE GRACE_SLASH LYRIC MELISMA SLUR ORNAMENT_ACCIDENTAL TREMOLO CUE
    DYNAMIC WORDS HAIRPIN PEDAL OCTAVE_LINE CLEF STAFF_KEY TRANSPOSITION CHORD_SYMBOL CHORD_DETUNING
    PART_NAME ABBREVIATION STAFF GROUP
    BAR_NUMBER METER METER_SYMBOL METER_GROUPS KEY TEMPO METRONOME TEMPO_TEXT SWING
    SECTION BARLINE REPEAT ENDING JUMP JUMP_SIGN MOVEMENT CREDITS
    BRACKETED_HEAD HEAD_FILL SMALL_NOTE COURTESY_ACCIDENTAL BRACKETED_ACCIDENTAL POSITION STEMLESS TURN_ACCIDENTAL
    HIDDEN_LYRIC HIDDEN_CLEF HIDDEN_METER DRAWN_LINE NIENTE PEDAL_STYLE INNER_BARLINE BARLINE_FERMATA SHORTHAND
    STAFF_LINES STAFF_METER STAFF_TRANSPOSITION CONCERT_PITCH TAB_TWIN CHORD_TEXT NUMERAL FIGURED_BASS
    METRONOME_TEXT SWING_MARK SIGN_TEXT JUMP_RULE HALF_TIE TUPLET VERSE_LABEL SYSTEM_DIRECTION MULTI_REST
    ALTERNATE_CHORD
""")
# What the document holds for other programs, or for playback.
_NOT_PRINTED = features("""
    VELOCITY INSTRUMENT INSTRUMENT_NAME TUNING CAPO KEY_MODE REMARK METADATA
    GLYPH SYMBOL CHORD_DIAGRAM HIDDEN_CHORD PAGE_TEXT PEDAL_KIND BEND_PATH
    SILENT NOTE_PASSES LYRIC_PASSES TEMPO_PASSES REPEAT_AFTER_JUMP DYNAMIC_LEVEL DOUBLING BANK KIT MIX CONTROL
""")


def keeping(score: Score, options: Options) -> Keeping:
    # A gradual change of tempo is printed and nearly played, and the writer has a note of its own for it.
    unsaid = SOURCE_HABITS | INFERRED | {Feature.TEMPO_RAMP}
    return Keeping("MusicXML", printed_kinds(score) | _NOT_PRINTED, unsaid)


def printed_kinds(score: Score) -> frozenset[Kind]:
    """A document has one set of credits, which keeps those of the movements only if they agree."""
    owners = [score.metadata, *(movement.metadata for movement in score.movements)]
    for name in CREDITS:
        texts = [getattr(metadata, name) for metadata in owners]
        has_place = name != "subtitle" or len(score.movements) == 1
        written = next(filter(None, texts[: 1 + has_place]), "")
        if name != "title" and any(text not in ("", written) for text in texts):
            return _PRINTED
    return _PRINTED | {Feature.MOVEMENT_CREDITS}
