"""Decides which slurs are smooths. Those that cross each other or change voice need tweaks."""

from collections.abc import Iterator

from cnconvert.model import Event, Part, Voice


def written_order(voice: Voice) -> Iterator[Event]:
    """Grace notes that follow a sound are written before it."""
    for event in voice.events:
        if event.graces or event.after_graces:
            yield from event.graces + event.after_graces
        yield event


def named_slurs(part: Part) -> dict[int, int]:
    """For each slur that parentheses cannot show, the number that its tweaks call it."""
    slurred = [
        [event for event in written_order(voice) if event.slurs_opened or event.slurs_closed] for voice in part.voices
    ]
    smooths: set[int] = set()
    for events in slurred:
        closing = {slur: index for index, event in enumerate(events) for slur in event.slurs_closed}
        waiting: list[int] = []
        for index, event in enumerate(events):
            while waiting and closing[waiting[-1]] == index:
                smooths.add(waiting.pop())
            if waiting and event.slurs_closed:
                waiting = [slur for slur in waiting if closing[slur] != index]
            later = (slur for slur in event.slurs_opened if closing.get(slur, -1) > index)
            waiting += sorted(later, key=closing.__getitem__, reverse=True)
    closes = {
        slur: (event.onset, voice, index)
        for voice, events in enumerate(slurred)
        for index, event in enumerate(events)
        for slur in event.slurs_closed
    }
    others = sorted(
        (event.onset, voice, index, closes[slur], slur)
        for voice, events in enumerate(slurred)
        for index, event in enumerate(events)
        for slur in event.slurs_opened
        if slur not in smooths
    )
    return {entry[-1]: number for number, entry in enumerate(others, 1)}
