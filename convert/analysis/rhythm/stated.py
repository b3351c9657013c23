"""The tuplets of a voice's bar: those that its source states, where they fit, and inferred ones elsewhere."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from operator import attrgetter

from cnconvert.analysis.rhythm.pickups import lead_in
from cnconvert.analysis.rhythm.tuplets import Bracket, StatedTuplet
from cnconvert.analysis.rhythm.values import Fill, FilledLength, brackets_for
from cnconvert.model import Bar, Event, Meter, Movement, Tuplet, Voice
from cnconvert.model.walk import events_by_bar


def stated_tuplets(events: Sequence[Event], bar_start: int, resolution: int) -> tuple[StatedTuplet, ...]:
    """What the events of one bar state, in the form that `notate` takes."""
    stated = []
    for event in events:
        for tuplet in event.tuplets:
            if in_ticks := _in_ticks(tuplet, event.onset - bar_start, resolution):
                stated.append(in_ticks)
    return tuple(stated)


def bar_tuplets(
    events: Sequence[Event], movement: Movement, index: int, stated: tuple[StatedTuplet, ...] | None = None
) -> tuple[Bracket, ...]:
    """The tuplets to print over one voice's events in the bar of this index, timed from the start of that bar.

    `stated` takes the place of what the events state.
    """
    bar, resolution = movement.bars[index], movement.resolution
    if stated is None:
        stated = stated_tuplets(events, bar.start, resolution)
    return brackets_for(_spans(events, bar), bar.meter, resolution, lead_in(movement.bars, index, resolution), stated)


def unusual_tuplets(voice: Voice, movement: Movement) -> Iterator[tuple[Event, tuple[Tuplet, ...]]]:
    """Each event that states tuplets which fit and which inference would not give, with those tuplets.

    They are all that a format has to hold for the voice to be printed as it was. Nested tuplets count together.
    """
    return _chosen_tuplets(voice, movement, only_unusual=True)


def fitting_tuplets(voice: Voice, movement: Movement) -> Iterator[tuple[Event, tuple[Tuplet, ...]]]:
    """Each event that states tuplets which can be printed over its notes, with those tuplets."""
    return _chosen_tuplets(voice, movement, only_unusual=False)


def _chosen_tuplets(voice: Voice, movement: Movement, only_unusual: bool) -> Iterator[tuple[Event, tuple[Tuplet, ...]]]:
    if not any(map(attrgetter("tuplets"), voice.events)):
        return
    resolution = movement.resolution
    for index, events in events_by_bar(voice, movement.bars).items():
        bar = movement.bars[index]
        stated = stated_tuplets(events, bar.start, resolution)
        if not stated:
            continue
        lead = lead_in(movement.bars, index, resolution)
        chosen = _chosen(_spans(events, bar), bar.meter, resolution, lead, stated, only_unusual)
        if not chosen:
            continue
        for event in events:
            offset = event.onset - bar.start
            if tuplets := tuple(each for each in event.tuplets if _in_ticks(each, offset, resolution) in chosen):
                yield event, tuplets


@lru_cache(maxsize=4096)
def _chosen(
    spans: tuple[FilledLength, ...],
    meter: Meter | None,
    resolution: int,
    lead: int,
    stated: tuple[StatedTuplet, ...],
    only_unusual: bool,
) -> frozenset[StatedTuplet]:
    inferred = set(brackets_for(spans, meter, resolution, lead) if only_unusual else ())
    differing = [bracket for bracket in brackets_for(spans, meter, resolution, lead, stated) if bracket not in inferred]
    return frozenset(_flattened(differing, 0)).intersection(stated)


def _flattened(brackets: Sequence[Bracket], origin: int) -> Iterator[StatedTuplet]:
    for bracket in brackets:
        yield StatedTuplet(origin + bracket.start, origin + bracket.end, bracket.actual, bracket.normal)
        yield from _flattened(bracket.inner, origin + bracket.start)


def _in_ticks(tuplet: Tuplet, offset: int, resolution: int) -> StatedTuplet | None:
    length, left = divmod(tuplet.length.numerator * resolution, tuplet.length.denominator)
    return None if left else StatedTuplet(offset, offset + length, tuplet.actual, tuplet.normal)


def _spans(events: Sequence[Event], bar: Bar) -> tuple[FilledLength, ...]:
    """The notes of a bar, and the silences between them."""
    spans: list[FilledLength] = []
    tick = bar.start
    for event in events:
        if event.notes:
            if event.onset > tick:
                spans.append((event.onset - tick, Fill.REST))
            spans.append((event.length, Fill.NOTE))
            tick = event.onset + event.length
    if tick < bar.end:
        spans.append((bar.end - tick, Fill.REST))
    return tuple(spans)
