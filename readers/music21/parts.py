"""One part, from the music21 streams of its staves."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import count, pairwise
from operator import attrgetter
from typing import Any

from cnconvert.analysis.ties import drop_loose_ties
from cnconvert.diagnostics import Log, Place
from cnconvert.limits import Limits
from cnconvert.model import Bar, Event, Instrument, Line, Mark, Note, Part, StaffKey, Voice
from cnconvert.model.events import is_plain_rest
from cnconvert.model.pitch import step_of
from cnconvert.model.walk import bar_index
from cnconvert.readers.music21.directions import directions_of, read_spanner
from cnconvert.readers.music21.events import add_mark, event_of
from cnconvert.readers.music21.grid import key_of, things
from cnconvert.readers.music21.timeline import Staff
from cnconvert.transforms.assign_voices import stack, take_overlaps
from cnconvert.transforms.split_at_bars import split_at_bars


class PartBuilder:
    def __init__(self, staves: list[Staff], bars: list[Bar], limits: Limits, log: Log) -> None:
        self.staves, self.bars, self.limits, self.log = staves, bars, limits, log
        self.part = _named_part(staves)
        self.events: dict[int, tuple[Event, int]] = {}  # with their staff, by the `id` of music21's object
        self.tick = 0  # for reports

    def _at(self, tick: int) -> Place:
        return Place(bar=self.bars[bar_index(self.bars, tick)].number, part=self.part.name)

    def skip(self, what: str) -> None:
        self.log.tally("music21-skipped", f"{what} are not read", self._at(self.tick))

    def build(self, spanners: list[Any]) -> Part:
        part, end = self.part, self.bars[-1].end
        for index, staff in enumerate(self.staves):
            self._read_staff(staff, index)
            self._read_keys(staff, index)
        slurs = count(1)
        for spanner in spanners:
            self._read_spanner(spanner, next(slurs))
        for voice in part.voices:
            _close_ties(voice, slurs)
        for event in drop_loose_ties(part):
            add_mark(event, Mark.LET_RING)
            self.log.note("music21-unclosed", "a tie that leads to no note is read as let ring", self._at(event.onset))
        for voice in part.voices:
            voice.events = split_at_bars(voice.events, self.bars)
        for direction in part.directions:
            direction.onset = min(direction.onset, end)
            if isinstance(direction, Line):
                direction.end = min(direction.end, end)
        part.directions.sort(key=attrgetter("onset"))
        return part

    def _read_staff(self, staff: Staff, index: int) -> None:
        by_voice: defaultdict[int, list[Event]] = defaultdict(list)
        for item in staff.items:
            self.tick, kinds = item.onset, item.thing.classSet
            self.part.directions += directions_of(item, index)
            if "SpannerAnchor" in kinds:
                self.events[id(item.thing)] = (Event(item.onset, 0), index)
            elif "GeneralNote" in kinds and "Harmony" not in kinds:
                event = event_of(item.thing, item.onset, item.length, self.skip)
                if event.length or event.notes:
                    by_voice[item.voice].append(event)
                    self.events[id(item.thing)] = (event, index)
        voices = [Voice(self._with_graces(by_voice[number]), index) for number in sorted(by_voice)]
        spare = [event for voice in voices for event in take_overlaps(voice)]
        voices += stack(spare, index, self.limits, self.log)
        self.part.voices += [voice for voice in voices if not all(map(is_plain_rest, voice.events))]

    def _with_graces(self, events: list[Event]) -> list[Event]:
        """A grace note goes to the event that starts with it, else to the one that ends there, else to a new rest."""
        hosts = [event for event in events if event.length]
        starting = {event.onset: event for event in reversed(hosts)}
        ending = {event.end: event for event in hosts}
        for grace in (event for event in events if not event.length):
            for note in grace.notes:
                note.tie_start = note.tie_stop = False
            tick = grace.onset
            if tick not in starting and tick not in ending:
                bar = self.bars[bar_index(self.bars, tick)]
                start = tick if tick < bar.end else bar.start
                hosts.append(Event(start, bar.end - start))
                (starting if tick < bar.end else ending)[tick] = hosts[-1]
            if tick in starting:
                starting[tick].graces += (grace,)
            else:
                grace.onset = ending[tick].onset
                ending[tick].after_graces += (grace,)
        return hosts

    def _read_keys(self, staff: Staff, index: int) -> None:
        """A StaffKey wherever this staff's signature is not the bar's."""
        own = {item.onset: key_of(item.thing) for item in things([staff], "Key")}
        own |= {item.onset: key_of(item.thing) for item in things([staff], "KeySignature") if not _is_key(item.thing)}
        starts = {bar.start: bar.key for bar in self.bars}
        key = printed = shared = None
        for tick in sorted(own.keys() | starts.keys()) if own else ():
            key, shared = own.get(tick, key), starts.get(tick, shared)
            wanted = key if key and key.fifths != (shared.fifths if shared else 0) else None
            if wanted != printed:
                printed = wanted
                self.part.directions.append(StaffKey(tick, index, wanted))

    def _read_spanner(self, spanner: Any, number: int) -> None:
        spanned = [self.events[id(thing)] for thing in spanner.getSpannedElements() if id(thing) in self.events]
        if "Slur" in spanner.classSet:
            spanned = [(event, staff) for event, staff in spanned if event.notes]
        if spanned:
            events = sorted((event for event, _ in spanned), key=attrgetter("onset"))
            self.tick = events[0].onset
            if line := read_spanner(spanner, events, spanned[0][1], number, self.skip):
                self.part.directions.append(line)


def _is_key(signature: Any) -> bool:
    return "Key" in signature.classSet


def _named_part(staves: list[Staff]) -> Part:
    stream = staves[0].stream
    part = Part(getattr(stream, "partName", None) or "", staves=len(staves))
    part.abbreviation = getattr(stream, "partAbbreviation", None) or ""
    for item in things(staves, "Instrument")[:1]:
        name, program = item.thing.instrumentName or "", item.thing.midiProgram
        part.instrument = Instrument("" if name == part.name else name, program if program in range(128) else None)
    return part


def _close_ties(voice: Voice, slurs: Iterator[int]) -> None:
    """People who build streams often mark only a tie's start. A tie between two pitches is a slur."""
    for event, following in pairwise(voice.events):
        tied = {note.pitch for note in event.notes if note.tie_start}
        if not tied or event.end != following.onset:
            continue
        for note in following.notes:
            note.tie_stop = note.tie_stop or note.pitch in tied
        if len(event.notes) == len(following.notes) == 1:
            first, second = event.notes[0], following.notes[0]
            if second.tie_stop and first.pitch != second.pitch:
                if _same_letter(first, second):
                    second.pitch, second.spelling = first.pitch, first.spelling  # an accidental carries through a tie
                else:
                    first.tie_start = second.tie_stop = False
                    event.slurs_opened += (slur := next(slurs),)
                    following.slurs_closed += (slur,)


def _same_letter(first: Note, second: Note) -> bool:
    if first.spelling is None or second.spelling is None:
        return False
    return step_of(first.spelling) == step_of(second.spelling) and abs(first.pitch - second.pitch) <= 2
