"""Makes the movement: each staff's events and chord symbols, in parts."""

from dataclasses import replace

from cnconvert.diagnostics import Log
from cnconvert.harmony.chord_symbols import chord_from_intervals
from cnconvert.limits import Limits
from cnconvert.model import Centre, ChordSymbol, Event, Mark, Movement, Note, Part, Voice
from cnconvert.model.checks import HIGHEST_PITCH, LOWEST_PITCH
from cnconvert.notations.hnn import DRUM_ZERO, STEPS, root_spelling, zero_of
from cnconvert.notations.hnn_chords import spellings
from cnconvert.readers.hnn.document import Document, Staff
from cnconvert.readers.hnn.grid import Grid, build_grid
from cnconvert.readers.hnn.items import Kind, Symbol
from cnconvert.readers.hnn.measure import Measure, Placed
from cnconvert.transforms.split_at_bars import continuation

_QUARTER_TONE = 50.0


def build_movement(document: Document, limits: Limits, log: Log) -> Movement:
    grid = build_grid(document, limits, log)
    groups: dict[tuple[bool, int], list[_StaffReader]] = {}
    track: list[ChordSymbol] = []
    for number, (staff, measures) in enumerate(zip(document.staves, grid.measures, strict=True)):
        reader = _StaffReader(staff, grid, document.centre, log)
        for index, measure in enumerate(measures):
            reader.take_measure(index, measure)
        if staff.chord_track and not any(event.notes for event in reader.events):
            track += reader.symbols
        else:
            groups.setdefault((False, number) if staff.part is None else (True, staff.part), []).append(reader)
    parts = [_part(readers) for readers in groups.values()]
    if track:
        parts = parts or [Part("Chords")]
        parts[0].directions += track
    for part in parts:
        part.directions.sort(key=lambda direction: direction.onset)
    return Movement(grid.resolution, grid.bars, parts)


def _part(readers: list["_StaffReader"]) -> Part:
    first = readers[0].staff
    name = first.name.removesuffix(" 1") if len(readers) > 1 else first.name
    staves = {number: staff for staff, number in enumerate(sorted({reader.staff.part_staff for reader in readers}))}
    part = Part(name, staves=len(staves), instrument=first.instrument)
    for reader in sorted(readers, key=lambda reader: reader.staff.part_staff):
        staff = staves[reader.staff.part_staff]
        part.voices.append(Voice(reader.events, staff))
        part.directions += [replace(symbol, staff=staff) for symbol in reader.symbols]
    return part


class _StaffReader:
    def __init__(self, staff: Staff, grid: Grid, centre: Centre | None, log: Log) -> None:
        self.staff, self.grid, self.centre, self.log = staff, grid, centre, log
        self.zero = 2 * (DRUM_ZERO if staff.drums else zero_of(centre))  # in quarter tones
        self.events: list[Event] = []
        self.symbols: list[ChordSymbol] = []
        self._sounding = False  # whether there is a note, chord or symbol for a sustain to hold
        self._lettered = False  # whether the event before has letters

    def take_measure(self, index: int, measure: Measure) -> None:
        start = tick = self.grid.bars[index].start
        step, slot = self.grid.resolution // STEPS, self.grid.slot(measure)
        if not measure.items:
            self._sounding = False
        for placed in measure.items:
            item = placed.item
            length = item.steps * step or slot
            if item.kind is Kind.SUSTAIN and self._sounding:
                self._sustain(tick, length, tick == start or bool(item.steps and self._lettered))
            elif item.kind is Kind.SOUND:
                self.events.append(Event(tick, length, self._notes(placed, index, tick)))
                self._sounding = True
            else:
                self._rest(placed, index, Event(tick, length), tick > start)
            if item.staccato and self.events[-1].notes:
                self.events[-1].marks = (Mark.STACCATO,)
            self._lettered = bool(item.steps)
            tick += length

    def _rest(self, placed: Placed, index: int, rest: Event, follows: bool) -> None:
        if placed.item.kind is Kind.SUSTAIN:
            place = self.grid.place(self.staff, index, placed.offset)
            self.log.warn("loose-sustain", "no note sounds before this sustain; it is read as a rest", place)
        if follows and not self._sounding and not placed.item.steps:
            self.events[-1].length += rest.length
        else:
            self.events.append(rest)
        self._sounding = False

    def _sustain(self, tick: int, length: int, tied: bool) -> None:
        """Slots only count out one value, so they make no tie inside a bar."""
        last = self.events[-1]
        if not tied:
            last.length += length
            return
        # Through any padding at the end of the bar before, so that the note is not struck again.
        last.length = tick - last.onset
        self.events.append(Event(tick, length, [continuation(note) for note in last.notes]))
        for note in last.notes:
            note.tie_start = True

    def _notes(self, placed: Placed, index: int, tick: int) -> list[Note]:
        item = placed.item
        zero = self.zero + 24 * placed.octaves
        if item.symbol:
            self.symbols.append(self._symbol(zero + item.pitches[0], item.symbol, tick))
            if self.staff.chord_track:
                return []
        if not LOWEST_PITCH <= (zero + item.pitches[0]) // 2 <= (zero + item.pitches[-1]) // 2 <= HIGHEST_PITCH:
            place = self.grid.place(self.staff, index, placed.offset)
            self.log.error("pitch-range", "this pitch is too many octaves from the tonic", place)
        if self.staff.drums:
            if any(pitch % 2 for pitch in item.pitches):
                place = self.grid.place(self.staff, index, placed.offset)
                self.log.tally("drum-quarter-tone", "a `+` on a drum staff is ignored", place)
            return [Note((zero + pitch) // 2, unpitched=True) for pitch in item.pitches]
        notes = [Note((zero + pitch) // 2, cents=pitch % 2 * _QUARTER_TONE) for pitch in item.pitches]
        if item.symbol:
            for note, spelling in zip(notes, spellings(self.symbols[-1].root, item.symbol.intervals), strict=True):
                note.spelling = spelling
        return notes

    def _symbol(self, root: int, symbol: Symbol, tick: int) -> ChordSymbol:
        kind, degrees = chord_from_intervals(symbol.intervals)
        detuned = root % 2 * _QUARTER_TONE
        upper = _QUARTER_TONE if symbol.spectral and not detuned else 0.0
        return ChordSymbol(tick, 0, root_spelling(root // 2, self.centre), kind, None, degrees, detuned, upper)
