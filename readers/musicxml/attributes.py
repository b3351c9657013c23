"""<attributes>: divisions, keys, meters, clefs, transpositions and string tunings."""

from fractions import Fraction
from math import lcm

from cnconvert.model import Clef, ClefChange, ClefSign, Key, Meter, Mode, Transposition
from cnconvert.model.pitch import nearest_spelling
from cnconvert.notations.musicxml import CLEF_SIGNS, METER_SYMBOLS
from cnconvert.readers.musicxml.drafts import PartDraft, Shift
from cnconvert.readers.musicxml.pitches import STEPS, natural_pitch
from cnconvert.readers.musicxml.values import Element, fields, integer, number, tidy, within

_MODES = {mode.value: mode for mode in Mode} | {"ionian": Mode.MAJOR, "aeolian": Mode.MINOR}
_CLEF_SIGNS = {name.lower(): sign for sign, name in CLEF_SIGNS.items()}
_USUAL_LINES = {ClefSign.G: 2, ClefSign.F: 4, ClefSign.C: 3, ClefSign.PERCUSSION: 3, ClefSign.TAB: 5}
_SYMBOLS = {name: symbol for symbol, name in METER_SYMBOLS.items()}
_MOST_FIFTHS = 14
_WIDEST_TRANSPOSITION = 96
_STYLES = {"measure-repeat": "measure repeat signs", "beat-repeat": "beat repeat signs", "slash": "slash notations"}


def read_attributes(draft: PartDraft, element: Element, tick: int) -> None:
    transposed = False
    for child in element:
        tag = child.tag
        if tag == "clef":
            _read_clef(draft, child, tick)
        elif tag == "key":
            _read_key(draft, child, tick)
        elif tag == "time":
            draft.meter = _meter(draft, child)
        elif tag == "divisions":
            _read_divisions(draft, child)
        elif tag == "staves":
            draft.staff(child.text)
        elif tag == "transpose":
            _read_transpose(draft, child, tick, first=not transposed)
            transposed = True
        elif tag == "staff-details":
            _read_tuning(draft, child)
        elif tag == "measure-style":
            for style in child:
                if style.tag in _STYLES and style.get("type") != "stop":
                    draft.skip(_STYLES[style.tag])


def _read_divisions(draft: PartDraft, element: Element) -> None:
    divisions = number(element.text)
    if divisions is None or divisions <= 0:
        message = f"<divisions> must be a number above 0, not {tidy(element.text)[:20]!r}"
        draft.grid.log.fail("musicxml-divisions", message, draft.place)
    draft.clock = draft.grid.clock(divisions)


def _read_clef(draft: PartDraft, element: Element, tick: int) -> None:
    found = fields(element)
    name = found.get("sign", "").lower()
    sign = _CLEF_SIGNS.get(name)
    if sign is None:
        if name != "none":
            draft.skip("unusual clefs")
        return
    if sign in (ClefSign.PERCUSSION, ClefSign.TAB):
        clef = Clef(sign, _USUAL_LINES[sign])
    else:
        line = within(found.get("line"), 1, 5) or _USUAL_LINES[sign]
        clef = Clef(sign, line, within(found.get("clef-octave-change"), -3, 3) or 0)
    staff = draft.staff(element.get("number"))
    draft.part.directions.append(ClefChange(tick, staff, clef))


def _read_key(draft: PartDraft, element: Element, tick: int) -> None:
    found = fields(element)
    fifths = within(found.get("fifths"), -_MOST_FIFTHS, _MOST_FIFTHS)
    if fifths is None and found:
        draft.skip("key signatures outside the circle of fifths")
    staff = None if element.get("number") is None else draft.staff(element.get("number"))
    draft.keys.append((tick, staff, Key(fifths or 0, _MODES.get(found.get("mode", "").lower()))))


def _meter(draft: PartDraft, element: Element) -> Meter | None:
    """Several fractions, as in 2/4 + 3/8, become one additive meter."""
    counts = [tidy(child.text).split("+") for child in element.iterchildren("beats")]
    units = [number(child.text) for child in element.iterchildren("beat-type")]
    terms = [(number(count), unit) for added, unit in zip(counts, units, strict=False) for count in added]
    known = [(count, unit) for count, unit in terms if count is not None and unit is not None]
    if len(known) < len(terms):
        draft.skip("time signatures that are not numbers")
    if not known or len(known) < len(terms):
        return None
    grid = draft.grid
    if any(count <= 0 or unit <= 0 for count, unit in known):
        grid.log.fail("musicxml-meter", "both numbers of a time signature must be more than 0", draft.place)
    unit = lcm(*{(count.denominator * unit).numerator for count, unit in known})
    groups = tuple(int(count * unit / own) for count, own in known)
    grid.limits.check("bar_length", 4 * sum(groups) // unit, grid.log, draft.place)
    if 4 * grid.timebase.resolution * sum(groups) % unit:
        draft.skip("time signatures that are not numbers")
        return None
    return Meter(sum(groups), unit, groups if len(groups) > 1 else (), _SYMBOLS.get(element.get("symbol", "")))


def _read_transpose(draft: PartDraft, element: Element, tick: int, first: bool) -> None:
    found = fields(element)
    chromatic = number(found.get("chromatic")) or Fraction(0)
    semitones = chromatic + 12 * integer(found.get("octave-change"))
    if abs(semitones) > _WIDEST_TRANSPOSITION:
        draft.grid.log.fail("musicxml-pitch", "a <transpose> spans more than eight octaves", draft.place)
    fifths = 7 * (chromatic // 1) - 12 * integer(found.get("diatonic"))
    if "diatonic" not in found or abs(fifths) >= 12:
        fifths = nearest_spelling(chromatic // 1, 0)
    if "double" in found:
        draft.skip("octave doublings")
    shift = Shift(semitones // 1, fifths, float(semitones % 1))
    staff = element.get("number")
    draft.shifts = {None: shift} if staff is None else draft.shifts | {draft.staff(staff): shift}
    if first:
        draft.part.directions.append(Transposition(tick, 0, semitones // 1, fifths))


def _read_tuning(draft: PartDraft, element: Element) -> None:
    strings = {}
    for string in element.iterchildren("staff-tuning"):
        found = fields(string)
        step, octave = found.get("tuning-step", ""), within(found.get("tuning-octave"), 0, 8)
        if step in STEPS and octave is not None:
            alter = within(found.get("tuning-alter"), -2, 2) or 0
            strings[integer(string.get("line"))] = natural_pitch(step, octave) + alter
    instrument = draft.part.instrument
    if strings and not instrument.tuning:
        instrument.tuning = tuple(strings[line] for line in sorted(strings))
    instrument.capo = instrument.capo or within(element.findtext("capo"), 0, 24) or 0
