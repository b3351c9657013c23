"""Reads a tune, and puts together its movement."""

from dataclasses import replace
from itertools import groupby
from math import gcd

from cnconvert.model import Credit, Line, Movement, PartGroup
from cnconvert.model.walk import part_events
from cnconvert.readers.abc import book
from cnconvert.readers.abc.bars import bar_ends, lay_bars, padded_bar_lines
from cnconvert.readers.abc.context import Context, ReadAgain
from cnconvert.readers.abc.credits import metadata_of
from cnconvert.readers.abc.draft import TuneDraft
from cnconvert.readers.abc.form import add_jumps, add_repeats
from cnconvert.readers.abc.order import in_part_order
from cnconvert.readers.abc.parts import part_of
from cnconvert.readers.abc.staves import system_of
from cnconvert.readers.abc.tune import TuneReader
from cnconvert.readers.abc.voices import VoiceDraft

_CHARACTERS_AN_ITEM = 4  # reading a tune again is work that counts as expansion


def read_tune(settings: list[book.Line], lines: list[book.Line], context: Context) -> Movement:
    """`settings` are the lines of the file's header."""
    tune = _draft(settings, lines, context)
    if not _sounding(tune):
        context.line, context.offset = lines[0], 0
        context.fail("this tune has no notes", "abc-tune")
    if len(_sounding(tune)) > 1 and not tune.entry and (bar_lines := padded_bar_lines(tune, _sounding(tune))):
        tune = _draft(settings, lines, context, bar_lines)
    context.line, context.offset = lines[0], 0
    return in_part_order(tune, _movement(tune))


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
    bars = lay_bars(tune, voices, ends)
    add_repeats(tune, bars, ends)
    add_jumps(tune, bars)
    system = system_of(tune, voices)
    movement = Movement(tune.context.whole // 4, bars, metadata=metadata_of(tune.fields), credits=_credits(tune))
    above = 0
    for staves in system.parts:
        movement.parts.append(part_of(tune, staves, above, bars))
        above += len(staves)
    movement.groups = [PartGroup(*group) for group in sorted(system.groups, key=lambda group: (group[0], -group[1]))]
    _coarsen(movement)
    tune.context.check("resolution", movement.resolution)
    return movement


def _credits(tune: TuneDraft) -> list[Credit]:
    """Neighbouring lines of text make one block."""
    blocks = groupby(tune.texts, key=lambda line: (line.below, line.alignment))
    credits = (Credit("\n".join(line.text for line in lines).strip(), *place) for place, lines in blocks)
    return [credit for credit in credits if credit.text]


def _coarsen(movement: Movement) -> None:
    """Changes to the fewest ticks that keep every time whole."""
    events = [event for part in movement.parts for event in part_events(part)]
    directions = [direction for part in movement.parts for direction in part.directions]
    lines = [direction for direction in directions if isinstance(direction, Line)]
    times = {event.length for event in events}
    times.update(event.onset for event in events)
    times.update(direction.onset for direction in directions)
    times.update(line.end for line in lines)
    for bar in movement.bars:
        times.add(bar.length)
        times.update(tempo.offset for tempo in bar.tempos)
    times.update(meter.ticks(movement.resolution) for meter in {bar.meter for bar in movement.bars} if meter)
    step = gcd(movement.resolution, *times)
    movement.resolution //= step
    for event in events:
        event.onset //= step
        event.length //= step
    for direction in directions:
        direction.onset //= step
    for line in lines:
        line.end //= step
    for bar in movement.bars:
        bar.start //= step
        bar.length //= step
        if bar.tempos:
            bar.tempos = tuple(replace(tempo, offset=tempo.offset // step) for tempo in bar.tempos)
