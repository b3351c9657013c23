"""Writes Humdrum **kern, a piece for each movement. See docs/formats/kern.md."""

from cnconvert.diagnostics import Log
from cnconvert.losses import Keeping, features, keeps
from cnconvert.losses.unsaid import INFERRED, PAGE_DETAILS, SOURCE_HABITS
from cnconvert.model import Metadata, Movement, Score
from cnconvert.options import Options
from cnconvert.writers.kern.movement import movement_lines
from cnconvert.writers.kern.references import credit_lines, other_lines
from cnconvert.writers.kern.tokens import KEPT_MARKS

_KEPT = KEPT_MARKS | features("""
    SPELLING HIDDEN CROSS_STAFF COURTESY_ACCIDENTAL GRACE GRACE_VALUE GRACE_SLASH LYRIC MELISMA SLUR CUE
    ORNAMENT_ACCIDENTAL TURN_ACCIDENTAL DYNAMIC WORDS HAIRPIN PEDAL OCTAVE_LINE CLEF HIDDEN_CLEF STAFF_LINES STAFF_KEY
    STAFF_METER TRANSPOSITION STAFF_TRANSPOSITION CHORD_SYMBOL PART_NAME ABBREVIATION STAFF INSTRUMENT INSTRUMENT_CHANGE
    BAR_NUMBER METER METER_SYMBOL METER_GROUPS KEY CENTRE TEMPO METRONOME TEMPO_TEXT SECTION REMARK
    BARLINE BARLINE_FERMATA REPEAT REPEAT_AFTER_JUMP ENDING JUMP MOVEMENT CREDITS MOVEMENT_CREDITS METADATA
    VERSE_LABEL ALTERNATE_CHORD HALF_TIE
""")


@keeps(Keeping("**kern", _KEPT, (SOURCE_HABITS | INFERRED | PAGE_DETAILS) - _KEPT))
def write(score: Score, options: Options, log: Log) -> str:
    movements = score.movements or [Movement(1)]
    is_plain = len(movements) == 1 and movements[0].metadata == Metadata()
    lines = (
        [] if is_plain else [f"!{line}" for line in (*credit_lines(score.metadata), *other_lines(score.metadata, log))]
    )
    for number, movement in enumerate(movements, 1):
        metadata = score.metadata if is_plain else movement.metadata
        if len(movements) > 1:
            lines.append(f"!!!!SEGMENT: movement{number}.krn")
        lines += [*credit_lines(metadata), *movement_lines(movement, options.limits, log), *other_lines(metadata, log)]
    return "\n".join(lines) + "\n"
