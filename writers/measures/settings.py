"""What is in force on a part's staves, bar by bar: clefs, written keys, meters, lines and transpositions."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from operator import attrgetter
from typing import NamedTuple

from cnconvert.analysis.clefs import infer_clefs
from cnconvert.model import (
    TREBLE,
    Bar,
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
from cnconvert.model.pitch import nearest_spelling, pitch_class_of
from cnconvert.model.walk import bar_index
from cnconvert.notations.fretboards import GUITAR_TUNING

MOST_FIFTHS = 7
USUAL_LINES = 5

_Direction = ClefChange | StaffKey | StaffMeter | StaffLines | Transposition


class Shift(NamedTuple):
    """The interval from written to sounding pitch."""

    semitones: int = 0
    fifths: int = 0

    @property
    def steps(self) -> int:
        return (7 * self.semitones - self.fifths) // 12


class StaffSetting(NamedTuple):
    clef: Clef
    hides_clef: bool
    key: Key | None  # as written; None on a percussion staff
    meter: Meter | None
    lines: int
    shift: Shift  # of its notes: `transposition`, made enharmonic if the signature would pass seven sharps or flats
    transposition: Shift
    unprinted_transposition: Shift  # that of its part, which a score at concert pitch does not print

    @property
    def signature(self) -> int:
        return self.key.fifths if self.key else 0

    @property
    def is_tab(self) -> bool:
        return self.clef.sign is ClefSign.TAB


class Change(NamedTuple):
    """One direction's effect inside a bar."""

    tick: int
    staff: int
    before: StaffSetting
    after: StaffSetting


@dataclass(slots=True)
class BarSetting:
    """Bars in which nothing changes share one."""

    staves: list[StaffSetting]  # at the start of the bar
    changes: list[Change] = field(default_factory=list)  # in order

    def at(self, staff: int, tick: int) -> StaffSetting:
        for index in reversed(range(bisect_right(self.changes, tick, key=attrgetter("tick")))):
            if self.changes[index].staff == staff:
                return self.changes[index].after
        return self.staves[staff]


def bar_settings(part: Part, movement: Movement, keys: Sequence[Key]) -> list[BarSetting]:
    """`keys` has the sounding signature of each bar."""
    staves = _Staves(part, movement.concert_pitch)
    settings: list[BarSetting] = []
    unchanged: tuple[Meter | None, Key] | None = None  # what the last setting is good for
    for bar, key, directions in zip(movement.bars, keys, _directions_by_bar(part, movement), strict=True):
        if not directions and unchanged == (bar.meter, key):
            settings.append(settings[-1])
            continue
        for direction in directions:
            if direction.onset <= bar.start:
                staves.apply(direction)
        setting = BarSetting([staves.setting(staff, bar, key) for staff in range(part.staves)])
        for direction in sorted(directions, key=attrgetter("onset")):
            if direction.onset > bar.start:
                before = staves.setting(direction.staff, bar, key)
                staves.apply(direction)
                after = staves.setting(direction.staff, bar, key)
                setting.changes.append(Change(direction.onset, direction.staff, before, after))
        settings.append(setting)
        unchanged = None if setting.changes else (bar.meter, key)
    return settings


def _directions_by_bar(part: Part, movement: Movement) -> list[list[_Direction]]:
    bars = movement.bars
    by_bar: list[list[_Direction]] = [[] for _ in bars]
    for direction in (*infer_clefs(part, movement), *part.directions) if bars else ():
        if isinstance(direction, _Direction) and direction.onset < movement.end:
            index = bar_index(bars, direction.onset)
            # Files give a bar one voice after another, so a transposition inside it would catch the earlier notes
            # of later voices. Waiting for the bar line keeps every sounding pitch.
            if isinstance(direction, Transposition) and direction.onset > bars[index].start:
                index += 1
            if index < len(bars):
                by_bar[index].append(direction)
    return by_bar


class _Staves:
    """Keeps what the directions so far have said."""

    def __init__(self, part: Part, concert_pitch: bool) -> None:
        self._concert_pitch = concert_pitch
        self._strings = len(part.instrument.tuning or GUITAR_TUNING)
        self._clefs = [ClefChange(0, staff, TREBLE) for staff in range(part.staves)]
        self._keys: list[Key | None] = [None] * part.staves
        self._meters: list[Meter | None] = [None] * part.staves
        self._lines: list[int | None] = [None] * part.staves
        self._transpositions = [Shift()] * part.staves

    def apply(self, direction: _Direction) -> None:
        match direction:
            case ClefChange():
                self._clefs[direction.staff] = direction
            case StaffKey():
                self._keys[direction.staff] = direction.key
            case StaffMeter():
                self._meters[direction.staff] = direction.meter
            case StaffLines():
                self._lines[direction.staff] = direction.lines
            case Transposition(semitones=semitones, fifths=fifths):
                if pitch_class_of(fifths) != semitones % 12:
                    fifths = nearest_spelling(semitones, 0)
                for staff in (direction.staff,) if direction.staff_only else range(len(self._clefs)):
                    self._transpositions[staff] = Shift(semitones, fifths)

    def setting(self, staff: int, bar: Bar, key: Key) -> StaffSetting:
        clef, lines = self._clefs[staff], self._lines[staff]
        if lines is None:
            lines = self._strings if clef.clef.sign is ClefSign.TAB else USUAL_LINES
        printed, unprinted = self._transpositions[staff], Shift()
        if self._concert_pitch and printed.semitones % 12:
            printed, unprinted = unprinted, printed
        shift, signature = printed, key.fifths - printed.fifths
        if printed.fifths and abs(signature) > MOST_FIFTHS and not any(self._keys):
            shift = Shift(printed.semitones, printed.fifths + (12 if signature > 0 else -12))
        written = self._keys[staff]
        if not written and clef.clef.sign is not ClefSign.PERCUSSION:
            written = Key(key.fifths - shift.fifths, key.mode)
        meter = self._meters[staff] or bar.meter
        return StaffSetting(clef.clef, clef.hidden, written, meter, lines, shift, printed, unprinted)
