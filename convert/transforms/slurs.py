"""Slurs in music that has been cut."""

from collections.abc import Iterator

from cnconvert.model import Event, Voice
from cnconvert.model.walk import with_graces


def mend_slurs(voices: list[Voice], numbers: Iterator[int]) -> None:
    """Gives a stretch's slurs numbers of their own. One that a seam cuts ends at the seam."""
    starts: dict[int, tuple[Event, Event]] = {}
    stops: dict[int, tuple[Event, Event]] = {}
    for voice in voices:
        events = list(with_graces(voice))
        sounding = [event for event in events if event.notes] or events
        for event in events:
            if event.slurs_opened or event.slurs_closed:
                starts.update(dict.fromkeys(event.slurs_opened, (event, sounding[-1])))
                stops.update(dict.fromkeys(event.slurs_closed, (event, sounding[0])))
                event.slurs_opened = event.slurs_closed = ()
    for slur in starts | stops:
        first = starts[slur][0] if slur in starts else stops[slur][1]
        last = stops[slur][0] if slur in stops else starts[slur][1]
        if (slur in starts and slur in stops) or first.onset < last.onset:
            number = next(numbers)
            first.slurs_opened += (number,)
            last.slurs_closed += (number,)
