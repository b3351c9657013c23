"""One walk through a voice finds the few events that need settling, so that no step has to walk through them all."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from operator import attrgetter

from cnconvert.model import Event

_by_onset = attrgetter("onset")


@dataclass(slots=True)
class Survey:
    is_orderly: bool = True  # its events are in order, none overlap, and none is a grace note
    times: set[int] = field(default_factory=set)  # whatever divides these divides all its onsets and lengths
    tied: list[Event] = field(default_factory=list)
    sung: list[Event] = field(default_factory=list)
    ornate: list[Event] = field(default_factory=list)  # with grace notes, or a tremolo to the next
    overlong: list[Event] = field(default_factory=list)  # that cross a bar line


def survey(events: list[Event], bar_ends: list[int]) -> Survey:
    found = Survey()
    times, last_bar = found.times, len(bar_ends) - 1
    end = bar_end = 0
    for event in events:
        onset, length = event.onset, event.length
        if onset != end:
            times.add(onset)
            found.is_orderly &= onset > end
        times.add(length)
        end = onset + length
        if end > bar_end:
            bar_end = bar_ends[bisect_right(bar_ends, onset, 0, last_bar)]
            if end > bar_end:
                found.overlong.append(event)
        if event.graces or event.after_graces or event.tremolo_to_next:
            found.ornate.append(event)
        if event.lyrics:
            found.sung.append(event)
        for note in event.notes:
            if note.tie_start or note.tie_stop:
                found.tied.append(event)
                break
    if 0 in times and not all(event.length for event in events):
        found.is_orderly = False
    return found


def event_at(events: list[Event], tick: int) -> Event | None:
    """Returns the one that starts at the tick, of events that are in order."""
    index = bisect_left(events, tick, key=_by_onset)
    return events[index] if index < len(events) and events[index].onset == tick else None
