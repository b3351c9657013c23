"""Walks one staff, keeping the time.

From version 3 on, each voice of a bar is an element of its own, and `<location>` steps over gaps. Version 2 has one
stream for the bar, in which `<tick>` sets the time and each element names its track.
"""

from bisect import bisect_left, bisect_right, insort
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from operator import attrgetter

from cnconvert.model import Event, Mark, Shorthand, ShorthandKind, StaffMeter, Voice
from cnconvert.readers.builder import add_mark
from cnconvert.readers.musescore import directions, harmony, tempos
from cnconvert.readers.musescore.chords import grace_kind, nominal_length, read_event
from cnconvert.readers.musescore.grid import DEEPEST_TUPLET, meter_of, signatures_of, stretch_of
from cnconvert.readers.musescore.keys import read_key
from cnconvert.readers.musescore.parts import is_stemless, read_staff_type
from cnconvert.readers.musescore.reading import VOICES_ON_A_STAFF, Reading, Spot, Staff
from cnconvert.readers.musescore.signs import add_sign
from cnconvert.readers.musescore.spanners import LINES, note_spanner
from cnconvert.readers.musescore.values import Element, is_hidden, number, whole, word

_Ratio = tuple[int, int]  # a length is multiplied by the first and divided by the second
_AT_A_TIME: dict[str, Callable[[Reading, Staff, Element, int], None]] = {
    **dict.fromkeys(directions.WORDS, directions.read_words),
    "BarLine": directions.read_barline,
    "Clef": directions.read_clef,
    "Dynamic": directions.read_dynamic,
    "InstrumentChange": directions.read_instrument_change,
    "RehearsalMark": directions.read_section,
    "Symbol": directions.read_symbol,
    "FiguredBass": harmony.read_figured_bass,
    "Harmony": harmony.read_chord_symbol,
    "KeySig": read_key,
    "Tempo": tempos.read_tempo,
}
_onset = attrgetter("onset")
_ROUNDING = 4  # of version 2's ticks, by which a time in a tuplet may be off


@dataclass(slots=True)
class _Tuplet:
    actual: int
    normal: int
    ratio: _Ratio  # with those of the tuplets around it multiplied in
    outer: "_Tuplet | None"
    first: Event | None = None
    end: int = 0


def read_staff(reading: Reading, staff: Staff, measures: list[Element]) -> None:
    reading.part_name = staff.part.name
    if len(measures) != len(reading.bars):
        reading.bar = min(len(measures), len(reading.bars) - 1)
        if len(measures) > len(reading.bars):
            reading.refuse("a staff has more bars than the top one", measures[len(reading.bars)])
        reading.damaged("a staff has fewer bars than the top one; it rests from here on")
    walker = _Walker(reading, staff)
    for index, signature in enumerate(signatures_of(reading, measures)):
        reading.bar = index
        walker.read_measure(measures[index], signature)
    walker.close()


class _Walker:
    def __init__(self, reading: Reading, staff: Staff) -> None:
        self.reading, self.staff = reading, staff
        self.voice = self.tick = 0
        self.stretch: _Ratio = (1, 1)
        self.open_tuplets: list[_Tuplet] = []
        self.named_tuplets: dict[str, _Tuplet] = {}  # in version 2
        self.tuplets: list[_Tuplet] = []  # all of the bar's, the outer first
        self.graces: list[Element] = []
        self.has_own_meter = False
        self.is_hidden = self.is_stemless = False  # in this bar
        self.fermatas: defaultdict[int, list[Element]] = defaultdict(list)  # by tick
        self.diagrams: list[tuple[int, Element]] = []
        self.boundaries: list[int] = []  # of the bar's events in order, for version 2
        self.repeats: dict[int, int] = {}  # by the first bar of a repeat sign: how many bars it stands for

    def read_measure(self, measure: Element, signature: Element | None) -> None:
        bar = self.reading.bars[self.reading.bar]
        if signature is not None:
            self._set_meter(signature, bar.start)
        self.is_hidden, self.is_stemless = is_hidden(measure), is_stemless(measure)
        first_symbol = len(self.staff.chord_symbols)
        self.voice, self.tick, self.boundaries = 0, bar.start, [bar.start, bar.end]
        voices = 0
        for child in measure:
            if child.tag == "voice":
                self.voice, self.tick, voices = voices, bar.start, voices + 1
                self.reading.check("voices", voices)
                for element in child:
                    self._read(element, measure)
                self._end_voice()
            else:
                self._read(child, measure)
        self._end_voice()
        if self.diagrams:
            harmony.read_diagrams(self.reading, self.staff, self.diagrams, first_symbol)
        self._end_measure()

    def _set_meter(self, signature: Element, tick: int) -> None:
        over, under = stretch_of(signature)
        own = meter_of(self.reading, signature)
        is_own = own != self.reading.bars[self.reading.bar].meter
        if is_own or self.has_own_meter:
            self.staff.say(StaffMeter(tick, self.staff.place, own if is_own else None))
        self.stretch, self.has_own_meter = (under, over), is_own

    def _read(self, element: Element, measure: Element) -> None:
        reading, tag = self.reading, element.tag
        if tag in ("Chord", "Rest"):
            self._read_event(element)
        elif tag in _AT_A_TIME:
            _AT_A_TIME[tag](reading, self.staff, element, self.tick)
        elif tag in ("Spanner", "endSpanner", *LINES):
            note_spanner(reading, element, self._spot())
        elif tag in ("location", "tick", "move"):
            self._move(element)
        elif tag in ("Tuplet", "endTuplet"):
            self._read_tuplet(element)
        elif tag in ("RepeatMeasure", "MeasureRepeat"):
            first = reading.bar - max(0, whole(measure, "measureRepeatCount") - 1)
            self.repeats[first] = max(1, whole(element, "subtype", 1)) if tag == "MeasureRepeat" else 1
            self.tick = reading.bars[reading.bar].end
        else:
            self._read_sign(element)

    def _read_sign(self, element: Element) -> None:
        if element.tag == "Fermata":
            self.fermatas[self.tick].append(element)
        elif element.tag == "FretDiagram":
            self.diagrams.append((self.tick, element))
        elif element.tag == "Breath":
            self._read_breath(element)
        elif element.tag in ("Marker", "Jump"):
            self.reading.signs.append((self.reading.bar, element))
        elif element.tag == "StaffTypeChange":
            read_staff_type(self.staff, element.find("StaffType"), self.tick)

    def _spot(self, grace: int | None = None) -> Spot:
        return Spot(self.staff.index, self.voice, self.reading.bar, self.tick, grace)

    def _move(self, element: Element) -> None:
        reading = self.reading
        start = reading.bars[reading.bar].start
        if element.tag == "location":
            tick = self.tick + (reading.ticks(element.findtext("fractions")) or 0)
        elif element.tag == "move":
            tick = start + (reading.ticks(element.text) or 0)
        else:
            tick = int(number(element.text, 0)) * reading.quarter // reading.division
        if reading.version < 3:
            index = bisect_left(self.boundaries, tick)
            nearest = min(self.boundaries[max(0, index - 1) : index + 1], key=lambda boundary: abs(boundary - tick))
            tick = nearest if abs(nearest - tick) * reading.division < _ROUNDING * reading.quarter else tick
        self.tick = max(0, tick)
        reading.check("bar_length", (self.tick - start) // reading.quarter)

    def _read_tuplet(self, element: Element) -> None:
        if element.tag == "endTuplet":
            del self.open_tuplets[-1:]
            return
        normal, actual = whole(element, "normalNotes"), whole(element, "actualNotes")
        if normal < 1 or actual < 1:
            self.reading.refuse("a tuplet's numbers are not positive", element)
        outer = self._tuplet_round(element)
        over, under = outer.ratio if outer else (1, 1)
        ratio = (over * normal, under * actual)
        self.tuplets.append(_Tuplet(actual, normal, ratio, outer))
        if self.reading.quarter % ratio[1] or len(self.open_tuplets) == DEEPEST_TUPLET:
            self.reading.refuse(f"tuplets are nested more than {DEEPEST_TUPLET} deep", element)
        if self.reading.version < 3:
            self.named_tuplets[element.get("id", "")] = self.tuplets[-1]
        else:
            self.open_tuplets.append(self.tuplets[-1])

    def _tuplet_round(self, element: Element) -> _Tuplet | None:
        if self.reading.version < 3:
            name = word(element, "Tuplet")
            if name and name not in self.named_tuplets:
                self.reading.damaged("a note belongs to a tuplet that is not there, and keeps its plain value", element)
            return self.named_tuplets.get(name) if name else None
        return self.open_tuplets[-1] if self.open_tuplets else None

    def _read_event(self, element: Element) -> None:
        reading, bar = self.reading, self.reading.bars[self.reading.bar]
        if reading.version < 3:
            self.voice = whole(element, "track") % VOICES_ON_A_STAFF
        if element.tag == "Chord" and grace_kind(element):
            self.graces.append(element)
            return
        nominal = nominal_length(reading, element)
        tuplet = self._tuplet_round(element)
        over, under = tuplet.ratio if tuplet else (1, 1)
        length = nominal * over * self.stretch[0] // (under * self.stretch[1]) if nominal else bar.end - self.tick
        reading.check("bar_length", length // reading.quarter)
        if length < 1:
            reading.damaged("a note or rest has no length, and is left out", element)
            return
        if self.tick + length > bar.end and element.tag == "Chord":
            reading.damaged("a bar holds more than its length; its last notes run on into the next", element)
        elif self.tick < bar.end:
            length = min(length, bar.end - self.tick)
        event = read_event(reading, self.staff, element, self._spot(), length)
        if self.graces:
            self._add_graces(event)
        while tuplet:
            tuplet.first, tuplet.end = tuplet.first or event, event.end
            tuplet = tuplet.outer
        for fermata in self.fermatas.pop(event.onset, ()):
            add_sign(reading, event, fermata)
        if event.notes and (self.is_stemless or self.staff.is_stemless):
            event.stemless = True
        if self.is_hidden:
            for note in (note for chord in (*event.graces, event, *event.after_graces) for note in chord.notes):
                note.hidden = True
        # A hidden rest is a gap, unless something hangs on it.
        if event.notes or not is_hidden(element) or event.marks or event.lyrics or event.graces:
            self.staff.voices.setdefault(self.voice, []).append(event)
        self.tick = event.end
        if reading.version < 3:
            insort(self.boundaries, event.end)

    def _add_graces(self, host: Event) -> None:
        """All stand before their chord in the file, and those that follow it do so in reverse."""
        before: list[Event] = []
        after: list[Event] = []
        for index, element in enumerate(self.graces):
            grace = read_event(self.reading, self.staff, element, self._spot(index), 0)
            if grace.notes:
                (after if grace_kind(element).endswith("after") else before).append(grace)
        host.graces, host.after_graces, self.graces = tuple(before), tuple(reversed(after)), []

    def _read_breath(self, element: Element) -> None:
        events = self.staff.voices.get(self.voice)
        if is_hidden(element) or not events:
            self.reading.skip_hidden(element)
        else:
            is_caesura = "caesura" in word(element, "symbol").lower() or word(element) in ("2", "3")
            add_mark(events[-1], Mark.CAESURA if is_caesura else Mark.BREATH)

    def _end_voice(self) -> None:
        if self.graces:
            self.reading.damaged("grace notes have no note to belong to, and are left out", self.graces[0])
        self.graces, self.open_tuplets = [], []

    def _end_measure(self) -> None:
        for tick, (fermata, *_) in self.fermatas.items():
            if event := self._event_under(tick):
                add_sign(self.reading, event, fermata)
            elif tick >= self.reading.bars[self.reading.bar].end:
                directions.add_barline_fermata(self.reading, fermata)
            else:
                self.reading.skip("fermatas over nothing", fermata)
        for tuplet in reversed(self.tuplets):
            if tuplet.first:
                self.staff.builder.add_tuplet(tuplet.first, tuplet.actual, tuplet.normal, tuplet.end)
        self.fermatas.clear()
        self.diagrams, self.tuplets = [], []

    def _event_under(self, tick: int) -> Event | None:
        """One that starts there in any voice, or else one that is still sounding."""
        self.reading.spend("expansion", len(self.staff.voices))
        latest = [
            events[index - 1]
            for events in self.staff.voices.values()
            if (index := bisect_right(events, tick, key=_onset)) and tick < events[index - 1].end
        ]
        return max(latest, key=_onset, default=None)

    def close(self) -> None:
        bars, staff = self.reading.bars, self.staff
        for _, events in sorted(staff.voices.items()):
            staff.builder.add_voice(Voice(events, staff.place))
        for first, size in sorted(self.repeats.items()):
            self.reading.bar = max(0, first)
            if first < size or first + size > len(bars):
                self.reading.damaged("a bar's repeat sign has nothing to repeat")
            else:
                start, end = bars[first].start, bars[first + size - 1].end
                staff.say(Shorthand(start, staff.place, end, ShorthandKind.BAR_REPEAT, size))
