"""Sharing overlapping events out among voices."""

from collections.abc import Iterable
from operator import attrgetter

from cnconvert.diagnostics import Log
from cnconvert.limits import Limits
from cnconvert.model import Event, Voice
from cnconvert.model.events import is_plain_rest


def take_overlaps(voice: Voice) -> list[Event]:
    """Sorts a voice, and removes and returns what starts before the event before it ends. Plain rests give way."""
    kept: list[Event] = []
    taken = []
    for event in sorted(voice.events, key=attrgetter("onset")):
        if kept and event.onset < kept[-1].end:
            if is_plain_rest(event):
                continue
            if not is_plain_rest(kept[-1]):
                taken.append(event)
                continue
            kept.pop()
        kept.append(event)
    voice.events = kept
    return taken


def stack(events: Iterable[Event], staff: int, limits: Limits, log: Log) -> list[Voice]:
    """Each event in the first voice that is free for it."""
    voices: list[Voice] = []
    ends: list[int] = []
    free = now = 0
    for event in sorted(events, key=attrgetter("onset")):
        free, now = free if event.onset == now else 0, event.onset
        while free < len(ends) and ends[free] > now:
            free += 1
        if free == len(ends):
            limits.check("voices", free + 1, log)
            voices.append(Voice([], staff))
            ends.append(0)
        voices[free].events.append(event)
        ends[free] = event.end
    return voices
