"""The <attributes> of a part: its clefs, signatures, meters and transpositions, wherever they change."""

from collections.abc import Iterator

from cnconvert.model import Bar, ChordSymbol, Clef, ClefChange, ClefSign, Key, Meter, Part
from cnconvert.model.pitch import alter_of, nearest_spelling, octave_of, step_of
from cnconvert.notations.fretboards import GUITAR_TUNING
from cnconvert.notations.musicxml import CLEF_SIGNS, METER_SYMBOLS
from cnconvert.writers.measures.settings import USUAL_LINES, BarSetting, Shift, StaffSetting
from cnconvert.writers.musicxml.inserts import Insert
from cnconvert.writers.musicxml.markup import unprinted, wrap


def has_tab(part: Part) -> bool:
    clefs = (found.clef for found in part.directions if isinstance(found, ClefChange))
    return part.tab_twin or any(clef.sign is ClefSign.TAB for clef in clefs)


class Attributes:
    """Keeps what has been printed, and prints the difference. Call `opening` and then `changes` for each bar."""

    def __init__(self, part: Part, divisions: int) -> None:
        self._part = part
        self._divisions = divisions
        self._has_numerals = any(isinstance(found, ChordSymbol) and found.numerals for found in part.directions)
        self._staves = range(part.staves)
        self._setting: BarSetting | None = None
        self._shifts = {tag: [Shift()] * part.staves for tag in ("transpose", "for-part")}
        self._clefs: list[Clef | None] = [None] * part.staves
        self._keys: list[Key | None] = [None] * part.staves
        self._meters: list[Meter | None] = [None] * part.staves
        self._lines = [USUAL_LINES] * part.staves

    def opening(self, bar: Bar, setting: BarSetting) -> str:
        if setting is self._setting and not bar.meter_hidden:
            return ""
        first, self._setting = self._setting is None, setting
        staves = setting.staves
        keys = [staff.key for staff in staves]
        if keys[0] and len(set(keys)) == 1 and not all(map(self._is_printed, self._staves, keys)):
            self._keys = keys
            signatures = _key_element(keys[0], "")
        else:
            signatures = "".join(map(self._new_key, self._staves, keys))
        time = self._new_meters([staff.meter for staff in staves], bar, first or bar.meter_hidden)
        details = "".join(map(self._new_details, self._staves, staves))
        clefs = "".join(map(self._new_clef, self._staves, staves))
        transpose = self._new_shifts("transpose", [staff.transposition for staff in staves])
        for_parts = self._new_shifts("for-part", [staff.unprinted_transposition for staff in staves])
        divisions = f"<divisions>{self._divisions}</divisions>" * first
        count = f"<staves>{len(staves)}</staves>" * (first and len(staves) > 1)
        children = divisions + signatures + time + count + clefs + details + (transpose or for_parts)
        # One <attributes> cannot hold both kinds of transposition.
        return wrap("attributes", children) + wrap("attributes", transpose and for_parts)

    def changes(self, bar: Bar, setting: BarSetting) -> Iterator[Insert]:
        for tick, staff, _, after in setting.changes:
            signature, details = self._new_key(staff, after.key), self._new_details(staff, after)
            meters = [after.meter if other == staff else meter for other, meter in enumerate(self._meters)]
            if changed := signature + self._new_meters(meters, bar, False) + self._new_clef(staff, after) + details:
                yield Insert(tick, staff, wrap("attributes", changed), None)

    def _number(self, staff: int) -> str:
        return f' number="{staff + 1}"' if self._part.staves > 1 else ""

    def _is_printed(self, staff: int, key: Key | None) -> bool:
        """A change of mode alone would print the same signature again, so only numerals call for one."""
        printed = self._keys[staff]
        return printed == key or bool(printed and key and printed.fifths == key.fifths and not self._has_numerals)

    def _new_key(self, staff: int, key: Key | None) -> str:
        if key is None or self._is_printed(staff, key):
            return ""
        self._keys[staff] = key
        return _key_element(key, self._number(staff))

    def _new_meters(self, meters: list[Meter | None], bar: Bar, even_if_same: bool) -> str:
        before, self._meters = self._meters, meters
        changed = [staff for staff in self._staves if even_if_same or meters[staff] != before[staff]]
        if changed and len(set(meters)) == 1:
            return _time_element(meters[0], unprinted(bar.meter_hidden))
        return "".join(
            _time_element(meters[staff], self._number(staff) + unprinted(bar.meter_hidden)) for staff in changed
        )

    def _new_shifts(self, tag: str, shifts: list[Shift]) -> str:
        before, self._shifts[tag] = self._shifts[tag], shifts
        changed = [(self._number(staff), shifts[staff]) for staff in self._staves if shifts[staff] != before[staff]]
        if changed and len(set(shifts)) == 1:
            changed = [("", shifts[0])]
        inner = "<part-transpose>{}</part-transpose>" if tag == "for-part" else "{}"
        return "".join(f"<{tag}{number}>{inner.format(_interval(shift))}</{tag}>" for number, shift in changed)

    def _new_clef(self, staff: int, setting: StaffSetting) -> str:
        clef = setting.clef
        if clef == self._clefs[staff]:
            return ""
        self._clefs[staff] = clef
        line = f"<line>{clef.line}</line>" * (clef.sign is not ClefSign.PERCUSSION)
        octaves = f"<clef-octave-change>{clef.octaves}</clef-octave-change>" * bool(clef.octaves)
        sign = f"<sign>{CLEF_SIGNS[clef.sign]}</sign>"
        return f"<clef{self._number(staff)}{unprinted(setting.hides_clef)}>{sign}{line}{octaves}</clef>"

    def _new_details(self, staff: int, setting: StaffSetting) -> str:
        """Call it before `_new_clef`."""
        part, before = self._part, self._clefs[staff]
        instrument = part.instrument
        was_tab = before is not None and before.sign is ClefSign.TAB
        # With no tablature to carry the tuning, the top staff does.
        stands_in = not before and not staff and (instrument.tuning or instrument.capo) and not has_tab(part)
        if setting.is_tab == was_tab and not stands_in and setting.lines == self._lines[staff]:
            return ""
        self._lines[staff] = setting.lines
        tuning = (instrument.tuning or GUITAR_TUNING) if setting.is_tab else instrument.tuning if stands_in else ()
        kind = "<staff-type>alternate</staff-type>" * (part.tab_twin and staff == part.staves - 1)
        strings = "".join(_string_element(line, pitch) for line, pitch in enumerate(tuning, 1))
        capo = f"<capo>{instrument.capo}</capo>" * (instrument.capo > 0)
        children = f"{kind}<staff-lines>{setting.lines}</staff-lines>{strings}{capo}"
        return f"<staff-details{self._number(staff)}>{children}</staff-details>"


def _key_element(key: Key, number: str) -> str:
    mode = f"<mode>{key.mode.value}</mode>" if key.mode else ""
    return f"<key{number}><fifths>{key.fifths}</fifths>{mode}</key>"


def _time_element(meter: Meter | None, attributes: str) -> str:
    if meter is None:
        return f"<time{attributes}><senza-misura/></time>"
    symbol = f' symbol="{METER_SYMBOLS[meter.symbol]}"' if meter.symbol else ""
    beats = "+".join(map(str, meter.groups or (meter.beats,)))
    return f"<time{attributes}{symbol}><beats>{beats}</beats><beat-type>{meter.unit}</beat-type></time>"


def _interval(shift: Shift) -> str:
    semitones, steps = shift.semitones, shift.steps
    octaves = int(semitones / 12)
    change = f"<octave-change>{octaves}</octave-change>" * bool(octaves)
    return f"<diatonic>{steps - 7 * octaves}</diatonic><chromatic>{semitones - 12 * octaves}</chromatic>{change}"


def _string_element(line: int, pitch: int) -> str:
    spelling = nearest_spelling(pitch, 1)
    alter = f"<tuning-alter>{alter_of(spelling)}</tuning-alter>" * bool(alter_of(spelling))
    octave = f"<tuning-octave>{max(0, min(9, octave_of(pitch, spelling)))}</tuning-octave>"
    return f'<staff-tuning line="{line}"><tuning-step>{step_of(spelling)}</tuning-step>{alter}{octave}</staff-tuning>'
