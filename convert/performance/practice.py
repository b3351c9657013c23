"""A performance to practise with: slower or faster, and counted in."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate

from cnconvert.analysis.rhythm.pickups import lead_in
from cnconvert.analysis.tempo_map import TempoMap
from cnconvert.model import Meter, Movement
from cnconvert.options import Options
from cnconvert.performance.notes import PlayedNote
from cnconvert.performance.perform import Performance, PlayedPart
from cnconvert.performance.replay import delay

_HIGH_WOOD_BLOCK, _LOW_WOOD_BLOCK = 76, 77
_CLICK = 0.125  # quarters
_FEWEST_CLICKS = 3


def for_practice(performance: Performance, options: Options) -> Performance:
    """Uses `performance` up."""
    if options.count_in and performance.passages and performance.passages[0].played.bars:
        performance = _counted_in(performance)
    if options.speed != 1:
        performance.tempos = TempoMap([(time, speed * options.speed) for time, speed in performance.tempos.changes])
    return performance


def _counted_in(performance: Performance) -> Performance:
    first = performance.passages[0]
    length, clicks = _count(first.played)
    # A recording may open with a silence of its own, whose place the count takes as far as it can.
    shift = max(0.0, length - first.start)
    start = first.start + shift
    speed = performance.tempos.speed(first.start)
    tempos = [
        (0.0, speed),
        *((time + shift, later) for time, later in performance.tempos.changes if time > first.start),
    ]
    for part in performance.parts:
        delay(part, shift)
    counter = PlayedPart("Count-in", 0, None, counts_in=True)
    for time, is_downbeat in clicks:
        key, velocity = (_HIGH_WOOD_BLOCK, 127) if is_downbeat else (_LOW_WOOD_BLOCK, 104)
        onset = start - length + time
        counter.notes.append(PlayedNote(onset, onset + _CLICK, key, velocity, 0.0, (), True, 0, first.index, 0, 0))
    return replace(
        performance,
        passages=[replace(passage, start=passage.start + shift) for passage in performance.passages],
        parts=[*performance.parts, counter],
        tempos=TempoMap(tempos),
        end=performance.end + shift,
        exclusives=[(time and time + shift, port, data) for time, port, data in performance.exclusives],
    )


def _count(movement: Movement) -> tuple[float, list[tuple[float, bool]]]:
    """The count's quarters, and the time of each click with whether it starts a bar. It runs on up to a pickup."""
    meter = movement.bars[0].meter or Meter(4, 4)
    lead = lead_in(movement.bars, 0, movement.resolution) / movement.resolution
    length = lead + float(meter.quarters)
    while len(clicks := list(_beats(meter, length))) < _FEWEST_CLICKS:
        length += float(meter.quarters)
    return length, clicks


def _beats(meter: Meter, length: float) -> Iterator[tuple[float, bool]]:
    groups = meter.beat_groups() if len(meter.beat_groups()) > 1 else (1,) * meter.beats
    bar = 0.0
    while bar < length:
        for units in accumulate(groups[:-1], initial=0):
            if (time := bar + 4 * units / meter.unit) < length:
                yield time, not units
        bar += float(meter.quarters)
