"""Ties: pairing their ends, and the sounds that tied notes make together."""

from collections.abc import Iterator
from dataclasses import dataclass

from cnconvert.model import Event, Note, Part

TieLinks = dict[int, tuple[Event, Note]]  # for the `id` of each note that starts a tie, the note that continues it


@dataclass(slots=True)
class HeldNote:
    """A note from its attack to its release."""

    onset: int
    length: int
    note: Note  # the first of those tied together
    event: Event  # that holds `note`
    voice: int  # the index of that event's voice
    last: Event  # that holds the last of the tied notes


def tie_links(part: Part) -> TieLinks:
    """Pairs the ends of the part's ties. A note's own voice has first claim to continue it."""
    links: TieLinks = {}
    loose_starts: list[tuple[Event, Note]] = []
    loose_stops: dict[tuple[int, int], list[tuple[Event, Note]]] = {}
    for voice in part.voices:
        waiting: list[tuple[Event, Note]] = []
        for event in voice.events:
            earlier, waiting = waiting, []
            for note in event.notes:
                if note.tie_stop:
                    for index, (before, start) in enumerate(earlier):
                        if start.pitch == note.pitch and before.end == event.onset:
                            links[id(start)] = (event, note)
                            del earlier[index]
                            break
                    else:
                        loose_stops.setdefault((event.onset, note.pitch), []).append((event, note))
                if note.tie_start:
                    waiting.append((event, note))
            if earlier:
                loose_starts += earlier
        loose_starts += waiting
    for event, note in loose_starts:
        if stops := loose_stops.get((event.end, note.pitch)):
            links[id(note)] = stops.pop(0)
    return links


def tie_chain(event: Event, note: Note, links: TieLinks) -> list[tuple[Event, Note]]:
    """`note` and the notes that hold it on, in order, each with its event."""
    chain = [(event, note)]
    while note.tie_start and (link := links.get(id(note))):
        chain.append(link)
        note = link[1]
    return chain


def sounds(part: Part) -> Iterator[HeldNote]:
    """The part's notes with ties merged, a voice at a time. Grace notes are left out."""
    links = tie_links(part)
    for index, voice in enumerate(part.voices):
        for event in voice.events:
            for note in event.notes:
                if not note.tie_stop:
                    last = tie_chain(event, note, links)[-1][0] if note.tie_start else event
                    yield HeldNote(event.onset, last.end - event.onset, note, event, index, last)


def drop_loose_ties(part: Part) -> list[Event]:
    """Removes each tie end that has no partner, and returns the events that lost a tie's start."""
    links = tie_links(part)
    continued = {id(note) for _, note in links.values()}
    loose = []
    for voice in part.voices:
        for event in voice.events:
            for note in event.notes:
                if note.tie_stop and id(note) not in continued:
                    note.tie_stop = False
                if note.tie_start and id(note) not in links:
                    note.tie_start = False
                    loose.append(event)
    return loose
