"""Where a control event starts and ends: at the notes that it names, or else at its timestamps."""

import re
from bisect import bisect_left
from operator import attrgetter

from cnconvert.model import Bar
from cnconvert.readers.mei.reading import Anchor, Control, Head, Reading, Staff
from cnconvert.readers.mei.rhythm import written_length
from cnconvert.readers.mei.values import Element, number, references

_LATER = re.compile(r"\s*(?:([0-9]{1,9})m\s*\+?)?\s*([0-9.]*)\s*")
DIRECTION_GRID = 48  # parts of a quarter, to which timestamps are rounded
_SLACK = 100  # a timestamp within a hundredth of a quarter of a note means that note
_SEARCHED_FOR_ONE = 16  # events, for one item of the limit on expansion
_TICK = attrgetter("tick")


class Placed:
    """A control event on one of its staves."""

    def __init__(self, reading: Reading, control: Control, staff: Staff) -> None:
        self.reading, self.element, self.staff, self.index = reading, control.element, staff, control.bar
        self.first, self.last = named_anchor(reading, self.element, 0), named_anchor(reading, self.element, -1)
        stamp = number(self.element.get("tstamp"))
        self.is_placed = bool(self.first) or stamp is not None
        self.onset = self.first.tick if self.first else self._tick(self.bar, stamp or 0)

    @property
    def bar(self) -> Bar:
        return self.reading.bars[self.index]

    def _tick(self, bar: Bar, stamp: float) -> int:
        quarter = self.reading.quarter
        unit = 4 * quarter // bar.meter.unit if bar.meter else quarter
        tick = bar.start + min(bar.length, max(0, round((stamp - 1) * 10**6)) * unit // 10**6)
        nearest = self._nearest(tick, bar)
        if nearest and abs(nearest.tick - tick) * _SLACK <= quarter:
            return nearest.tick
        step = quarter // DIRECTION_GRID
        return min(bar.end, bar.start + (tick - bar.start + step // 2) // step * step)

    def between(self, start: int, end: int) -> list[Anchor]:
        anchors = self.staff.anchors
        inside = anchors[bisect_left(anchors, start, key=_TICK) : bisect_left(anchors, end, key=_TICK)]
        self.reading.document.spend("expansion", len(inside) // _SEARCHED_FOR_ONE, self.element)
        return inside

    def _nearest(self, tick: int, bar: Bar, sounding: bool = False) -> Anchor | None:
        """Looks in the layer that the element names, if that has anything in the bar."""
        layers = self._layers(bar, sounding)
        anchors = layers.get(self.element.get("layer") or None) or layers[None]
        index = bisect_left(anchors, tick, key=_TICK)
        neighbours = anchors[max(0, index - 1) : index + 1]
        return min(neighbours, key=lambda anchor: (abs(anchor.tick - tick), _rank(anchor)), default=None)

    def _layers(self, bar: Bar, sounding: bool) -> dict[str | None, list[Anchor]]:
        """The bar's best anchor at each tick, by layer; and under None, of all layers."""
        known = self.staff.anchors_by_bar
        if (bar.start, sounding) not in known:
            layers: dict[str | None, list[Anchor]] = {None: []}
            for anchor in sorted(self.between(bar.start, bar.end), key=lambda anchor: (anchor.tick, _rank(anchor))):
                for name in (None, anchor.layer) if anchor.event.notes or not sounding else ():
                    anchors = layers.setdefault(name, [])
                    if not anchors or anchors[-1].tick != anchor.tick:
                        anchors.append(anchor)
            known[bar.start, sounding] = layers
        return known[bar.start, sounding]

    def sounding_anchor(self) -> Anchor | None:
        """The last that starts in its bar, up to its time."""
        anchors = self.staff.anchors
        index = bisect_left(anchors, min(self.onset + 1, self.bar.end), key=_TICK)
        return anchors[index - 1] if index and anchors[index - 1].tick >= self.bar.start else None

    def _later(self) -> tuple[Bar, int] | None:
        bars = self.reading.bars
        found = _LATER.fullmatch(self.element.get("tstamp2") or "-")
        if found:
            index = self.index + int(found[1] or 0)
            if not found[1] and 0 < (number(found[2]) or 0) < (number(self.element.get("tstamp")) or 0):
                message = f"a <{self.element.tag}> ends before it starts, and is read as ending in the next bar"
                self.reading.document.warn("mei-control", message, self.element)
                index += 1
            if index >= len(bars):
                return bars[-1], bars[-1].end
            return bars[index], self._tick(bars[index], number(found[2]) or 0)
        length = written_length(self.reading.document, self.element, self.reading.quarter)
        if not length:
            return None
        tick = min(self.onset + length, bars[-1].end)
        return bars[max(0, bisect_left(bars, tick, key=attrgetter("start")) - 1)], tick

    def end(self, through: bool = False) -> int | None:
        """With `through`, a line that ends on a note takes that note in."""
        if self.last:
            return max(self.last.tick, self.last.event.end) if through else self.last.tick
        later = self._later()
        if later and through and self.element.get("tstamp2"):
            nearest = self._nearest(later[1], later[0])
            if nearest and nearest.tick == later[1]:
                return nearest.event.end
        return later[1] if later else None

    def start_anchor(self, sounding: bool = True) -> Anchor | None:
        return self.first or (self._nearest(self.onset, self.bar, sounding) if self.is_placed else None)

    def end_anchor(self) -> Anchor | None:
        later = None if self.last else self._later()
        return self._nearest(later[1], later[0], True) if later else self.last

    def heads(self, anchor: Anchor | None, attribute: str) -> list[Head]:
        """The note that the attribute names, or else the whole chord."""
        target = self.reading.document.target(self.element, attribute)
        return [head for head in anchor.heads if head.element is target] or anchor.heads if anchor else []

    def skip(self, why: str = "that point at no note") -> None:
        self.reading.document.skip(f"<{self.element.tag}> elements {why}", self.element)


def _rank(anchor: Anchor) -> tuple[bool, bool]:
    """A note comes before a rest, and a host before its grace notes."""
    return not anchor.heads, anchor.event.length < 1


def named_anchor(reading: Reading, element: Element, end: int) -> Anchor | None:
    """`end` is 0 for the start and -1 for the end."""
    names = references(element.get("endid" if end else "startid")) or references(element.get("plist"))
    target = reading.document.named.get(names[end]) if names else None
    if target is None:
        return None
    return next((reading.anchors[own] for own in target.iter() if own in reading.anchors), None)
