"""What Tenuto can play but has no sign for: it is written out, or becomes playback controls."""

from collections.abc import Iterator
from dataclasses import replace
from operator import attrgetter

from cnconvert.diagnostics import Log
from cnconvert.limits import Limits
from cnconvert.losses import Feature, Inventory, place_of
from cnconvert.model import (
    Control,
    ControlKind,
    Direction,
    Instrument,
    InstrumentChange,
    Movement,
    Part,
    Pedal,
    PedalKind,
    Score,
)
from cnconvert.performance.controls import PEDALS
from cnconvert.performance.instruments import Channels, Instruments, setup_controls
from cnconvert.transforms.unfold import unfold
from cnconvert.writers.implied_ties import report_ties_at_leaps
from cnconvert.writers.measures.sections import bar_with_own_rule

_ON_SOME_PASSES = (Feature.NOTE_PASSES, Feature.TEMPO_PASSES, Feature.LYRIC_PASSES)


def playable(movement: Movement, limits: Limits, log: Log) -> Movement:
    if bar_with_own_rule(movement.bars, limits):
        log.tally("unfolded", "Tenuto's repeats and jumps cannot give this play order, so it is written out")
        movement = unfold(movement, limits, log)
    elif any(map(Inventory(Score([movement])).find, _ON_SOME_PASSES)):
        log.tally("unfolded", "Tenuto cannot limit notes, words or tempos to some passes, so repeats are written out")
        movement = unfold(movement, limits, log)
    report_ties_at_leaps(movement, "Tenuto", limits, log)
    return replace(movement, parts=[_with_controls(part, movement, log) for part in movement.parts])


def _with_controls(part: Part, movement: Movement, log: Log) -> Part:
    directions: list[Direction] = list(_instrument_controls(part))
    for found in part.directions:
        if isinstance(found, Pedal) and found.kind is not PedalKind.SUSTAIN:
            message = "sostenuto and soft pedals are only played in Tenuto, not printed"
            log.tally("lost-pedal-kind", message, place_of(movement, found.onset, part))
            for tick, value in ((found.onset, 127), (found.end, 0)):
                directions.append(Control(tick, 0, tick, ControlKind.CONTROLLER, PEDALS[found.kind], value))
                log.note("pedal-control", "such a pedal is written as a controller", place_of(movement, tick, part))
        elif isinstance(found, InstrumentChange):
            message = "changes of instrument are kept only as changes of sound in Tenuto"
            log.tally("lost-doubling", message, place_of(movement, found.onset, part))
        else:
            directions.append(found)
    return replace(part, directions=sorted(directions, key=attrgetter("onset")))


def _instrument_controls(part: Part) -> Iterator[Control]:
    instruments = Instruments(part)
    before = Instrument()
    for tick, instrument, program in zip(instruments.onsets, instruments.played, instruments.programs, strict=True):
        for control in setup_controls(instrument, before, 0):
            if control.channels is Channels.PITCHED:
                yield Control(tick, 0, tick, control.kind, control.number, control.value)
        if tick or instrument is not part.instrument:
            yield Control(tick, 0, tick, ControlKind.PROGRAM, value=program)
        before = instrument
