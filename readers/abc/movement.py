"""Reads a tune, and puts together its movement."""

from itertools import groupby

from cnconvert.model import Credit, Movement, PartGroup
from cnconvert.model.walk import bar_index
from cnconvert.readers.abc import book
from cnconvert.readers.abc.bars import bar_ends, lay_bars, padded_bar_lines
from cnconvert.readers.abc.context import Context, ReadAgain
from cnconvert.readers.abc.credits import metadata_of
from cnconvert.readers.abc.draft import TuneDraft
from cnconvert.readers.abc.form import add_repeats
from cnconvert.readers.abc.order import read_part_order
from cnconvert.readers.abc.parts import add_part
from cnconvert.readers.abc.staves import system_of
from cnconvert.readers.abc.tune import TuneReader
from cnconvert.readers.abc.voices import VoiceDraft
from cnconvert.readers.builder import MovementBuilder

_CHARACTERS_AN_ITEM = 4  # reading a tune again is work that counts as expansion


def read_tune(settings: list[book.Line], lines: list[book.Line], context: Context) -> Movement:
    """`settings` are the lines of the file's header."""
    tune = _draft(settings, lines, context)
    if not _sounding(tune):
        context.line, context.offset = lines[0], 0
        context.refuse("this tune has no notes", "abc-tune")
    if len(_sounding(tune)) > 1 and not tune.entry and (bar_lines := padded_bar_lines(tune, _sounding(tune))):
        tune = _draft(settings, lines, context, bar_lines)
    context.line, context.offset = lines[0], 0
    return _movement(tune)


def _draft(
    settings: list[book.Line], lines: list[book.Line], context: Context, bar_lines: list[int] | None = None
) -> TuneDraft:
    while True:
        context.spend("expansion", len(settings))
        tune = TuneDraft(context, bar_lines)
        try:
            TuneReader(tune).read([*settings, *lines])
        except ReadAgain:
            context.restart()
            context.spend("expansion", sum(len(line.value) for line in lines) // _CHARACTERS_AN_ITEM)
        else:
            return tune


def _sounding(tune: TuneDraft) -> list[VoiceDraft]:
    return [voice for voice in tune.voices.values() if any(layer.last for layer in voice.layers)]


def _movement(tune: TuneDraft) -> Movement:
    voices = _sounding(tune)
    ends = bar_ends(tune, voices)
    builder = MovementBuilder(tune.context, tune.context.whole // 4)
    movement, bars = builder.movement, builder.bars
    bars += lay_bars(tune, voices, ends)
    add_repeats(tune, bars, ends)
    for sign, end in tune.signs:
        sign.bar = bar_index(bars, end - 1)
        builder.signs.append(sign)
    for time, tempo in tune.tempos.items():
        builder.add_tempo(time, tempo)
    system = system_of(tune, voices)
    above = 0
    for staves in system.parts:
        add_part(builder, tune, staves, above)
        above += len(staves)
    movement.groups = [PartGroup(*group) for group in sorted(system.groups, key=lambda group: (group[0], -group[1]))]
    movement.metadata, movement.credits = metadata_of(tune.fields), _credits(tune)
    read_part_order(builder, tune)
    return builder.finish()


def _credits(tune: TuneDraft) -> list[Credit]:
    """Neighbouring lines of text make one block."""
    blocks = groupby(tune.texts, key=lambda line: (line.below, line.alignment))
    credits = (Credit("\n".join(line.text for line in lines).strip(), *place) for place, lines in blocks)
    return [credit for credit in credits if credit.text]
