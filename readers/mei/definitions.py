"""Clefs, keys, meters and transpositions, as attributes of a definition or as elements of their own."""

import re
from bisect import insort
from collections.abc import Mapping
from fractions import Fraction
from math import lcm
from operator import itemgetter

from cnconvert.model import Clef, ClefChange, ClefSign, Key, Meter, MeterSymbol, StaffLines, Transposition
from cnconvert.model.pitch import STEPS_BY_FIFTHS, nearest_spelling
from cnconvert.notations.mei import ACCIDENTALS, CLEFS, DISPLACEMENTS, METER_SYMBOLS, VALUES
from cnconvert.readers.builder.tempos import possible_speed
from cnconvert.readers.builder.vocabulary import MODES, USUAL_CLEF_LINES
from cnconvert.readers.mei.reading import Reading, Staff
from cnconvert.readers.mei.values import Element, attributes_of, number, whole

SIGNS = ("clef", "keySig", "meterSig", "meterSigGrp")
_SYMBOL_METERS = {MeterSymbol.COMMON: ("4", "4"), MeterSymbol.CUT: ("2", "2")}
_DEFAULTS = {"dur.default": "dur", "oct.default": "oct", "octave.default": "oct", "ppq": "ppq"}
_FARTHEST_TRANSPOSITION = 60
_SHORTEST_UNIT = 1024
_DECIMAL = r"[0-9]{1,18}(?:\.[0-9]{1,9})?"
_COUNT = re.compile(rf"\s*{_DECIMAL}(?:\s*[-+*/]\s*{_DECIMAL}){{0,63}}\s*")


def define(reading: Reading, element: Element, source: int, tick: int, within: Staff | None = None) -> None:
    """Puts a <scoreDef> or a <staffDef> in force."""
    if element.tag == "scoreDef":
        reading.document.spend("expansion", len(reading.staves), element)
        for staff in reading.staves.values():
            if staff.source == source:
                _define_staff(reading, staff, element, tick)
        reading.speed = speed_of(element) or _metronome_speed(element) or reading.speed
    if tick and (instrument := next(element.iter("instrDef"), None)) is not None:
        reading.document.skip("changes of instrument", instrument)
    for definition in element.iter("staffDef"):
        if own := reading.staff_named(source, definition.get("n")) or within:
            _define_staff(reading, own, definition, tick)


def speed_of(element: Element) -> float | None:
    """In quarters a minute."""
    microseconds = number(element.get("midi.mspb"))
    speed = number(element.get("midi.bpm")) or (microseconds and 60e6 / microseconds)
    return speed if speed and 0 < speed < 1e6 else None


def metronome_beat(element: Element, meter_unit: int) -> Fraction:
    """Returns the quarters in the note that @mm counts."""
    value, dots = VALUES.get(element.get("mm.unit", "")), max(0, min(3, whole(element.get("mm.dots"))))
    return Fraction(4, meter_unit) if value is None else Fraction(32, 1 << value + 3) * (2 - Fraction(1, 1 << dots))


def _metronome_speed(definition: Element) -> float | None:
    beat = metronome_beat(definition, max(1, whole(definition.get("meter.unit"), 4)))
    return possible_speed((number(definition.get("mm")) or 0) * beat)


def _define_staff(reading: Reading, staff: Staff, element: Element, tick: int) -> None:
    given = attributes_of(element)
    for owner in (element, *element.iterchildren("layerDef")):
        staff.defaults |= {name: value for own, name in _DEFAULTS.items() if (value := owner.get(own))}
    _set_clef(reading, staff, element, _prefixed(given, "clef."), tick)
    key = _prefixed(given, "key.") | ({"sig": given["keysig"]} if "keysig" in given else {})
    _set_key(reading, staff, element, key, tick)
    _set_meter(reading, staff, element, _prefixed(given, "meter."))
    if "trans.semi" in given:
        _set_transposition(reading, staff, element, tick)
    elif whole(given.get("trans.diat")):
        reading.document.skip("transpositions with no @trans.semi", element)
    lines = 0 if given.get("lines.visible") == "false" else whole(given.get("lines"), staff.lines)
    if lines != staff.lines and 0 <= lines < 100:
        staff.lines = lines
        staff.say(StaffLines(tick, staff.place, lines))
    for sign in element.iterchildren(*SIGNS):
        read_sign(reading, staff, sign, tick)


def _prefixed(given: Mapping[str, str], prefix: str) -> dict[str, str]:
    return {name.removeprefix(prefix): value for name, value in given.items() if name.startswith(prefix)}


def read_sign(reading: Reading, staff: Staff, element: Element, tick: int) -> None:
    given = attributes_of(element)
    if element.tag == "clef":
        _set_clef(reading, staff, element, given, tick)
    elif element.tag == "keySig":
        _set_key(reading, staff, element, given, tick)
    elif element.tag == "meterSig":
        _set_meter(reading, staff, element, given)
    else:
        _set_meters(reading, staff, element)


def _set_clef(reading: Reading, staff: Staff, element: Element, given: Mapping[str, str], tick: int) -> None:
    if "shape" not in given:
        return
    doubled = given["shape"] == "GG"
    sign = ClefSign.G if doubled else CLEFS.get(given["shape"])
    if sign is None:
        reading.document.skip("clefs of unknown shapes", element)
        return
    line = whole(given.get("line")) if sign in (ClefSign.G, ClefSign.F, ClefSign.C) else 0
    octaves = DISPLACEMENTS.get(given.get("dis", ""), 0) * (1 if given.get("dis.place") == "above" else -1)
    clef = Clef(sign, line if 1 <= line <= 5 else USUAL_CLEF_LINES[sign], octaves - doubled)
    if clef != staff.clef:
        staff.clef = clef
        staff.say(ClefChange(tick, staff.place, clef, given.get("visible") == "false"))


def _set_key(reading: Reading, staff: Staff, element: Element, given: Mapping[str, str], tick: int) -> None:
    listed = {
        sign.get("pname", ""): ACCIDENTALS.get(sign.get("accid", ""), 0) for sign in element.iterchildren("keyAccid")
    }
    text = given.get("sig", "").strip()
    if not (text or listed):
        return
    found = re.fullmatch(r"0[sf]?|([1-9]|1[0-2])([sf])", text)
    if not found and not listed:
        if text != "mixed":
            reading.document.refuse(element, "sig" if element.tag == "keySig" else "keysig", "a key signature")
        reading.document.skip("mixed key signatures with no <keyAccid>", element)
    fifths = int(found[1]) * (1 if found[2] == "s" else -1) if found and found[1] else 0
    if listed and not found:
        fifths = max(-7, min(7, sum(listed.values()) // 2))
    alters = {step.lower(): 2 * ((fifths - place + 6) // 7) for place, step in enumerate(STEPS_BY_FIFTHS)}
    if listed and not found and {step: alter for step, alter in alters.items() if alter} != listed:
        message = "a key signature outside the circle of fifths is left out; its notes keep their pitches"
        reading.document.warn("mei-key", message, element)
        fifths, alters = 0, listed
    staff.builder.add_key(tick, Key(fifths, MODES.get(given.get("mode", ""))), staff.place)
    insort(staff.signatures, (tick, alters), key=itemgetter(0))


def _set_meter(reading: Reading, staff: Staff, element: Element, given: Mapping[str, str]) -> None:
    symbol = METER_SYMBOLS.get(given.get("sym", ""))
    if given.get("sym") == "open":
        staff.meter = None
    elif symbol or "count" in given or "unit" in given:
        before = (str(staff.meter.beats), str(staff.meter.unit)) if staff.meter else ("4", "4")
        count, unit = _SYMBOL_METERS[symbol] if symbol else before
        meter = _meter(given.get("count", count), given.get("unit", unit), symbol)
        if not meter or meter.unit > _SHORTEST_UNIT or 4 * reading.quarter % meter.unit:
            reading.document.skip("meters that give no length", element)
            staff.meter = None
            return
        reading.document.check("bar_length", 4 * meter.beats // meter.unit, element)
        staff.meter = meter
        reading.meter_hidden = given.get("visible") == "false" or "invis" in (given.get("form"), given.get("rend"))


def _meter(count: str, unit: str, symbol: MeterSymbol | None) -> Meter | None:
    """The count may be a sum, such as 3+2, or any other arithmetic. 2.5/4 is 5/8."""
    if not _COUNT.fullmatch(count) or not re.fullmatch(_DECIMAL, unit.strip()) or not Fraction(unit):
        return None
    terms: list[Fraction] = []
    for operator, digits in re.findall(rf"([-+*/]?)\s*({_DECIMAL})", count):
        value = Fraction(digits)
        if operator == "/" and not value:
            return None
        if operator in ("*", "/"):
            terms[-1] *= value if operator == "*" else 1 / value
        else:
            terms.append(-value if operator == "-" else value)
    scale = lcm(Fraction(unit).denominator, *(term.denominator for term in terms))
    groups = tuple(int(term * scale) for term in terms)
    if sum(groups) < 1:
        return None
    is_additive = len(groups) > 1 and min(groups) > 0
    return Meter(sum(groups), int(Fraction(unit) * scale), groups if is_additive else (), symbol)


def _set_meters(reading: Reading, staff: Staff, group: Element) -> None:
    meters: list[Meter] = []
    for element in group.iterchildren("meterSig"):
        read_sign(reading, staff, element, 0)
        meters += filter(None, [staff.meter])
    if meters and group.get("func") == "mixed":
        unit = lcm(*(meter.unit for meter in meters))
        groups = tuple(meter.beats * unit // meter.unit for meter in meters)
        staff.meter = Meter(sum(groups), unit, groups)
    elif meters:
        staff.meter = meters[0]
        reading.document.skip("the later meters of a <meterSigGrp>", group)


def _set_transposition(reading: Reading, staff: Staff, element: Element, tick: int) -> None:
    semitones = whole(element.get("trans.semi"))
    if number(element.get("trans.semi")) is None or abs(semitones) > _FARTHEST_TRANSPOSITION:
        reading.document.refuse(element, "trans.semi", "a transposition")
    # Some files leave the octaves out of the steps.
    fifths = 7 * semitones - 12 * whole(element.get("trans.diat"), 1000)
    fifths = (fifths + 42) % 84 - 42
    if element.get("trans.diat") is None or abs(fifths) > 12:
        fifths = nearest_spelling(semitones, -1)
    if (semitones, fifths) != (staff.semitones, staff.fifths):
        staff.semitones, staff.fifths = semitones, fifths
        staff.shifts.append((tick, fifths))
        staff.say(Transposition(tick, staff.place, semitones, fifths, staff.part.staves > 1))
