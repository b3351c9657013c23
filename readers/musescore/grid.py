"""The bars, with their meters, numbers and repeat signs, from the top staff; and ticks fine enough for any time."""

from collections.abc import Iterator
from math import gcd, lcm

from cnconvert.model import Bar, Meter, MeterSymbol
from cnconvert.readers.musescore.reading import Reading
from cnconvert.readers.musescore.values import Element, fraction, is_hidden, is_off, is_on, text_of, whole, word

_FINEST_VALUE = 4096  # parts of a quarter: a 1024th with four dots
DEEPEST_TUPLET = 4
_SYMBOLS = {("1", 4, 4): MeterSymbol.COMMON} | {(kind, beats, 2): MeterSymbol.CUT for kind in "23" for beats in (2, 4)}
_TIMED = ("Chord", "Rest", "RepeatMeasure", "MeasureRepeat")


def measures_of(staff: Element) -> list[Element]:
    """A rest of several bars is stored beside the bars that it hides."""
    return [measure for measure in staff.iterfind("Measure") if not whole(measure, "multiMeasureRest")]


def read_long_rests(reading: Reading, top_staff: Element) -> None:
    """Each is stored after the first of its bars."""
    index = -1
    for measure in top_staff.iterfind("Measure"):
        if count := whole(measure, "multiMeasureRest"):
            reading.spend("expansion", len(reading.builder.parts))
            for part in reading.builder.parts:
                part.long_rests[reading.bars[max(0, index)].start] = count
        else:
            index += 1


def lay_out_bars(reading: Reading, score: Element, staves: list[Element]) -> None:
    reading.division = max(1, whole(score, "Division", reading.division))
    reading.movement.resolution = _fine_resolution(reading, staves)
    measures = measures_of(staves[0]) if staves else []
    reading.check("bars", len(measures))
    meter, tick, counted = Meter(4, 4), 0, 0
    breaks = _section_breaks(staves[0]) if staves else {}
    for index, (measure, signature) in enumerate(zip(measures, signatures_of(reading, measures), strict=True)):
        reading.bar = index
        if signature is not None:
            meter = _shared_meter(reading, signature)
        length = reading.ticks(measure.get("len")) or meter.ticks(reading.quarter)
        if length < 1:
            reading.refuse("a bar has no length", measure)
        reading.check("bar_length", length // reading.quarter)
        if index and index in breaks:
            reading.sections.append(index)
            counted = counted if is_off(breaks[index], "startWithMeasureOne") else 0
        counted = max(0, counted + whole(measure, "noOffset") + (not is_on(measure, "irregular")))
        bar = Bar(tick, length, counted, meter, repeat_start=measure.find("startRepeat") is not None)
        bar.meter_hidden = signature is not None and is_hidden(signature)
        if measure.find("endRepeat") is not None:
            bar.repeat_times = max(1, whole(measure, "endRepeat", 2))
        reading.bars.append(bar)
        tick += length


def _section_breaks(top_staff: Element) -> dict[int, Element]:
    """By the index of the bar that follows. A break stands on a bar or on a frame."""
    breaks, count = {}, 0
    for child in top_staff:
        if whole(child, "multiMeasureRest"):
            continue
        count += child.tag == "Measure"
        for section in child.iterfind("LayoutBreak[subtype='section']"):
            breaks[count] = section
    return breaks


def signatures_of(reading: Reading, measures: list[Element]) -> Iterator[Element | None]:
    """Yields the meter that starts in each bar. It stands before that bar's notes, or after those of the bar before."""
    closing = None
    for measure in measures:
        opening, closing, is_late = closing, None, False
        first_voice = measure.find("voice")
        for child in (measure if first_voice is None else first_voice).iterchildren("TimeSig", *_TIMED):
            if child.tag != "TimeSig":
                is_late = True
            elif not reading.is_courtesy(child, is_late):
                opening, closing = (opening, child) if is_late else (child, closing)
        yield opening


def stretch_of(signature: Element) -> tuple[int, int]:
    """A staff's own meter over the score's: its notes are shorter by that ratio."""
    return max(1, whole(signature, "stretchN", 1)), max(1, whole(signature, "stretchD", 1))


def meter_of(reading: Reading, signature: Element) -> Meter:
    beats, unit = whole(signature, "sigN"), whole(signature, "sigD")
    if beats < 1 or unit < 1:
        reading.refuse("a meter is not positive", signature)
    terms = text_of(signature.find("textN")).replace(" ", "").split("+")
    groups = tuple(int(term) for term in terms if term.isdecimal() and len(term) < 4)
    is_additive = len(groups) == len(terms) > 1 and sum(groups) == beats and 0 not in groups
    return Meter(beats, unit, groups if is_additive else (), _SYMBOLS.get((word(signature), beats, unit)))


def _shared_meter(reading: Reading, signature: Element) -> Meter:
    meter, (over, under) = meter_of(reading, signature), stretch_of(signature)
    if over == under:
        return meter
    common = gcd(meter.beats * under, over)
    return Meter(meter.beats * under // common, meter.unit * over // common)


def _fine_resolution(reading: Reading, staves: list[Element]) -> int:
    tuplets, others = 1, reading.division
    for staff in staves:
        for element in staff.iter("actualNotes", "stretchN"):
            tuplets = lcm(tuplets, max(1, whole(element, ".")))
            reading.check("resolution", tuplets)
        for denominator in _denominators(staff):
            others = lcm(others, denominator)
            reading.check("resolution", others)
    return lcm(_FINEST_VALUE, others) * int(tuplets ** (DEEPEST_TUPLET + 1))


def _denominators(staff: Element) -> Iterator[int]:
    texts = {element.text for element in staff.iter("fractions", "duration", "move")}
    texts.update(measure.get("len") for measure in staff.iterfind("Measure"))
    yield from (share[1] for share in map(fraction, texts) if share)
    yield from (max(1, whole(element, ".")) for element in staff.iter("sigD"))
