"""What a part's staves say as they go: clefs, signatures, meters and transpositions."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from cnconvert.analysis.clefs import infer_clefs
from cnconvert.model import TREBLE, Clef, ClefChange, ClefSign, Key, Meter, Movement, Part, StaffKey, Transposition
from cnconvert.model.pitch import alter_of, nearest_spelling, octave_of, pitch_class_of, step_of
from cnconvert.model.walk import bar_index
from cnconvert.notations.musicxml import CLEF_SIGNS, METER_SYMBOLS
from cnconvert.writers.musicxml.markup import wrap

GUITAR_TUNING = (40, 45, 50, 55, 59, 64)
_MOST_FIFTHS = 7
_CLEF_PITCHES = {ClefSign.G: 67, ClefSign.F: 53, ClefSign.C: 60}


@dataclass(slots=True)
class BarSetting:
    """What is in force on a part's staves in one bar."""

    semitones: int  # from written to sounding pitch
    fifths: int  # likewise, and enharmonic where the written signature would pass seven sharps or flats
    signatures: list[int]  # of each staff, at the start of the bar
    tab: frozenset[int]  # the staves that are tablature
    clefs: list[Clef]  # at the start of the bar
    attributes: str = ""  # likewise
    changes: list[tuple[int, int, str]] = field(default_factory=list)  # tick, staff and <attributes> within the bar
    later_signatures: list[tuple[int, int, int]] = field(default_factory=list)  # tick, staff and fifths
    later_clefs: list[ClefChange] = field(default_factory=list)

    def middle_line(self, staff: int, tick: int) -> float:
        """About the sounding pitch of a note on the middle line."""
        changes = (
            change.clef for change in reversed(self.later_clefs) if change.staff == staff and change.onset <= tick
        )
        clef = next(changes, self.clefs[staff])
        if clef.sign not in _CLEF_PITCHES:
            clef = TREBLE
        # A line is a third, 3.5 semitones, from the next; less half a semitone, so that the middle line counts as high.
        return _CLEF_PITCHES[clef.sign] + 3.5 * (3 - clef.line) - 0.5 + 12 * clef.octaves + self.semitones


def has_tab(part: Part) -> bool:
    return any(isinstance(found, ClefChange) and found.clef.sign is ClefSign.TAB for found in part.directions)


def bar_settings(part: Part, movement: Movement, keys: Sequence[Key], divisions: int) -> list[BarSetting]:
    staves = _Staves(part, divisions)
    changes: list[list[ClefChange | StaffKey | Transposition]] = [[] for _ in movement.bars]
    for direction in (*infer_clefs(part, movement), *part.directions):
        if isinstance(direction, ClefChange | StaffKey | Transposition):
            index = bar_index(movement.bars, direction.onset)
            # <transpose> applies to all that follows it in the file, so within a bar it would catch the earlier
            # notes of later voices. Waiting for the bar line keeps every sounding pitch.
            index += isinstance(direction, Transposition) and direction.onset > movement.bars[index].start
            if index < len(changes) and direction.onset < movement.end:
                changes[index].append(direction)
    settings = []
    unchanged: tuple[Meter | None, Key, BarSetting] | None = None  # for as long as there is nothing new to say
    for bar, key, found in zip(movement.bars, keys, changes, strict=True):
        if unchanged and not found and unchanged[:2] == (bar.meter, key):
            settings.append(unchanged[2])
            continue
        for change in found:
            if change.onset <= bar.start:
                staves.apply(change)
        setting = staves.open_bar(bar.meter, key)
        for change in sorted(found, key=lambda change: change.onset):
            if change.onset > bar.start:
                staves.apply(change)
                staves.change_within(setting, change.onset, change.staff, key)
                if isinstance(change, ClefChange):
                    setting.later_clefs.append(change)
        settings.append(setting)
        unchanged = None if found or setting.attributes else (bar.meter, key, setting)
    return settings


class _Staves:
    """Keeps what is in force beside what has been printed, and prints the difference."""

    def __init__(self, part: Part, divisions: int) -> None:
        self._part = part
        self._divisions = divisions
        self._first = True
        self._clefs = [TREBLE] * part.staves
        self._own_keys: list[Key | None] = [None] * part.staves
        self._transposition = self._printed_transposition = (0, 0)
        self._printed_clefs: list[Clef | None] = [None] * part.staves
        self._printed_keys: list[Key | None] = [None] * part.staves
        self._printed_meter: Meter | None = None

    def apply(self, change: ClefChange | StaffKey | Transposition) -> None:
        if isinstance(change, ClefChange):
            self._clefs[change.staff] = change.clef
        elif isinstance(change, StaffKey):
            self._own_keys[change.staff] = change.key
        elif pitch_class_of(change.fifths) == change.semitones % 12:
            self._transposition = (change.semitones, change.fifths)
        else:
            self._transposition = (change.semitones, nearest_spelling(change.semitones, 0))

    def open_bar(self, meter: Meter | None, key: Key) -> BarSetting:
        staves = range(self._part.staves)
        first, self._first = self._first, False
        keys = [self._key(staff, key) for staff in staves]
        if keys != self._printed_keys and keys[0] and len(set(keys)) == 1:
            self._printed_keys = keys
            signatures = _key_element(keys[0], "")
        else:
            signatures = "".join(self._new_key(staff, key) for staff in staves)
        time = _time_element(meter) if first or meter != self._printed_meter else ""
        self._printed_meter = meter
        details = "".join(self._new_details(staff) for staff in staves)
        clefs = "".join(self._new_clef(staff) for staff in staves)
        transpose = _transpose_element(*self._transposition) * (self._transposition != self._printed_transposition)
        self._printed_transposition = self._transposition
        divisions = f"<divisions>{self._divisions}</divisions>" * first
        count = f"<staves>{len(staves)}</staves>" * (first and len(staves) > 1)
        return BarSetting(
            self._transposition[0],
            self._fifths(key),
            [found.fifths if found else 0 for found in keys],
            frozenset(staff for staff in staves if self._clefs[staff].sign is ClefSign.TAB),
            list(self._clefs),
            wrap("attributes", divisions + signatures + time + count + clefs + details + transpose),
        )

    def change_within(self, setting: BarSetting, tick: int, staff: int, key: Key) -> None:
        signature, details = self._new_key(staff, key), self._new_details(staff)
        if changed := signature + self._new_clef(staff) + details:
            setting.changes.append((tick, staff, wrap("attributes", changed)))
        if signature and (printed := self._printed_keys[staff]):
            setting.later_signatures.append((tick, staff, printed.fifths))

    def _fifths(self, key: Key) -> int:
        fifths = self._transposition[1]
        written = key.fifths - fifths
        if fifths and abs(written) > _MOST_FIFTHS and not any(self._own_keys):
            return fifths + (12 if written > 0 else -12)
        return fifths

    def _key(self, staff: int, key: Key) -> Key | None:
        if self._clefs[staff].sign is ClefSign.PERCUSSION:
            return self._own_keys[staff]
        return self._own_keys[staff] or Key(key.fifths - self._fifths(key), key.mode)

    def _number(self, staff: int) -> str:
        return f' number="{staff + 1}"' if self._part.staves > 1 else ""

    def _new_key(self, staff: int, key: Key) -> str:
        written = self._key(staff, key)
        if written is None or written == self._printed_keys[staff]:
            return ""
        self._printed_keys[staff] = written
        return _key_element(written, self._number(staff))

    def _new_clef(self, staff: int) -> str:
        clef = self._clefs[staff]
        if clef == self._printed_clefs[staff]:
            return ""
        self._printed_clefs[staff] = clef
        line = f"<line>{clef.line}</line>" * (clef.sign is not ClefSign.PERCUSSION)
        octaves = f"<clef-octave-change>{clef.octaves}</clef-octave-change>" * bool(clef.octaves)
        return f"<clef{self._number(staff)}><sign>{CLEF_SIGNS[clef.sign]}</sign>{line}{octaves}</clef>"

    def _new_details(self, staff: int) -> str:
        """Call it before `_new_clef`."""
        instrument, before = self._part.instrument, self._printed_clefs[staff]
        tab, was_tab = self._clefs[staff].sign is ClefSign.TAB, before is not None and before.sign is ClefSign.TAB
        # With no tablature to carry the tuning, the top staff does.
        stands_in = not before and not staff and (instrument.tuning or instrument.capo) and not has_tab(self._part)
        if tab == was_tab and not stands_in:
            return ""
        tuning = (instrument.tuning or GUITAR_TUNING) if tab else instrument.tuning if stands_in else ()
        strings = "".join(_string_element(line, pitch) for line, pitch in enumerate(tuning, 1))
        capo = f"<capo>{instrument.capo}</capo>" * (instrument.capo > 0)
        lines = f"<staff-lines>{len(tuning) if tab else 5}</staff-lines>"
        return f"<staff-details{self._number(staff)}>{lines}{strings}{capo}</staff-details>"


def _key_element(key: Key, number: str) -> str:
    mode = f"<mode>{key.mode.value}</mode>" if key.mode else ""
    return f"<key{number}><fifths>{key.fifths}</fifths>{mode}</key>"


def _time_element(meter: Meter | None) -> str:
    if meter is None:
        return "<time><senza-misura/></time>"
    symbol = f' symbol="{METER_SYMBOLS[meter.symbol]}"' if meter.symbol else ""
    beats = "+".join(map(str, meter.groups or (meter.beats,)))
    return f"<time{symbol}><beats>{beats}</beats><beat-type>{meter.unit}</beat-type></time>"


def _transpose_element(semitones: int, fifths: int) -> str:
    steps = 4 * fifths + 7 * (semitones - 7 * fifths) // 12
    octaves = int(semitones / 12)
    change = f"<octave-change>{octaves}</octave-change>" * bool(octaves)
    interval = f"<diatonic>{steps - 7 * octaves}</diatonic><chromatic>{semitones - 12 * octaves}</chromatic>"
    return f"<transpose>{interval}{change}</transpose>"


def _string_element(line: int, pitch: int) -> str:
    spelling = nearest_spelling(pitch, 1)
    alter = f"<tuning-alter>{alter_of(spelling)}</tuning-alter>" * bool(alter_of(spelling))
    octave = f"<tuning-octave>{max(0, min(9, octave_of(pitch, spelling)))}</tuning-octave>"
    return f'<staff-tuning line="{line}"><tuning-step>{step_of(spelling)}</tuning-step>{alter}{octave}</staff-tuning>'
