"""Hangs what stands at a time on a row, since ABC can put it only before a note, a rest or a bar line."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from operator import attrgetter

from cnconvert.harmony.suffixes import is_surely_a_chord
from cnconvert.model import (
    ChordSymbol,
    Direction,
    Dynamic,
    Hairpin,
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
from cnconvert.notations.abc import DYNAMIC, OCTAVE_LINES
from cnconvert.notations.abc_text import encoded
from cnconvert.notations.jump_words import SignKind, sign_in_words
from cnconvert.writers.abc.header import clef_text, key_text, tempo_text
from cnconvert.writers.abc.rows import Row
from cnconvert.writers.abc.staves import Staff
from cnconvert.writers.measures.chords import chord_text
from cnconvert.writers.measures.report import Reporter
from cnconvert.writers.measures.voices import ON_A_STAFF

_ONSET = attrgetter("onset")
_OCTAVE_NAMES = {octaves: name for name, octaves in OCTAVE_LINES.items()}
OWN_LABEL = "\0"  # stands for that of the row; no encoded text has it
_NO_CHORD = "N.C."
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
        for row in self._rows:
            for tick, setting in staves[row.staff].key_changes.items():
                row.before[tick] = f"[K:{key_text(setting.key)}]" + row.before.get(tick, "")

    def hang_tempos(self) -> None:
        """All but a speed at the very start, which is in the header."""
        for bar in self._bars:
            for tempo in bar.tempos:
                tick = bar.start + tempo.offset
                if tempo.quarters_per_minute is None and tempo.text:
                    # Players refuse a Q: field with no speed.
                    self._report.note("tempo-as-words", "a tempo with no speed is written as words", tick)
                    self._hang(0, tick, self._annotation(tempo.text, below=False))
                elif tempo.quarters_per_minute is not None and (tick or tempo is not bar.tempos[0]):
                    self._hang(0, tick, f"[Q:{tempo_text(tempo, tick, self._report)}]")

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
                self._hang_chord(found, staff.settings[bar_index(self._bars, found.onset)].fifths)
            case StaffLines():
                # abc2midi refuses this in a K: field. `Row.label` is not known yet.
                self._hang(found.staff, found.onset, f"[V:{OWN_LABEL} stafflines={found.lines}]")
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
        sign = sign_in_words(text)
        is_jump = sign and (self._has_jumps or sign.kind in (SignKind.DA_CAPO, SignKind.DAL_SEGNO, SignKind.SEGNO))
        if (is_jump or text.strip() == _NO_CHORD) and typed[0].isascii():
            typed = encoded(typed[0], typed[0]) + typed[1:]  # so that it stays text, and is not played
        return f'"{"_" if below else "^"}{typed}"'

    def _hang_chord(self, chord: ChordSymbol, fifths: int) -> None:
        name = encoded(chord_text(chord, fifths, self._part, self._report), '"')
        if not is_surely_a_chord(chord):
            self._report.warn(
                "chord-as-words", "a chord with an unusual suffix is only text in ABC", chord.onset, self._part
            )
        # abc2midi refuses a chord that starts with no note's name.
        self._hang(chord.staff, chord.onset, f'"^{name}"' if name == _NO_CHORD else f'"{name}"', cuts_notes=True)

    def _hang(self, staff: int, tick: int, text: str, cuts_notes: bool = False) -> None:
        rows = self._on(staff)
        tick = self._snapped(rows, tick)
        cuts_notes = cuts_notes or len(rows) >= ON_A_STAFF
        row = next((row for row in rows if self._starts_at(row, tick)), None)
        row = row or next((row for row in rows if self._has_place(row, tick, cuts_notes)), None) or self._added(staff)
        places = row.after if tick == self._bars[-1].end else row.before
        places[tick] = places.get(tick, "") + text

    def _hang_line(self, line: Line, kind: str, opening: str, closing: str) -> None:
        rows = self._on(line.staff)
        start = self._snapped(rows, line.onset)
        end = max(start, self._snapped(rows, line.end))
        if end == start:
            self._report.note("moved-direction", "a line of no length lasts for its note in ABC", start, self._part)
        at_bar_line = end > start and end == self._bars[bar_index(self._bars, end - 1)].end
        ticks = (start,) if at_bar_line else (start, end)
        free = [row for row in rows if self._busy.get((row, kind), 0) <= start]
        # On a full staff, a note is cut in two sooner than a further voice is added.
        places_to_try = ((row, cuts) for cuts in (False, len(rows) >= ON_A_STAFF) for row in free)
        fitting = (row for row, cuts in places_to_try if all(self._has_place(row, tick, cuts) for tick in ticks))
        row = next(fitting, None) or self._added(line.staff)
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
        self._report.note(
            "moved-direction", "directions between notes are moved to the nearest note or sixteenth", tick, self._part
        )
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
