"""The Counternote writer, for every version."""

from dataclasses import replace

from cnconvert.diagnostics import Log
from cnconvert.losses import Feature, Keeping, features, keeps
from cnconvert.losses.unsaid import INFERRED, PAGE_DETAILS, SOURCE_HABITS
from cnconvert.model import Mark, Score
from cnconvert.notations.counternote.dialects import V0_8, V0_9, V0_10, Dialect
from cnconvert.notations.counternote.editions import notation_line
from cnconvert.options import Options
from cnconvert.registry.entries.counternote import PLAIN as PLAIN_OPTION
from cnconvert.writers.counternote.stage import metadata_lines
from cnconvert.writers.counternote.track import TrackWriter

_FEATURES = features("""
    MICROTONE UNPITCHED SOUND_NAME HIDDEN FINGERING STRING PARTIAL BEND GLIDE NOTEHEAD
    GRACE GRACE_VALUE GRACE_SLASH LYRIC MELISMA SLUR ORNAMENT_ACCIDENTAL TREMOLO FERMATA_LENGTH CUE
    DYNAMIC WORDS HAIRPIN PEDAL OCTAVE_LINE CLEF STAFF_KEY TRANSPOSITION CHORD_SYMBOL CHORD_DETUNING
    PART_NAME ABBREVIATION STAFF INSTRUMENT INSTRUMENT_CHANGE INSTRUMENT_NAME CHANNEL TUNING CAPO GROUP
    BAR_NUMBER METER METER_SYMBOL METER_GROUPS KEY CENTRE TEMPO METRONOME TEMPO_TEXT TEMPO_RAMP SWING
    SECTION REMARK BARLINE REPEAT ENDING JUMP JUMP_SIGN MOVEMENT CREDITS MOVEMENT_CREDITS METADATA
    BRACKETED_HEAD HEAD_FILL SILENT SMALL_NOTE NOTE_PASSES BRACKETED_ACCIDENTAL POSITION BEND_PATH
    HIDDEN_LYRIC LYRIC_PASSES TURN_ACCIDENTAL STEMLESS GLYPH DYNAMIC_LEVEL DRAWN_LINE SYMBOL NIENTE PEDAL_KIND
    PEDAL_STYLE HIDDEN_CLEF STAFF_LINES STAFF_METER INNER_BARLINE SHORTHAND STAFF_TRANSPOSITION CONCERT_PITCH CONTROL
    CHORD_TEXT NUMERAL CHORD_DIAGRAM HIDDEN_CHORD FIGURED_BASS TAB_TWIN DOUBLING BANK KIT MIX HIDDEN_METER
    METRONOME_TEXT TEMPO_PASSES SWING_MARK BARLINE_FERMATA REPEAT_AFTER_JUMP JUMP_RULE SIGN_TEXT PAGE_TEXT
    HALF_TIE TUPLET VERSE_LABEL FERMATA_STRETCH SILENT_MARK DYNAMIC_SCOPE SILENT_DIRECTION SYSTEM_DIRECTION MULTI_REST
    STAFF_SWING ALTERNATE_CHORD VOICE_NAME WIDE_ORNAMENT
""")
_ONLY_EXACT = INFERRED | features("CROSS_STAFF")  # engraving, which --exact is there to keep
# A mark that has no sign is written as a tweak of its own name.
KEEPING = Keeping("Counternote", _FEATURES | frozenset(Mark), SOURCE_HABITS | _ONLY_EXACT)
EXACT = replace(KEEPING, kept=KEEPING.kept | features("SPELLING CROSS_STAFF COURTESY_ACCIDENTAL VELOCITY PLAYED_TIME"))


# What the stage and the notation's own signs can say
_WITHOUT_TWEAKS = features("""
    MICROTONE UNPITCHED SOUND_NAME GLIDE GRACE LYRIC MELISMA SLUR ORNAMENT_ACCIDENTAL TREMOLO FERMATA_LENGTH PEDAL
    CHORD_SYMBOL PART_NAME ABBREVIATION STAFF INSTRUMENT INSTRUMENT_NAME CHANNEL TUNING CAPO GROUP TAB_TWIN BANK KIT MIX
    BAR_NUMBER METER METER_GROUPS KEY CENTRE TEMPO SECTION REMARK REPEAT ENDING JUMP MOVEMENT CREDITS MOVEMENT_CREDITS
    METADATA PAGE_TEXT VOICE_NAME
""") | {
    *(Mark.ACCENT, Mark.STACCATO, Mark.STACCATISSIMO, Mark.FERMATA, Mark.VIBRATO, Mark.ROLL, Mark.HARMONIC),
    *(Mark.TRILL, Mark.UPPER_MORDENT, Mark.LOWER_MORDENT),
}
# One note names all the rest, in place of a warning for each.
PLAIN = Keeping("plain Counternote", _WITHOUT_TWEAKS, frozenset({*Feature, *Mark}) - _WITHOUT_TWEAKS)


def _keeping(score: Score, options: Options) -> Keeping:
    if options.get(PLAIN_OPTION):
        return PLAIN
    return EXACT if options.exact else KEEPING


@keeps(_keeping)
def write_0_8(score: Score, options: Options, log: Log) -> str:
    return _text(score, V0_8, options, log)


@keeps(_keeping)
def write_0_9(score: Score, options: Options, log: Log) -> str:
    return _text(score, V0_9, options, log)


@keeps(_keeping)
def write_0_10(score: Score, options: Options, log: Log) -> str:
    return _text(score, V0_10, options, log)


write = write_0_9


def _text(score: Score, dialect: Dialect, options: Options, log: Log) -> str:
    def staged(entries: list[str]) -> list[str]:
        return [dialect.stage_prefix + entry for entry in entries]

    movements = score.movements
    if options.get(PLAIN_OPTION):
        from cnconvert.writers.counternote.plain import made_plain, note_what_is_left_out

        note_what_is_left_out(score, PLAIN, KEEPING.unsaid | PAGE_DETAILS, log)
        movements, options = list(map(made_plain, movements)), replace(options, exact=False)
    lines = ["++*", *staged([*metadata_lines(score.metadata, "SCORE"), notation_line(dialect, options.exact)])]
    for movement in movements:
        track = TrackWriter(movement, dialect, options, log)
        music = track.music_lines()
        # The newest version does not close a stage, but a track with no music would run into the next.
        closing = "" if dialect.has_keys and music else "+++"
        lines += ["+++", *staged(track.stage_lines()), closing, *music, ""]
    return "\n".join([*lines, "*++\n"])
