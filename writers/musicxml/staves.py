"""What a part's staves say as they go: clefs, signatures, meters and transpositions."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from cnconvert.analysis.clefs import infer_clefs, middle_line
from cnconvert.model import (
    TREBLE,
    Bar,
    ChordSymbol,
    Clef,
    ClefChange,
    ClefSign,
    Key,
    Meter,
    Movement,
    Part,
    StaffKey,
    StaffLines,
    StaffMeter,
    Transposition,
)
from cnconvert.model.pitch import alter_of, nearest_spelling, octave_of, pitch_class_of, step_of
from cnconvert.model.walk import bar_index
from cnconvert.notations.musicxml import CLEF_SIGNS, METER_SYMBOLS
from cnconvert.writers.musicxml.markup import unprinted, wrap

GUITAR_TUNING = (40, 45, 50, 55, 59, 64)
_MOST_FIFTHS = 7
_USUAL_LINES = 5

_Change = ClefChange | StaffKey | StaffMeter | StaffLines | Transposition


class Shift(NamedTuple):
    """From written to sounding pitch."""

    semitones: int = 0
    fifths: int = 0


@dataclass(slots=True)
class BarSetting:
    """What is in force on a part's staves in one bar."""

    shifts: list[
        tuple[int, int]
    ]  # each staff's `Shift`; enharmonic where the written signature would pass seven sharps or flats
    signatures: list[int]  # of each staff, at the start of the bar
    tab: frozenset[int]  # the staves that are tablature
    clefs: list[Clef]  # at the start of the bar
    lines: list[int]  # likewise
    attributes: str = ""  # likewise
    changes: list[tuple[int, int, str]] = field(default_factory=list)  # tick, staff and <attributes> within the bar
    later_signatures: list[tuple[int, int, int]] = field(default_factory=list)  # tick, staff and fifths
    later_clefs: list[ClefChange] = field(default_factory=list)

    def middle_line(self, staff: int, tick: int) -> float:
        """About the sounding pitch of a note on the middle line."""
        changes = (
            change.clef for change in reversed(self.later_clefs) if change.staff == staff and change.onset <= tick
        )
        # Less half a semitone, so that the middle line counts as high.
        return middle_line(next(changes, self.clefs[staff])) - 0.5 + self.shifts[staff][0]


def has_tab(part: Part) -> bool:
    clefs = (found.clef for found in part.directions if isinstance(found, ClefChange))
    return part.tab_twin or any(clef.sign is ClefSign.TAB for clef in clefs)


def bar_settings(part: Part, movement: Movement, keys: Sequence[Key], divisions: int) -> list[BarSetting]:
    staves = _Staves(part, divisions, movement.concert_pitch)
    changes: list[list[_Change]] = [[] for _ in movement.bars]
    for direction in (*infer_clefs(part, movement), *part.directions):
        if isinstance(direction, _Change):
            index = bar_index(movement.bars, direction.onset)
            # <transpose> applies to all that follows it in the file, so within a bar it would catch the earlier
            # notes of later voices. Waiting for the bar line keeps every sounding pitch.
            index += isinstance(direction, Transposition) and direction.onset > movement.bars[index].start
            if index < len(changes) and direction.onset < movement.end:
                changes[index].append(direction)
    settings = []
    unchanged: tuple[Meter | None, Key, BarSetting] | None = None  # for as long as there is nothing new to say
    for bar, key, found in zip(movement.bars, keys, changes, strict=True):
        if unchanged and not found and not bar.meter_hidden and unchanged[:2] == (bar.meter, key):
            settings.append(unchanged[2])
            continue
        for change in found:
            if change.onset <= bar.start:
                staves.apply(change)
        setting = staves.open_bar(bar, key)
        for change in sorted(found, key=lambda change: change.onset):
            if change.onset > bar.start:
                staves.apply(change)
                staves.change_within(setting, change.onset, change.staff, key, bar)
                if isinstance(change, ClefChange):
                    setting.later_clefs.append(change)
        settings.append(setting)
        unchanged = None if found or setting.attributes else (bar.meter, key, setting)
    return settings


class _Staves:
    """Keeps what is in force beside what has been printed, and prints the difference."""

    def __init__(self, part: Part, divisions: int, concert_pitch: bool) -> None:
        self._part = part
        self._divisions = divisions
        self._concert_pitch = concert_pitch
        self._has_numerals = any(isinstance(found, ChordSymbol) and found.numerals for found in part.directions)
        self._first = True
        self._staves = range(part.staves)
        self._clefs = [ClefChange(0, staff, TREBLE) for staff in self._staves]
        self._own_keys: list[Key | None] = [None] * part.staves
        self._own_meters: list[Meter | None] = [None] * part.staves
        self._own_lines: list[int | None] = [None] * part.staves
        self._shifts = [Shift()] * part.staves
        self._shifts_for_parts = [Shift()] * part.staves  # those that a score at concert pitch does not print
        self._printed_shifts = {"transpose": self._shifts[:], "for-part": self._shifts[:]}
        self._printed_clefs: list[Clef | None] = [None] * part.staves
        self._printed_keys: list[Key | None] = [None] * part.staves
        self._printed_meters: list[Meter | None] = [None] * part.staves
        self._printed_lines = [_USUAL_LINES] * part.staves

    def apply(self, change: _Change) -> None:
        match change:
            case ClefChange():
                self._clefs[change.staff] = change
            case StaffKey():
                self._own_keys[change.staff] = change.key
            case StaffMeter():
                self._own_meters[change.staff] = change.meter
            case StaffLines():
                self._own_lines[change.staff] = change.lines
            case Transposition(semitones=semitones, fifths=fifths):
                fits = pitch_class_of(fifths) == semitones % 12
                shift = Shift(semitones, fifths if fits else nearest_spelling(semitones, 0))
                pair = (Shift(), shift) if self._concert_pitch and semitones % 12 else (shift, Shift())
                for staff in (change.staff,) if change.staff_only else self._staves:
                    self._shifts[staff], self._shifts_for_parts[staff] = pair

    def open_bar(self, bar: Bar, key: Key) -> BarSetting:
        staves = self._staves
        first, self._first = self._first, False
        keys = [self._key(staff, key) for staff in staves]
        if keys[0] and len(set(keys)) == 1 and not all(map(self._is_printed, staves, keys)):
            self._printed_keys = keys
            signatures = _key_element(keys[0], "")
        else:
            signatures = "".join(self._new_key(staff, key) for staff in staves)
        time = self._new_meters(bar, first or bar.meter_hidden)
        details = "".join(self._new_details(staff) for staff in staves)
        clefs = "".join(self._new_clef(staff) for staff in staves)
        transpose = self._new_shifts("transpose", self._shifts)
        for_parts = self._new_shifts("for-part", self._shifts_for_parts)
        divisions = f"<divisions>{self._divisions}</divisions>" * first
        count = f"<staves>{len(staves)}</staves>" * (first and len(staves) > 1)
        # One <attributes> cannot hold both kinds of transposition.
        attributes = wrap(
            "attributes", divisions + signatures + time + count + clefs + details + (transpose or for_parts)
        )
        return BarSetting(
            [(self._shifts[staff].semitones, self._fifths(staff, key)) for staff in staves],
            [found.fifths if found else 0 for found in keys],
            frozenset(staff for staff in staves if self._clefs[staff].clef.sign is ClefSign.TAB),
            [change.clef for change in self._clefs],
            self._printed_lines[:],
            attributes + wrap("attributes", transpose and for_parts),
        )

    def change_within(self, setting: BarSetting, tick: int, staff: int, key: Key, bar: Bar) -> None:
        signature, details = self._new_key(staff, key), self._new_details(staff)
        if changed := signature + self._new_meters(bar, False) + self._new_clef(staff) + details:
            setting.changes.append((tick, staff, wrap("attributes", changed)))
        if signature and (printed := self._printed_keys[staff]):
            setting.later_signatures.append((tick, staff, printed.fifths))

    def _fifths(self, staff: int, key: Key) -> int:
        fifths = self._shifts[staff].fifths
        written = key.fifths - fifths
        if fifths and abs(written) > _MOST_FIFTHS and not any(self._own_keys):
            return fifths + (12 if written > 0 else -12)
        return fifths

    def _key(self, staff: int, key: Key) -> Key | None:
        if self._clefs[staff].clef.sign is ClefSign.PERCUSSION:
            return self._own_keys[staff]
        return self._own_keys[staff] or Key(key.fifths - self._fifths(staff, key), key.mode)

    def _number(self, staff: int) -> str:
        return f' number="{staff + 1}"' if self._part.staves > 1 else ""

    def _is_printed(self, staff: int, key: Key | None) -> bool:
        """A change of mode alone would print the same signature again, so only numerals call for one."""
        printed = self._printed_keys[staff]
        return printed == key or bool(printed and key and printed.fifths == key.fifths and not self._has_numerals)

    def _new_key(self, staff: int, key: Key) -> str:
        written = self._key(staff, key)
        if written is None or self._is_printed(staff, written):
            return ""
        self._printed_keys[staff] = written
        return _key_element(written, self._number(staff))

    def _new_meters(self, bar: Bar, even_if_same: bool) -> str:
        meters = [own or bar.meter for own in self._own_meters]
        before, self._printed_meters = self._printed_meters, meters
        changed = [staff for staff in self._staves if even_if_same or meters[staff] != before[staff]]
        if changed and len(set(meters)) == 1:
            return _time_element(meters[0], unprinted(bar.meter_hidden))
        return "".join(
            _time_element(meters[staff], self._number(staff) + unprinted(bar.meter_hidden)) for staff in changed
        )

    def _new_shifts(self, tag: str, shifts: list[Shift]) -> str:
        before, self._printed_shifts[tag] = self._printed_shifts[tag], shifts[:]
        changed = [(self._number(staff), shifts[staff]) for staff in self._staves if shifts[staff] != before[staff]]
        if changed and len(set(shifts)) == 1:
            changed = [("", shifts[0])]
        inner = "<part-transpose>{}</part-transpose>" if tag == "for-part" else "{}"
        return "".join(f"<{tag}{number}>{inner.format(_interval(*shift))}</{tag}>" for number, shift in changed)

    def _new_clef(self, staff: int) -> str:
        clef, hidden = self._clefs[staff].clef, self._clefs[staff].hidden
        if clef == self._printed_clefs[staff]:
            return ""
        self._printed_clefs[staff] = clef
        line = f"<line>{clef.line}</line>" * (clef.sign is not ClefSign.PERCUSSION)
        octaves = f"<clef-octave-change>{clef.octaves}</clef-octave-change>" * bool(clef.octaves)
        sign = f"<sign>{CLEF_SIGNS[clef.sign]}</sign>"
        return f"<clef{self._number(staff)}{unprinted(hidden)}>{sign}{line}{octaves}</clef>"

    def _new_details(self, staff: int) -> str:
        """Call it before `_new_clef`."""
        part, before = self._part, self._printed_clefs[staff]
        instrument = part.instrument
        tab, was_tab = self._clefs[staff].clef.sign is ClefSign.TAB, before is not None and before.sign is ClefSign.TAB
        # With no tablature to carry the tuning, the top staff does.
        stands_in = not before and not staff and (instrument.tuning or instrument.capo) and not has_tab(part)
        tuning = (instrument.tuning or GUITAR_TUNING) if tab else instrument.tuning if stands_in else ()
        lines = self._own_lines[staff]
        if lines is None:
            lines = len(tuning) if tab else _USUAL_LINES
        if tab == was_tab and not stands_in and lines == self._printed_lines[staff]:
            return ""
        self._printed_lines[staff] = lines
        kind = "<staff-type>alternate</staff-type>" * (part.tab_twin and staff == part.staves - 1)
        strings = "".join(_string_element(line, pitch) for line, pitch in enumerate(tuning, 1))
        capo = f"<capo>{instrument.capo}</capo>" * (instrument.capo > 0)
        children = f"{kind}<staff-lines>{lines}</staff-lines>{strings}{capo}"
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


def _interval(semitones: int, fifths: int) -> str:
    steps = 4 * fifths + 7 * (semitones - 7 * fifths) // 12
    octaves = int(semitones / 12)
    change = f"<octave-change>{octaves}</octave-change>" * bool(octaves)
    return f"<diatonic>{steps - 7 * octaves}</diatonic><chromatic>{semitones - 12 * octaves}</chromatic>{change}"


def _string_element(line: int, pitch: int) -> str:
    spelling = nearest_spelling(pitch, 1)
    alter = f"<tuning-alter>{alter_of(spelling)}</tuning-alter>" * bool(alter_of(spelling))
    octave = f"<tuning-octave>{max(0, min(9, octave_of(pitch, spelling)))}</tuning-octave>"
    return f'<staff-tuning line="{line}"><tuning-step>{step_of(spelling)}</tuning-step>{alter}{octave}</staff-tuning>'
