"""Finds which start of a slur or line goes with which stop.

MusicXML and others pair them by number, in the order of the file. That is not the order in time, so a stop may come
first; and exporters give one number to several voices at once, or lose an end.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

T = TypeVar("T")

_MOST_OPEN = 16  # of one number; keeps the search linear
_FURTHEST_GUESS = 8  # bars between ends that share neither voice nor number


@dataclass(slots=True, eq=False, repr=False)
class End(Generic[T]):
    """The start or stop of a slur or line."""

    starts: bool
    time: tuple[int, int]  # the tick, then the order among what shares it
    bar: int  # its index
    voice_or_staff: object  # ends that share it are the likeliest partners
    number: str
    owner: T  # the event that it is on, or a line of no length


def pair_ends(ends: Iterable[End[T]]) -> tuple[list[tuple[End[T], End[T]]], list[End[T]]]:
    """Returns the pairs, and the ends that have no partner."""
    pairs: list[tuple[End[T], End[T]]] = []
    loose: list[End[T]] = []
    opened: defaultdict[str, list[End[T]]] = defaultdict(list)
    early: defaultdict[str, list[End[T]]] = defaultdict(list)
    for end in ends:
        starts, stops = opened[end.number], early[end.number]
        if end.starts:
            stop = _take_early_stop(stops, end, loose) if stops else None
            if stop:
                pairs.append((end, stop))
            else:
                starts.append(end)
        elif len(starts) == 1 and starts[0].voice_or_staff == end.voice_or_staff and starts[0].time < end.time:
            pairs.append((starts.pop(), end))
        elif start := _take_start(starts, end, loose):
            pairs.append((start, end))
        else:
            stops.append(end)
        if len(starts) > _MOST_OPEN or len(stops) > _MOST_OPEN:
            loose.append((starts if end.starts else stops).pop(0))
    loose += [end for waiting in (*opened.values(), *early.values()) for end in waiting]
    return pairs, _pair_leftovers(loose, pairs)


def _take_early_stop(stops: list[End[T]], start: End[T], loose: list[End[T]]) -> End[T] | None:
    """A stop written before its start, in an earlier voice of the same bar."""
    loose += [stop for stop in stops if stop.bar != start.bar]
    stops[:] = [stop for stop in stops if stop.bar == start.bar]
    later = [index for index, stop in enumerate(stops) if stop.time > start.time]
    return stops.pop(min(later, key=lambda index: stops[index].time)) if later else None


def _take_start(starts: list[End[T]], stop: End[T], loose: list[End[T]]) -> End[T] | None:
    earlier = [start for start in starts if start.time < stop.time]
    own = [start for start in earlier if start.voice_or_staff == stop.voice_or_staff]
    if not own and any(start.voice_or_staff == stop.voice_or_staff and start.time == stop.time for start in starts):
        own = [start for start in starts if start.voice_or_staff == stop.voice_or_staff and start.time == stop.time]
    if not own and not earlier:
        return None
    chosen = max(own or earlier, key=lambda start: start.time)
    # An older start in the same voice has lost its stop, and must not take that of a later one.
    stale = [start for start in own if start.time < chosen.time]
    loose += stale
    gone = {id(start) for start in (chosen, *stale)}
    starts[:] = [start for start in starts if id(start) not in gone]
    return chosen


def _pair_leftovers(loose: list[End[T]], pairs: list[tuple[End[T], End[T]]]) -> list[End[T]]:
    """Gives each start, the last first, the nearest free stop that follows it."""
    stops = sorted((end for end in loose if not end.starts), key=lambda end: end.time)
    unclosed = []
    for start in sorted((end for end in loose if end.starts), key=lambda end: end.time, reverse=True):
        first = bisect_left(stops, start.time, key=lambda end: end.time)
        near = [
            ((stop.voice_or_staff != start.voice_or_staff) + (stop.number != start.number), index)
            for index, stop in enumerate(stops[first : first + _MOST_OPEN], first)
            if stop.bar - start.bar <= _FURTHEST_GUESS
        ]
        if near:
            pairs.append((start, stops.pop(min(near)[1])))
        else:
            unclosed.append(start)
    return unclosed[::-1] + stops
