"""Writes ABC 2.1, a tune for each movement. See docs/formats/abc.md."""

from cnconvert.diagnostics import Log
from cnconvert.losses import Keeping, Kind, features, keeps
from cnconvert.losses.unsaid import INFERRED, PAGE_DETAILS, SOURCE_HABITS
from cnconvert.model import Mark, Metadata, Score
from cnconvert.notations.abc import MARK_NAMES
from cnconvert.options import Options
from cnconvert.writers.abc.header import book_lines
from cnconvert.writers.abc.tune import tune_lines
from cnconvert.writers.implied_ties import report_ties_at_leaps

_MARKS: frozenset[Kind] = frozenset({*MARK_NAMES, Mark.PORTATO, Mark.TRILL_LINE, Mark.DASHED_SLUR})
_KEPT = _MARKS | features("""
    SPELLING MICROTONE UNPITCHED HIDDEN FINGERING GLIDE GRACE GRACE_VALUE GRACE_SLASH LYRIC MELISMA SLUR TREMOLO
    DYNAMIC WORDS HAIRPIN PEDAL OCTAVE_LINE CLEF STAFF_LINES STAFF_KEY TRANSPOSITION STAFF_TRANSPOSITION CHORD_SYMBOL
    PART_NAME ABBREVIATION STAFF INSTRUMENT INSTRUMENT_CHANGE GROUP
    METER METER_SYMBOL METER_GROUPS KEY KEY_MODE TEMPO METRONOME TEMPO_TEXT SECTION REMARK
    BARLINE BARLINE_FERMATA REPEAT ENDING JUMP JUMP_SIGN MOVEMENT CREDITS MOVEMENT_CREDITS METADATA PAGE_TEXT
    TUPLET MULTI_REST VERSE_LABEL ALTERNATE_CHORD HALF_TIE
""")


@keeps(Keeping("ABC", _KEPT, (SOURCE_HABITS | INFERRED | PAGE_DETAILS) - _KEPT))
def write(score: Score, options: Options, log: Log) -> str:
    is_book = len(score.movements) != 1
    blocks = [["%abc-2.1", *book_lines(score.metadata, log)]] if is_book else []
    for number, movement in enumerate(score.movements, 1):
        report_ties_at_leaps(movement, "ABC", options.limits, log)
        lines = tune_lines(number, movement, Metadata() if is_book else score.metadata, options, log)
        blocks.append(lines if is_book else ["%abc-2.1", *lines])
    return "\n\n".join("\n".join(block) for block in blocks) + "\n"
