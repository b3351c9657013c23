"""The bars of a movement, with the layers in them."""

import re
from collections import Counter
from itertools import zip_longest

from cnconvert.model import Bar, Shorthand, ShorthandKind, StaffMeter, Tempo
from cnconvert.notations.mei import BARLINES
from cnconvert.readers.mei.audit import CONTROLS
from cnconvert.readers.mei.definitions import define, read_sign
from cnconvert.readers.mei.events import LayerReader
from cnconvert.readers.mei.fitting import fit, guess_lengths
from cnconvert.readers.mei.flow import Flow, Measure, repeated_bars
from cnconvert.readers.mei.reading import Control, Reading, Staff
from cnconvert.readers.mei.rhythm import BAR_REPEATS, BAR_RESTS, Item, Layers, Timer, copied
from cnconvert.readers.mei.values import Element, whole

_OTHER_BARLINES = (None, "single", "rptstart", "rptend", "rptboth")


def read_bars(reading: Reading, flows: list[Flow]) -> None:
    reader = _BarReader(reading)
    rows = list(zip_longest(*(flow.measures for flow in flows)))
    for row in rows:
        reader.read({source: measure for source, measure in enumerate(row) if measure}, row is rows[-1])
    reader.close()


class _BarReader:
    def __init__(self, reading: Reading) -> None:
        self._reading, self._document = reading, reading.document
        self._timer = Timer(reading)
        self._history: dict[Staff, dict[int, Layers]] = {}
        self._owed: dict[Staff, tuple[int, int]] = {}  # how far back a repeat sign reaches, and the bar it ends before
        self._readers: dict[tuple[Staff, str], LayerReader] = {}
        self._repeat_opens = False

    def read(self, measures: dict[int, Measure], is_final: bool) -> None:
        reading = self._reading
        start, first = reading.movement.end, next(iter(measures.values()))
        staves: dict[Staff, Layers] = {}
        for source, measure in measures.items():
            self._read_measure(measure, source, start, staves)
        self._document.spend("expansion", len(reading.staves) // 8, first.element)
        meters = Counter(staff.meter for staff in staves or reading.staves.values())
        bar = Bar(start, 0, self._number(first), meters.most_common(1)[0][0] if meters else None, ending=first.ending)
        self._read_barlines(bar, first)
        bar.length = self._length(bar, first.element, staves, is_final)
        bar.meter_hidden, reading.meter_hidden = reading.meter_hidden, False
        if reading.speed:
            reading.builder.add_tempo(start, Tempo(0, reading.speed), is_stated=False)
            reading.speed = None
        reading.bars.append(bar)
        for staff, layers in staves.items():
            for name, items in layers.items():
                if (staff, name) not in self._readers:
                    self._document.check("voices", len(self._readers) + 1, first.element)
                    self._readers[staff, name] = LayerReader(reading, staff, name)
                self._readers[staff, name].read(items)
            self._mark_repeat(staff, bar)
            if (own := None if staff.meter == bar.meter else staff.meter) != staff.printed_meter:
                staff.printed_meter = own
                staff.say(StaffMeter(start, staff.place, own))

    def close(self) -> None:
        for reader in self._readers.values():
            reader.close()

    def _read_measure(self, measure: Measure, source: int, start: int, staves: dict[Staff, Layers]) -> None:
        reading, element, index = self._reading, measure.element, len(self._reading.bars)
        for definition in measure.definitions:
            define(reading, definition, source, start)
        if not measure.position:
            for definition in element.iterchildren("scoreDef", "staffDef"):
                define(reading, definition, source, start)
            self._timer.open_measure(element)
            reading.controls += [Control(control, index, source) for control in element.iter(*CONTROLS)]
        own_staves = []
        for own in element.iter("staff"):
            staff = reading.staff_named(source, own.get("n"))
            assert staff, "every staff is laid out"
            layers = staves.setdefault(staff, {})
            if not measure.position:
                self._read_staff(own, staff, start, layers)
            if not measure.position and (rest := next(own.iter("multiRest"), None)) is not None:
                staff.builder.long_rests[start] = repeated_bars(rest)
            own_staves.append((staff, layers, own))
        guess_lengths(reading, staves, element.get("metcon") == "false" or not index)
        for staff, layers, own in own_staves:
            self._repeat(staff, layers, own)
            self._history.setdefault(staff, {})[index] = layers

    def _read_staff(self, element: Element, staff: Staff, start: int, layers: Layers) -> None:
        reading = self._reading
        for definition in element.iterchildren("staffDef"):
            define(reading, definition, staff.source, start, staff)
        before = self._history.get(staff, {}).get(len(reading.bars) - 1, {})
        for position, layer in enumerate(element.iter("layer"), 1):
            name = layer.get("n") or str(position)
            if name in layers:
                name = f"{name}/{len(layers)}"
            for sign in layer.iter("meterSig"):
                read_sign(reading, staff, sign, start)
            layers[name] = self._timer.items(layer, staff, name, before.get(name, []))
            if not any(item.is_vague for item in layers[name]):
                fit(reading, staff, layers[name])

    def _repeat(self, staff: Staff, layers: Layers, element: Element) -> None:
        """Fills in the bar that a repeat sign stands for."""
        index = len(self._reading.bars)
        signs = {name: item.element for name, own in layers.items() for item in own if item.element.tag in BAR_REPEATS}
        distance, end = self._owed.get(staff, (0, 0))
        has_notes = any(item.length and item.element.tag != "space" for items in layers.values() for item in items)
        if signs and index >= end:
            distance = repeated_bars(next(iter(signs.values())))
            self._owed[staff] = (distance, index + distance)
        elif index >= end or (has_notes and not signs):
            self._owed.pop(staff, None)
            return
        original = self._history.get(staff, {}).get(index - distance)
        if original is None:
            self._document.warn("mei-repeat", "a repeat sign has no bar to repeat; it rests", element)
            self._owed.pop(staff, None)
            return
        for name, items in original.items():
            if name in signs or not has_notes:
                self._document.spend("expansion", len(items), element)
                signs_here = [item for item in layers.get(name, ()) if not item.length]
                layers[name] = signs_here + [copied(item) for item in items if item.length or item.grace is not None]
        if has_notes:
            del self._owed[staff]

    def _mark_repeat(self, staff: Staff, bar: Bar) -> None:
        distance, end = self._owed.get(staff, (0, 0))
        bars = self._reading.bars
        if end == len(bars):
            staff.say(Shorthand(bars[-distance].start, staff.place, bar.end, ShorthandKind.BAR_REPEAT, distance))

    def _number(self, measure: Measure) -> int:
        bars = self._reading.bars
        digits = None if measure.position else re.match(r"[0-9]{1,9}", measure.element.get("n", ""))
        return whole(digits[0]) if digits else bars[-1].number + 1 if bars else 1

    def _read_barlines(self, bar: Bar, measure: Measure) -> None:
        element, bars = measure.element, self._reading.bars
        left = None if measure.position else element.get("left")
        right = element.get("right") if measure.is_last else None
        for side, name in (("left", left), ("right", right)):
            if name not in BARLINES and name not in _OTHER_BARLINES:
                self._document.skip_value(element, side)
        bar.repeat_start = self._repeat_opens or left in ("rptstart", "rptboth")
        self._repeat_opens = right in ("rptstart", "rptboth")
        if bars and left in ("rptend", "rptboth"):
            bars[-1].repeat_times = _times(bars[-1])
        elif bars and left in BARLINES:
            bars[-1].barline = bars[-1].barline or BARLINES[left]
        bar.barline = BARLINES.get(right or "")
        if right in ("rptend", "rptboth"):
            bar.repeat_times = _times(bar)

    def _length(self, bar: Bar, element: Element, staves: dict[Staff, Layers], is_final: bool) -> int:
        """That of the longest layer. Spaces at a layer's end do not overfill a bar."""
        reading = self._reading
        full = bar.meter.ticks(reading.quarter) if bar.meter else 0
        layers = [items for own in staves.values() for items in own.values()]
        longest = max((sum(item.length for item in items) for items in layers), default=0)
        is_free = element.get("metcon") == "false" or not full
        if longest > full and not is_free:
            longest = max(full, *map(_visible_length, layers))
        self._document.check("bar_length", longest // reading.quarter, element)
        if not longest or longest == full or is_free:
            return longest or full or 4 * reading.quarter
        before = reading.bars[-1] if reading.bars else None
        at_seam = not before or is_final or _closes(bar) or bar.repeat_start or _closes(before) or bar.ending
        if longest > full:
            self._document.warn("mei-bar", "a measure holds more than its meter; the bar grows to fit", element)
        elif not at_seam and any(item.element.tag in BAR_RESTS for items in layers for item in items):
            return full
        elif not at_seam and before and before.length + longest != full:
            self._document.warn("mei-bar", "a measure holds less than its meter, and is read as a short bar", element)
        return longest


def _times(bar: Bar) -> int:
    return max(bar.ending, default=1) + 1


def _closes(bar: Bar) -> bool:
    return bool(bar.barline or bar.repeat_times)


def _visible_length(items: list[Item]) -> int:
    tick = end = 0
    for item in items:
        tick += item.length
        if item.length and item.element.tag != "space":
            end = tick
    return end
