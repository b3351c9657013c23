"""A bend's course as <bend> elements, one for each leg."""

from itertools import pairwise
from typing import NamedTuple

from cnconvert.analysis.ties import tie_chain, tie_links
from cnconvert.model import Event, Note, Part
from cnconvert.writers.xml_text import decimal


class _Leg(NamedTuple):
    start: float  # ticks
    end: float
    change: float  # semitones
    kind: str  # an element: a pre-bend or a release


class Bends:
    """Each leg is written on the printed note in which it starts, which may be one that is tied on."""

    def __init__(self, part: Part, bent: list[tuple[Event, Note]], resolution: int) -> None:
        self.legs: dict[int, list[_Leg]] = {}  # under the `id` of a note
        self._events = {id(note): event for event, note in bent}
        self.split = {id(note): event for event, note in bent if note.tie_start}  # those printed as several notes
        links = tie_links(part) if bent else {}
        for event, note in bent:
            chain = tie_chain(event, note, links)
            for leg in _legs(event, note, resolution):
                holder = next((held for own, held in chain if leg.start < own.end), chain[-1][1])
                self.legs.setdefault(id(holder), []).append(leg)

    def elements(self, note: Note, start: int, length: int, last: bool) -> str:
        """For the printed note at `start`. Takes the legs that it writes."""
        waiting = self.legs.get(id(note), [])
        if not last and id(note) in self._events:
            self.split[id(note)] = self._events[id(note)]
        found = ""
        while waiting and (last or waiting[0].start < start + length):
            leg = waiting.pop(0)
            times = ""
            if length and not leg.kind.startswith("<pre-bend/>"):
                first, final = (decimal(round(min(max(100 * (tick - start) / length, 0), 100), 2)) for tick in leg[:2])
                times = f' first-beat="{first}" last-beat="{final}"'
            found += f"<bend{times}><bend-alter>{decimal(leg.change)}</bend-alter>{leg.kind}</bend>"
        return found


def _legs(event: Event, note: Note, resolution: int) -> list[_Leg]:
    height = note.bend_path[0].semitones
    # A note that is tied on is not struck, so it is still where the one before left it.
    pre_bend = "<pre-bend/>" if height > 0 else "<pre-bend/><with-bar/>"  # only the bar can lower a string
    legs = [_Leg(event.onset, event.onset, height, pre_bend)] if height and not note.tie_stop else []
    for before, after in pairwise(note.bend_path):
        if change := after.semitones - before.semitones:
            start, end = (event.onset + point.time * resolution for point in (before, after))
            is_release = before.semitones > after.semitones >= 0  # a release stops at the note's own pitch
            legs.append(_Leg(start, end, change, "<release/>" if is_release else ""))
    return legs
