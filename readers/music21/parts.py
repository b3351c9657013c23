"""One part, from the music21 streams of its staves."""

from collections import defaultdict
from itertools import pairwise
from operator import attrgetter
from typing import Any

from cnconvert.model import Event, Instrument, Note, Part, Voice, Words
from cnconvert.model.pitch import step_of
from cnconvert.readers.builder import MovementBuilder
from cnconvert.readers.music21.directions import directions_of, read_spanner
from cnconvert.readers.music21.events import event_of
from cnconvert.readers.music21.grid import bar_of, key_of, things
from cnconvert.readers.music21.timeline import Item, Staff


class PartReader:
    def __init__(self, movement: MovementBuilder, staves: list[Staff]) -> None:
        self.movement, self.staves = movement, staves
        self.builder = movement.add_part(_named_part(staves))
        self.builder.keys_are_sounding = True
        self.events: dict[int, tuple[Event, int]] = {}  # with their staff, by the `id` of music21's object
        self.tick = 0  # for reports

    def skip(self, what: str) -> None:
        self.movement.reporter.skip(what, self.builder.place(self.tick))

    def read(self, spanners: list[Any]) -> None:
        for index, staff in enumerate(self.staves):
            self._read_staff(staff, index)
            self._read_keys(staff, index)
        for spanner in spanners:
            self._read_spanner(spanner)

    def _read_staff(self, staff: Staff, index: int) -> None:
        by_voice: defaultdict[int, list[Event]] = defaultdict(list)
        tuplets: dict[tuple[int, int], Event] = {}  # the first event of each open one, by voice and depth
        for item in staff.items:
            self.tick, kinds = item.onset, item.thing.classSet
            for direction in directions_of(item, index):
                if isinstance(direction, Words):
                    self.movement.add_words(self.builder, direction, bar_of(item, self.movement.bars))
                else:
                    self.builder.add_direction(direction)
            if "SpannerAnchor" in kinds:
                self.events[id(item.thing)] = (Event(item.onset, 0), index)
            elif "GeneralNote" in kinds and "Harmony" not in kinds:
                event = event_of(item.thing, item.onset, item.length, self.skip)
                if event.length or event.notes:
                    by_voice[item.voice].append(event)
                    self.events[id(item.thing)] = (event, index)
                    self._read_tuplets(item, event, tuplets)
        for number in sorted(by_voice):
            _carry_accidentals(by_voice[number])
            self.builder.add_voice(Voice(by_voice[number], index))

    def _read_tuplets(self, item: Item, event: Event, opened: dict[tuple[int, int], Event]) -> None:
        for depth, tuplet in reversed(list(enumerate(item.thing.duration.tuplets))):
            if tuplet.type in ("start", "startStop"):
                opened[item.voice, depth] = event
            if tuplet.type in ("stop", "startStop") and (first := opened.pop((item.voice, depth), None)):
                self.builder.add_tuplet(first, tuplet.numberNotesActual, tuplet.numberNotesNormal, event.end)

    def _read_keys(self, staff: Staff, index: int) -> None:
        """A KeySignature and a Key may stand together: the first is what is printed, the second names the mode."""
        signatures = things([staff], "KeySignature")
        keys = {item.onset: key_of(item.thing) for item in signatures if _is_key(item.thing)}
        for item in signatures:
            printed = key_of(item.thing)
            if not _is_key(item.thing) and keys.setdefault(item.onset, printed).fifths != printed.fifths:
                keys[item.onset] = printed
        for tick, key in keys.items():
            self.builder.add_key(tick, key, index)

    def _read_spanner(self, spanner: Any) -> None:
        spanned = [self.events[id(thing)] for thing in spanner.getSpannedElements() if id(thing) in self.events]
        is_slur = "Slur" in spanner.classSet
        events = sorted((event for event, _ in spanned if event.notes or not is_slur), key=attrgetter("onset"))
        if not events:
            return
        self.tick = events[0].onset
        if is_slur:
            self.builder.add_slur(events[0], events[-1])
        elif "MultiMeasureRest" in spanner.classSet:
            self.builder.long_rests[self.tick] = spanner.numRests
        elif line := read_spanner(spanner, events, spanned[0][1], self.skip):
            self.builder.add_direction(line)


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


def _carry_accidentals(events: list[Event]) -> None:
    """music21 leaves the accidental off the second note of a tie, where its source does."""
    for event, following in pairwise(events):
        if len(event.notes) == len(following.notes) == 1 and event.end == following.onset:
            first, second = event.notes[0], following.notes[0]
            if first.tie_start and second.tie_stop and _same_letter(first, second):
                second.pitch, second.spelling = first.pitch, first.spelling


def _same_letter(first: Note, second: Note) -> bool:
    if first.spelling is None or second.spelling is None:
        return False
    return step_of(first.spelling) == step_of(second.spelling) and abs(first.pitch - second.pitch) <= 2
