"""Writes MEI 5. See docs/formats/mei.md."""

from cnconvert.diagnostics import Log
from cnconvert.losses import Keeping, features, keeps
from cnconvert.losses.unsaid import INFERRED, SOURCE_HABITS
from cnconvert.model import Metadata, Movement, Score
from cnconvert.options import Options
from cnconvert.writers.measures.movement import printable
from cnconvert.writers.mei.header import header
from cnconvert.writers.mei.markup import indented, tag
from cnconvert.writers.mei.movement import movement_lines
from cnconvert.writers.mei.signs import MARKS

_KEPT = MARKS | features("""
    MICROTONE UNPITCHED POSITION CROSS_STAFF HIDDEN VELOCITY FINGERING GLIDE NOTEHEAD BRACKETED_HEAD HEAD_FILL SILENT
    SMALL_NOTE BRACKETED_ACCIDENTAL GRACE GRACE_VALUE GRACE_SLASH LYRIC MELISMA SLUR ORNAMENT_ACCIDENTAL
    TURN_ACCIDENTAL TREMOLO CUE STEMLESS
    DYNAMIC DYNAMIC_LEVEL WORDS DRAWN_LINE HAIRPIN NIENTE PEDAL PEDAL_KIND PEDAL_STYLE OCTAVE_LINE CLEF STAFF_LINES
    STAFF_KEY TRANSPOSITION STAFF_TRANSPOSITION CHORD_SYMBOL FIGURED_BASS
    PART_NAME ABBREVIATION STAFF INSTRUMENT INSTRUMENT_CHANGE INSTRUMENT_NAME MIX GROUP
    BAR_NUMBER METER METER_SYMBOL METER_GROUPS HIDDEN_METER KEY TEMPO METRONOME TEMPO_TEXT SECTION BARLINE
    BARLINE_FERMATA REPEAT ENDING JUMP JUMP_SIGN MOVEMENT CREDITS PAGE_TEXT METADATA
    TUPLET MULTI_REST VERSE_LABEL ALTERNATE_CHORD HALF_TIE SYSTEM_DIRECTION
""")
_ROOT = '<mei xmlns="http://www.music-encoding.org/ns/mei" meiversion="5.1">'


def _keeping(score: Score, options: Options) -> Keeping:
    """The header is the whole file's; a further movement has only its title."""
    own = features("MOVEMENT_CREDITS" * (len(score.movements) < 2))
    return Keeping("MEI", _KEPT | own, SOURCE_HABITS | INFERRED)


@keeps(_keeping)
def write(score: Score, options: Options, log: Log) -> str:
    is_single = len(score.movements) < 2
    movements = [
        printable(Score([movement], score.metadata if is_single else Metadata()), options, log)
        for movement in score.movements or [Movement(1)]
    ]
    metadata = movements[0].metadata if is_single else score.metadata
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', _ROOT, *header(metadata), "<music>", "<body>"]
    for number, movement in enumerate(movements, 1):
        if not is_single and movement.metadata.other:
            log.tally("lost-metadata", "the header fields of single movements are not kept in MEI")
        body = ["<score>", *movement_lines(movement, f"m{number}", options.limits, log), "</score>"]
        lines += tag("mdiv", body, n=number, label=None if is_single else movement.metadata.title or None)
    return indented([*lines, "</body>", "</music>", "</mei>"])
