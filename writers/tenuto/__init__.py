"""Writes Tenuto 2.0 that passes strict mode."""

import re

from cnconvert.analysis.spelling.speller import spell
from cnconvert.diagnostics import Log
from cnconvert.losses import Feature, Keeping, features, keeps
from cnconvert.losses.report import note_joined_movements
from cnconvert.losses.unsaid import INFERRED, SOURCE_HABITS
from cnconvert.model import Mark, Metadata, Score
from cnconvert.options import Options
from cnconvert.transforms.join import join
from cnconvert.writers.sounding import as_sounding
from cnconvert.writers.tenuto.directions import anchor_directions
from cnconvert.writers.tenuto.header import INDENT, definition_lines, meta_lines
from cnconvert.writers.tenuto.measures import Measures
from cnconvert.writers.tenuto.playback import playable
from cnconvert.writers.tenuto.signs import Signs
from cnconvert.writers.tenuto.staves import Staff, plan_staves

_EXTENSION = re.compile(r"[. ]x_[a-z]")
_FEATURES = features("""
    SPELLING MICROTONE UNPITCHED SOUND_NAME CROSS_STAFF HIDDEN VELOCITY FINGERING STRING PARTIAL BEND GLIDE NOTEHEAD
    GRACE GRACE_VALUE GRACE_SLASH LYRIC MELISMA SLUR ORNAMENT_ACCIDENTAL TREMOLO FERMATA_LENGTH CUE
    DYNAMIC WORDS HAIRPIN PEDAL OCTAVE_LINE CLEF STAFF_KEY TRANSPOSITION CONTROL CHORD_SYMBOL CHORD_DETUNING
    PART_NAME ABBREVIATION STAFF INSTRUMENT INSTRUMENT_CHANGE INSTRUMENT_NAME CHANNEL TUNING CAPO GROUP
    BAR_NUMBER METER METER_SYMBOL METER_GROUPS KEY TEMPO METRONOME TEMPO_TEXT TEMPO_RAMP SWING
    SECTION REMARK BARLINE REPEAT ENDING JUMP JUMP_SIGN MOVEMENT CREDITS METADATA
    SILENT NOTE_PASSES TEMPO_PASSES LYRIC_PASSES JUMP_RULE REPEAT_AFTER_JUMP DOUBLING PEDAL_KIND MIX BANK
    TUPLET VERSE_LABEL ALTERNATE_CHORD
""")


def _keeping(score: Score, options: Options) -> Keeping:
    # A mark that Tenuto has no word for gets an `x_` name.
    kept = _FEATURES | frozenset(Mark)
    if len(score.movements) == 1:
        kept |= {Feature.MOVEMENT_CREDITS}
    return Keeping("Tenuto", kept, SOURCE_HABITS | INFERRED)


@keeps(_keeping)
def write(score: Score, options: Options, log: Log) -> str:
    movement = playable(as_sounding(join(score), "Tenuto", log, mutes_events=True), options.limits, log)
    note_joined_movements(score, "Tenuto", log)
    parts, spellings = plan_staves(movement), spell(movement)
    signs: dict[Staff, Signs] = {}
    for staves in parts:
        anchor_directions(staves, movement, log)
        signs |= dict.fromkeys(staves, Signs(staves, movement, spellings, log))
    measures = Measures(movement, signs, log)
    own = movement.metadata if len(score.movements) == 1 else Metadata()
    lines = [*meta_lines(score.metadata, own, measures.take_opening_settings()), ""]
    lines += [*definition_lines(parts, movement, log), "", *measures.lines()]
    for staves in parts:
        signs[staves[0]].finish()
    text = "\n".join(["tenuto {", *(line and INDENT + line for line in lines), "}\n"])
    if _EXTENSION.search(text):
        log.note("extensions", "what Tenuto has no word for is kept under `x_` names, which other programs ignore")
    return text
