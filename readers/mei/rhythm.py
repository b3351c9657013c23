"""How long each thing in a layer lasts."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from math import lcm

from cnconvert.notations.mei import VALUES
from cnconvert.readers.mei.definitions import SIGNS
from cnconvert.readers.mei.reading import Document, Reading, Staff
from cnconvert.readers.mei.values import Element, number, references, whole, words

SOUNDS = words("note chord tabGrp")
BAR_RESTS = words("mRest mSpace multiRest")
BAR_REPEATS = words("mRpt mRpt2 multiRpt")
_TIMED = SOUNDS | {"rest", "space"}
_UNTIMED = BAR_RESTS | BAR_REPEATS | {*SIGNS, "barLine", "staffDef"}
_MENSURAL = words("longa brevis semibrevis minima semiminima fusa semifusa")
_MOST_DOTS = 4
_PLAIN_TICKS = 3 * 3 * 5 * 7 << 17  # holds the shortest dotted value in a tremolo, and the tuplets that are guessed
_STAMP_SLACK = 0.02  # beats: timestamps are rounded


@dataclass(slots=True)
class Item:
    element: Element
    length: int = 0  # as written; for a vague one, of a quarter note in its place
    grace: Element | None = None  # the element that makes it a grace note
    tremolo: Element | None = None
    is_vague: bool = False  # has no duration
    is_scaled: bool = False  # by a tuplet
    is_copy: bool = False  # stands for a repeat sign
    tuplets: tuple[tuple[int, int, list["Item"]], ...] = ()  # that start on it, the inner first: numbers and members


Layers = dict[str, list[Item]]  # of one staff in one bar


@dataclass(slots=True)
class Span:
    """A <tupletSpan>, which starts at an element or else at a timestamp."""

    element: Element
    num: int
    numbase: int
    last: Element | None
    members: list[Item] = field(default_factory=list)


def usual_numbase(num: int) -> int:
    return 3 if num in (2, 4) else 1 << max(0, (num - 1).bit_length() - 1)


def ratio_of(document: Document, element: Element) -> tuple[int, int]:
    """A tuplet's notes, and how many they stand for."""
    num = whole(element.get("num"), 3)
    numbase = whole(element.get("numbase"), usual_numbase(num))
    if num < 1 or numbase < 1:
        document.refuse(element, "num" if num < 1 else "numbase", "a positive number")
    return num, numbase


def fine_resolution(document: Document, sources: list[Element]) -> int:
    """Ticks in a quarter note that make every time whole."""
    nested = spanned = 1
    for source in sources:
        for element in source.iter("tuplet", "tupletSpan", "note", "chord", "rest", "space"):
            if element.tag == "tupletSpan":
                spanned = lcm(spanned, ratio_of(document, element)[0])
            elif element.tag == "tuplet" or element.get("num"):
                product = 1
                for tuplet in (element, *element.iterancestors("tuplet")):
                    product *= ratio_of(document, tuplet)[0]
                nested = lcm(nested, product)
            else:
                continue
            document.check("resolution", max(nested, spanned), element)
        for element in source.iter("scoreDef", "staffDef", "meterSig"):
            units = (whole(element.get(name)) for name in ("ppq", "meter.unit", "unit"))
            nested = lcm(nested, *(unit for unit in units if 0 < unit < 100_000))
            document.check("resolution", nested, element)
    return _PLAIN_TICKS * nested * spanned**2


def _event_of(element: Element | None) -> Element | None:
    """The note or chord that a pointer means."""
    parent = None if element is None else element.getparent()
    return parent if parent is not None and parent.tag == "chord" else element


class Timer:
    """Times the layers of a movement, in order."""

    def __init__(self, reading: Reading) -> None:
        self._reading, self._document = reading, reading.document
        self._starting: dict[Element, list[Span]] = {}
        self._stamped: list[Span] = []
        self._open: dict[tuple[Staff, str], list[Span]] = {}

    def open_measure(self, measure: Element) -> None:
        document = self._document
        self._stamped = []
        for element in measure.iter("tupletSpan"):
            listed = [document.named.get(name) for name in references(element.get("plist"))] or [None]
            first, last = (
                _event_of(listed[place] if element.get(name) is None else document.target(element, name))
                for name, place in (("startid", 0), ("endid", -1))
            )
            span = Span(element, *ratio_of(document, element), last)
            if first is not None and first.tag in _TIMED and (last is not None or element.get("tstamp2")):
                # Some files say it both ways.
                tuplets = (ratio_of(document, own)[0] for own in first.iterancestors("tuplet"))
                known = self._starting.setdefault(first, [])
                if span.num not in tuplets and all((own.num, own.last) != (span.num, last) for own in known):
                    known.append(span)
            elif element.get("tstamp") and element.get("tstamp2"):
                self._stamped.append(span)
            else:
                document.skip("tuplet spans that lack an end", element)

    def items(self, layer: Element, staff: Staff, name: str, before: list[Item]) -> list[Item]:
        """`before` is what the layer had in the last bar."""
        items: list[Item] = []
        spans, tick = self._open.pop((staff, name), []), 0
        for item in self._walk(layer, staff, (1, 1), None, None):
            if item.element.tag in ("beatRpt", "halfmRpt"):
                copies = self._repeated(item.element, staff, items if tick else before)
                items += copies
                tick += sum(copy.length for copy in copies)
                continue
            if spans or self._stamped or item.element in self._starting:
                spans = self._in_spans(item, spans, staff, name, tick)
            items.append(item)
            tick += item.length
        if going_on := [span for span in spans if self._goes_on(span, layer)]:
            self._open[staff, name] = going_on
        return items

    def _goes_on(self, span: Span, layer: Element) -> bool:
        measure = next(layer.iterancestors("measure"))
        following = next(measure.itersiblings("measure"), None)
        if span.last is not None and following is not None and following in span.last.iterancestors("measure"):
            return True
        self._document.warn("mei-tuplet", "a tuplet span does not end in its layer; it ends with the bar", span.element)
        return False

    def _in_spans(self, item: Item, spans: list[Span], staff: Staff, layer: str, tick: int) -> list[Span]:
        """Scales the item, and returns the spans that go on after it."""
        reading = self._reading
        beat = 1 + tick / reading.unit(staff)
        spans = spans + self._starting.get(item.element, [])
        for span in self._stamped if item.length else ():
            own = span.element
            here = reading.staff_named(staff.source, own.get("staff", "1")) is staff and own.get("layer", "1") == layer
            if here and abs((number(own.get("tstamp")) or 0) - beat) < _STAMP_SLACK:
                spans.append(span)
        self._document.check("nesting", len(spans), item.element)
        for span in spans:
            item.length, item.is_scaled = item.length * span.numbase // span.num, True
            if item.length:
                span.members.append(item)
                if len(span.members) == 1:
                    item.tuplets += ((span.num, span.numbase, span.members),)
        return [span for span in spans if not _ends_at(span, item, beat)]

    def _walk(
        self, parent: Element, staff: Staff, scale: tuple[int, int], grace: Element | None, tremolo: Element | None
    ) -> Iterator[Item]:
        for element in parent:
            tag = element.tag
            if tag in _TIMED:
                own = element if element.get("grace") else grace
                if own is None and tag == "chord" and len(element) and element[0].get("grace"):
                    own = element[0]
                item = Item(element, 0, own, tremolo, is_scaled=scale != (1, 1))
                if own is None:
                    length = self._length(element, staff)
                    item.is_vague = length is None
                    item.length = (length or self._reading.quarter) * scale[1] // scale[0]
                yield item
            elif tag in _UNTIMED or tag in ("beatRpt", "halfmRpt"):
                yield Item(element)
            elif tag == "tuplet":
                num, numbase = ratio_of(self._document, element)
                members = list(self._walk(element, staff, (scale[0] * num, scale[1] * numbase), grace, tremolo))
                if first := next((member for member in members if member.length), None):
                    first.tuplets += ((num, numbase, members),)
                yield from members
            elif tag == "fTrem":
                yield from self._walk(element, staff, (2 * scale[0], scale[1]), grace, element)
            else:
                inner = (element if tag == "graceGrp" else grace, element if tag == "bTrem" else tremolo)
                yield from self._walk(element, staff, scale, *inner)

    def _length(self, element: Element, staff: Staff) -> int | None:
        document, owner = self._document, element
        if element.get("dur") is None and element.tag == "chord":
            owner = next((note for note in element.iter("note") if note.get("dur")), element)
        length = written_length(document, owner, self._reading.quarter)
        if length is None:
            length = pulses_length(self._reading, staff, element)
        if length is None and staff.defaults.get("dur") in VALUES:
            length = _dotted(document, element, VALUES[staff.defaults["dur"]], self._reading.quarter)
        if length and element.get("num"):
            num, numbase = ratio_of(document, element)
            length = length * numbase // num
        return length

    def _repeated(self, sign: Element, staff: Staff, before: list[Item]) -> list[Item]:
        reading, meter = self._reading, staff.meter
        if sign.tag == "halfmRpt":
            bar = meter.ticks(reading.quarter) if meter else 4 * reading.quarter
            wanted = written_length(self._document, sign, reading.quarter) or bar // 2
        else:
            beats = number(sign.get("beatdef") or sign.get("beatDef")) or (meter.beat_groups()[0] if meter else 1)
            wanted = reading.unit(staff) * max(1, round(beats * 48)) // 48
        copies: list[Item] = []
        left = wanted
        for item in reversed(before):
            if left <= 0:
                break
            if item.element.tag in _TIMED:
                copies.append(copied(item))
                left -= item.length
        self._document.spend("expansion", len(copies), sign)
        if left:
            self._document.warn(
                "mei-repeat", f"no whole notes fill the time that a <{sign.tag}> repeats; it rests", sign
            )
            return [Item(sign.makeelement("rest"), wanted)]
        return copies[::-1]


def copied(item: Item) -> Item:
    return Item(item.element, item.length, item.grace, item.tremolo, is_scaled=True, is_copy=True, tuplets=item.tuplets)


def _ends_at(span: Span, item: Item, beat: float) -> bool:
    if span.last is not None:
        return span.last is item.element
    return beat > (number(span.element.get("tstamp2", "").rpartition("+")[2]) or 0) - _STAMP_SLACK


def written_length(document: Document, element: Element, quarter: int) -> int | None:
    """A gestural value outweighs the written one."""
    text = element.get("dur.ges")
    if text not in VALUES:
        text = element.get("dur")
    if text is None:
        return None
    if text in VALUES:
        return _dotted(document, element, VALUES[text], quarter)
    if text in _MENSURAL:
        document.fail("mei-notation", "this is mensural notation; only common notation is read", element)
    if not text.split() or any(own not in VALUES for own in text.split()):
        document.refuse(element, "dur", "a note value")
    return sum(_dotted(document, element, VALUES[own], quarter) for own in text.split())


def _dotted(document: Document, element: Element, value: int, quarter: int) -> int:
    plain = 32 * quarter >> value + 3
    text = element.get("dots.ges") or element.get("dots")
    if text is None and element.tag == "chord":
        text = next(filter(None, (note.get("dots") for note in element if note.get("dur") == element.get("dur"))), None)
    dots = whole(text, -1) if text else len(element.findall("dot")) if len(element) else 0
    if not 0 <= dots <= _MOST_DOTS:
        document.refuse(element, "dots", f"a number from 0 to {_MOST_DOTS}")
    return 2 * plain - (plain >> dots)


def pulses_length(reading: Reading, staff: Staff, element: Element) -> int | None:
    """From @dur.ppq, or from MEI 3's dur.ges="12p"."""
    gestural = element.get("dur.ges", "")
    pulses = whole(gestural[:-1] if gestural.endswith("p") else element.get("dur.ppq"))
    ppq = whole(staff.defaults.get("ppq"))
    return reading.quarter * pulses // ppq if pulses > 0 and ppq > 0 else None
