"""Hangs what stands at a time on a row, since ABC can put it only before a note, a rest or a bar line."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from operator import attrgetter

from cnconvert.harmony.chord_symbols import chord_name
from cnconvert.model import (
    ChordSymbol,
    Direction,
    Dynamic,
    Hairpin,
    Jump,
    Line,
    OctaveLine,
    Part,
    Pedal,
    PedalKind,
    StaffLines,
    Words,
)
from cnconvert.model.events import is_plain_rest
from cnconvert.model.walk import bar_index
from cnconvert.notations.abc import DYNAMIC, OCTAVE_LINES, sign_in
from cnconvert.notations.abc_text import encoded
from cnconvert.writers.abc.header import clef_text, tempo_text
from cnconvert.writers.abc.rows import Row
from cnconvert.writers.abc.staves import Staff
from cnconvert.writers.measures.report import Reporter

_ONSET = attrgetter("onset")
_OCTAVE_NAMES = {octaves: name for name, octaves in OCTAVE_LINES.items()}
_GRID = 4  # to the quarter: what stands between notes is moved to a sixteenth


class Hanger:
    """Adds a row of invisible rests to `rows` where no other has a place."""

    def __init__(self, part: Part, rows: list[Row], report: Reporter) -> None:
        self._part, self._rows, self._report = part, rows, report
        self._bars, self._resolution = report.movement.bars, report.movement.resolution
        self._busy: dict[tuple[Row, str], int] = {}  # until when a row has a line of each kind
        self._has_jumps = any(bar.jump for bar in self._bars)

    def hang_directions(self, staves: Sequence[Staff]) -> None:
        for index, staff in enumerate(staves):
            for tick, clef in staff.clefs.items():
                if tick:
                    self._hang(index, tick, f"[K:{clef_text(clef)}]")
        for direction in self._part.directions:
            self._hang_direction(direction, staves[direction.staff])

    def hang_tempos(self) -> None:
        """All but a speed at the very start, which is in the header."""
        for bar in self._bars:
            for tempo in bar.tempos:
                tick = bar.start + tempo.offset
                if tempo.quarters_per_minute is None and tempo.text:
                    # Players refuse a Q: field with no speed.
                    self._hang(0, tick, self._annotation(tempo.text, below=False))
                elif tempo.quarters_per_minute is not None and (tick or tempo is not bar.tempos[0]):
                    self._hang(0, tick, f"[Q:{tempo_text(tempo, self._report)}]")

    def _hang_direction(self, found: Direction, staff: Staff) -> None:
        match found:
            case Dynamic(mark=mark) if re.fullmatch(DYNAMIC, mark):
                self._hang(found.staff, found.onset, f"!{mark}!")
            case Dynamic(mark=mark) if mark:
                self._report.warn("lost-dynamic", "unusual dynamics become words in ABC", found.onset, self._part)
                self._hang(found.staff, found.onset, self._annotation(mark, below=True))
            case Words() if found.text.strip():
                self._hang(found.staff, found.onset, self._annotation(found.text, found.below))
            case ChordSymbol():
                name = _chord_text(found, staff.settings[bar_index(self._bars, found.onset)].fifths)
                self._hang(found.staff, found.onset, f'"{name}"', cuts_notes=True)
            case StaffLines():
                self._hang(found.staff, found.onset, f"[K:stafflines={found.lines}]")
            case Hairpin():
                sign = "<" if found.louder else ">"
                self._hang_line(found, "hairpin", f"!{sign}(!", f"!{sign})!")
            case Pedal(kind=PedalKind.SUSTAIN):
                self._hang_line(found, "pedal", "!ped!", "!ped-up!")
            case OctaveLine() if found.octaves in _OCTAVE_NAMES:
                # On a note, the end would take that note in, so it goes on a spacer.
                name = _OCTAVE_NAMES[found.octaves]
                self._hang_line(found, "octave", f"!{name}(!", f"!{name})!y")
            case OctaveLine():
                self._report.warn(
                    "lost-octave-line", "lines of three octaves are not kept in ABC", found.onset, self._part
                )

    def _annotation(self, text: str, below: bool) -> str:
        typed = encoded(text.strip(), '"')
        sign = sign_in(typed)
        if sign and (self._has_jumps or sign in (jump.value for jump in Jump)):
            typed = encoded(typed[0], typed[0]) + typed[1:]  # so that it stays text, and is not played
        return f'"{"_" if below else "^"}{typed}"'

    def _hang(self, staff: int, tick: int, text: str, cuts_notes: bool = False) -> None:
        rows = self._on(staff)
        tick = self._snapped(rows, tick)
        row = next((row for row in rows if self._starts_at(row, tick)), None)
        row = row or next((row for row in rows if self._has_place(row, tick, cuts_notes)), None) or self._added(staff)
        places = row.after if tick == self._bars[-1].end else row.before
        places[tick] = places.get(tick, "") + text

    def _hang_line(self, line: Line, kind: str, opening: str, closing: str) -> None:
        rows = self._on(line.staff)
        start = self._snapped(rows, line.onset)
        end = max(start, self._snapped(rows, line.end))
        at_bar_line = end > start and end == self._bars[bar_index(self._bars, end - 1)].end
        free = (row for row in rows if self._busy.get((row, kind), 0) <= start and self._has_place(row, start))
        row = next((row for row in free if at_bar_line or self._has_place(row, end)), None) or self._added(line.staff)
        self._busy[row, kind] = end
        places = row.after if start == self._bars[-1].end else row.before
        places[start] = places.get(start, "") + opening + (closing if end == start else "")
        if at_bar_line:
            row.after[end] = row.after.get(end, "") + closing.removesuffix("y")
        elif end > start:
            row.before[end] = closing + row.before.get(end, "")

    def _on(self, staff: int) -> list[Row]:
        return [row for row in self._rows if row.staff == staff]

    def _added(self, staff: int) -> Row:
        self._rows.append(row := Row(self._part, staff, []))
        self._rows.sort(key=attrgetter("staff"))
        return row

    def _snapped(self, rows: list[Row], tick: int) -> int:
        if self._is_on_grid(tick) or any(self._starts_at(row, tick) for row in rows):
            return tick
        bar = self._bars[bar_index(self._bars, tick)]
        step = next(self._resolution // count for count in (_GRID, 2, 1) if self._resolution % count == 0)
        near = [min(bar.end, bar.start + round((tick - bar.start) / step) * step), bar.end]
        for row in rows:
            index = bisect_right(row.events, tick, key=_ONSET)
            near += [event.onset for event in row.events[max(0, index - 1) : index + 1]]
        self._report.note("moved-direction", "directions between notes are moved to the nearest note or sixteenth")
        return min(near, key=lambda other: abs(other - tick))

    def _is_on_grid(self, tick: int, count: int = _GRID) -> bool:
        bar = self._bars[bar_index(self._bars, tick)]
        return tick == bar.end or (tick - bar.start) * count % self._resolution == 0

    def _starts_at(self, row: Row, tick: int) -> bool:
        index = bisect_right(row.events, tick, key=_ONSET)
        return index > 0 and row.events[index - 1].onset == tick

    def _has_place(self, row: Row, tick: int, cuts_notes: bool = False) -> bool:
        """Whether something starts there, or what lasts through it can be cut with no tuplet."""
        bar = self._bars[bar_index(self._bars, tick)]
        if not row.events or tick in (bar.start, bar.end):
            return True
        index = bisect_right(row.events, tick, key=_ONSET)
        before = row.events[index - 1] if index else None
        if before and tick in (before.onset, before.end):
            return True
        if before and before.end > tick:
            edges = [before.onset, before.end]
            if not cuts_notes and not is_plain_rest(before):
                return False
        else:
            edges = [
                max(bar.start, before.end if before else 0),
                *(event.onset for event in row.events[index : index + 1]),
            ]
        return all(self._is_on_grid(min(edge, bar.end), _GRID**2) for edge in (tick, *edges))


def _chord_text(chord: ChordSymbol, fifths: int) -> str:
    bass = None if chord.bass is None else chord.bass - fifths
    return chord_name(ChordSymbol(0, 0, chord.root - fifths, chord.kind, bass, chord.degrees))
