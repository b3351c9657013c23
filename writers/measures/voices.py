"""The numbers of a part's voices, bar by bar."""

from collections.abc import Collection, Sequence
from itertools import count, filterfalse, pairwise
from operator import attrgetter

from cnconvert.model import Bar, Event, Part
from cnconvert.model.events import is_plain_rest
from cnconvert.model.walk import events_by_bar

ON_A_STAFF = 4  # notation programs hold no more, and number the second staff's from 5


def number_voices(part: Part, bars: Sequence[Bar]) -> list[dict[int, dict[int, list[Event]]]]:
    """For each staff, its voices by number, each with its events in the bars where it does more than rest.

    Voices keep their order and one number each, unless a staff has so many that they must take turns.
    """
    staves: list[list[dict[int, list[Event]]]] = [[] for _ in range(part.staves)]
    for voice in part.voices:
        by_bar = events_by_bar(voice, bars).items()
        staves[voice.staff].append({index: events for index, events in by_bar if not all(map(is_plain_rest, events))})
    numbers = count(1)
    numbered = []
    for voices in staves:
        packed = _taking_turns(voices) if len(voices) > ON_A_STAFF else voices
        numbered.append({next(numbers): turns for turns in packed + [{}] * (ON_A_STAFF - len(packed))})
    return numbered


def sharing_voices(busy: Sequence[Collection[int]]) -> list[list[int]]:
    """Groups voices, by index, that are never busy in the same bar or moment. Up to four stay apart."""
    groups: list[tuple[set[int], list[int]]] = []
    for index, bars in enumerate(busy):
        group = next((group for group in groups if group[0].isdisjoint(bars)), None)
        if group is None or len(busy) <= ON_A_STAFF:
            groups.append(group := (set(), []))
        group[0].update(bars)
        group[1].append(index)
    return [members for _, members in groups]


def _taking_turns(voices: list[dict[int, list[Event]]]) -> list[dict[int, list[Event]]]:
    """The same bars in fewer voices. A voice keeps its place for as long as it goes on."""
    present: dict[int, dict[int, list[Event]]] = {}
    for voice, bars in enumerate(voices):
        for index, events in bars.items():
            present.setdefault(index, {})[voice] = events
    packed: list[dict[int, list[Event]]] = []
    places: dict[int, int] = {}
    for index in sorted(present):
        active = _joined(present[index])
        most = max(ON_A_STAFF, len(active))
        places = {voice: place for voice, place in places.items() if voice in active and place < most}
        free = sorted(set(range(most)).difference(places.values()), reverse=True)
        for voice, events in active.items():
            if voice not in places:
                places[voice] = free.pop()
            packed += [{} for _ in range(len(packed), places[voice] + 1)]
            packed[places[voice]][index] = events
    return packed


def _joined(active: dict[int, list[Event]]) -> dict[int, list[Event]]:
    """Of one bar's voices, each past the fourth moves into the silences of one of the first four, if it fits."""
    hosts = list(active)[:ON_A_STAFF]
    for voice in list(active)[ON_A_STAFF:]:
        for host in reversed(hosts):
            events = sorted(filterfalse(is_plain_rest, active[host] + active[voice]), key=attrgetter("onset"))
            if all(before.end <= after.onset for before, after in pairwise(events)):
                active[host] = events
                del active[voice]
                break
    return active
