"""Decides which slurs are smooths. Those that cross each other or change voice need tweaks."""

from collections.abc import Sequence

from cnconvert.model import Event, Voice


def written_order(voice: Voice) -> list[Event]:
    """Grace notes that follow a sound are written before it."""
    sounds: list[Event] = []
    for event in voice.events:
        if event.graces or event.after_graces:
            sounds += event.graces + event.after_graces
        sounds.append(event)
    return sounds


def named_slurs(voices: list[list[Event]]) -> dict[int, int]:
    """For each slur that parentheses cannot show, the number that its tweaks call it.

    `voices` are a part's, in `written_order`.
    """
    slurred = [[event for event in sounds if event.slurs_opened or event.slurs_closed] for sounds in voices]
    smooths: set[int] = set()
    for events in slurred:
        closing = {slur: index for index, event in enumerate(events) for slur in event.slurs_closed}
        waiting: list[int] = []
        for index, event in enumerate(events):
            while waiting and closing[waiting[-1]] == index:
                smooths.add(waiting.pop())
            if waiting and event.slurs_closed:
                waiting = [slur for slur in waiting if closing[slur] != index]
            for slur in _last_to_close_first(event.slurs_opened, closing):
                if closing.get(slur, -1) > index:
                    waiting.append(slur)
    if len(smooths) == sum([len(event.slurs_opened) for events in slurred for event in events]):
        return {}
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


def _last_to_close_first(slurs: tuple[int, ...], closing: dict[int, int]) -> Sequence[int]:
    return sorted(slurs, key=lambda slur: closing.get(slur, -1), reverse=True) if len(slurs) > 1 else slurs
