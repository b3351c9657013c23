"""Directions as attributes. Tenuto has them only on events, so each is anchored to a tick where one can start."""

from bisect import bisect_left, bisect_right
from dataclasses import replace
from math import gcd
from typing import assert_never

from cnconvert.diagnostics import Log
from cnconvert.losses import place_of
from cnconvert.model import (
    ChordSymbol,
    Clef,
    ClefChange,
    ClefSign,
    Control,
    ControlKind,
    Curve,
    DrawnLine,
    Dynamic,
    FiguredBass,
    Hairpin,
    InnerBarline,
    InstrumentChange,
    Line,
    Movement,
    MultiRest,
    OctaveLine,
    Pedal,
    Shorthand,
    StaffKey,
    StaffLines,
    StaffMeter,
    StaffSwing,
    Symbol,
    Transposition,
    Words,
)
from cnconvert.model.any_direction import AnyDirection, known_directions
from cnconvert.model.checks import HIGHEST_PITCH, LOWEST_PITCH
from cnconvert.model.pitch import nearest_spelling
from cnconvert.model.walk import bar_index
from cnconvert.notations.tenuto import CLEFS, CURVES, DYNAMICS, OTTAVAS, TECHNIQUES, Style
from cnconvert.writers.measures.chords import chord_text
from cnconvert.writers.measures.report import Reporter
from cnconvert.writers.tenuto.settings import key_name, writable_key
from cnconvert.writers.tenuto.staves import Anchor, Staff, lane_events
from cnconvert.writers.tenuto.text import number, string

_CLEF_NAMES = {clef: name for name, clef in CLEFS.items()}
_CURVE_NAMES = {curve: name for name, curve in CURVES.items()}
_OTTAVA_NAMES = {octaves: name for name, octaves in OTTAVAS.items()}
_TECHNIQUE_NAMES = {words: name for name, words in TECHNIQUES.items()}
_LINE_ENDS = {Pedal: ".ped_up", Hairpin: ".x_hairpin_end", OctaveLine: ".loco"}
_LINE_CODES = {Pedal: "lost-pedal", Hairpin: "lost-hairpin", OctaveLine: "lost-octave-line"}
_MIXER = {7: "vol", 10: "pan"}
_WIDEST_BEND = 4800


def anchor_directions(staves: list[Staff], movement: Movement, log: Log) -> None:
    """For the staves of one part."""
    own: dict[int, list[AnyDirection]] = {}
    for direction in known_directions(staves[0].part.directions):
        own.setdefault(0 if isinstance(direction, Control | Transposition) else direction.staff, []).append(direction)
    for staff in staves:
        if movement.bars and (directions := own.pop(staff.place, None)):
            _Anchorer(staff, movement, log).add(directions)


class _Anchorer:
    def __init__(self, staff: Staff, movement: Movement, log: Log) -> None:
        self._staff = staff
        self._movement = movement
        self._log = log
        events = [event for lane in staff.lanes for bar in lane.values() for event in bar]
        edges = {event.onset for event in events} | {event.onset + event.length for event in events}
        self._edge_set = edges.union(bar.start for bar in movement.bars) | {movement.end}
        self._edges = sorted(self._edge_set)
        self._sixteenth = movement.resolution // gcd(movement.resolution, 4)

    def add(self, directions: list[AnyDirection]) -> None:
        for kind in _LINE_ENDS:
            self._add_lines([found for found in directions if isinstance(found, Line) and type(found) is kind])
        self._add_controls([found for found in directions if isinstance(found, Control)])
        for direction in directions:
            if text := self._attribute(direction):
                self._put(self._start(direction.onset), text)

    def _put(self, tick: int, text: str, end: int | None = None) -> None:
        index = bar_index(self._movement.bars, tick)
        self._staff.anchors.setdefault(index, {}).setdefault(tick, []).append(Anchor(text, end))

    def _lose(self, code: str, message: str, tick: int) -> None:
        self._log.tally(code, message, place_of(self._movement, tick, self._staff.part))

    def _note(self, code: str, message: str, tick: int) -> None:
        self._log.note(code, message, place_of(self._movement, tick, self._staff.part))

    def _note_move(self, tick: int) -> None:
        self._note("moved-direction", "directions between notes are moved to the nearest note or sixteenth", tick)

    def _snapped(self, tick: int, between_notes: bool = True) -> int:
        """The nearest edge of an event or, if it may go `between_notes` on a space, the nearest sixteenth."""
        if tick in self._edge_set:
            return tick
        index = bisect_left(self._edges, tick)
        choices = self._edges[index - 1 : index + 1]
        if between_notes:
            bar = self._movement.bars[bar_index(self._movement.bars, tick)]
            below = tick - (tick - bar.start) % self._sixteenth
            choices += [below, min(below + self._sixteenth, bar.end)]
        nearest = min(choices, key=lambda choice: abs(choice - tick))
        if nearest != tick:
            self._note_move(tick)
        return nearest

    def _start(self, tick: int, between_notes: bool = True) -> int:
        tick = self._snapped(tick, between_notes)
        if tick < self._movement.end:
            return tick
        self._note_move(tick)
        return self._edges[-2]

    def _attribute(self, direction: AnyDirection) -> str:
        match direction:
            case Dynamic(mark=""):
                return ""  # only played
            case Dynamic(mark=mark):
                is_own = mark in DYNAMICS and not (mark == "p" and self._staff.style is Style.TAB)
                return f".{mark}" if is_own else f".x_dynamic({string(mark)})"
            case Words(text=text, below=below):
                if text in _TECHNIQUE_NAMES and not below:
                    return f".{_TECHNIQUE_NAMES[text]}"
                return f".text{'_below' if below else ''}({string(text)})"
            case ChordSymbol(onset=onset):
                if direction.root_cents or direction.upper_cents:
                    self._lose("lost-chord-detuning", "a chord symbol's detuning is not kept in Tenuto", onset)
                name = chord_text(direction, 0, self._staff.part, Reporter(self._movement, self._log))
                return f".x_chord({string(name)})"
            case StaffKey(key=key):
                return f".x_key({key_name(writable_key(key))})" if key else ".x_key"
            case ClefChange():
                return self._clef(direction.clef, direction.onset)
            case Transposition():
                return self._transposition(direction)
            case Pedal() | Hairpin() | OctaveLine() | Control():
                return ""  # `_add_lines` and `_add_controls` write these
            case DrawnLine() | Symbol() | Shorthand() | InnerBarline() | FiguredBass():
                return ""  # not kept
            case StaffMeter() | StaffLines() | MultiRest() | StaffSwing():
                return ""  # not kept
            case InstrumentChange():
                return ""  # `playable` has made controls of it
            case _:
                assert_never(direction)

    def _clef(self, clef: Clef, tick: int) -> str:
        name = _CLEF_NAMES.get(clef)
        if tick == 0 and self._staff.style is not Style.STANDARD:
            if clef.sign not in (ClefSign.TAB, ClefSign.PERCUSSION):
                self._lose("lost-clef", "a staff of frets or drums has no other clef in Tenuto", tick)
            return ""
        if tick == 0 and (plain := _CLEF_NAMES.get(replace(clef, octaves=0))):
            self._staff.settings["clef"] = plain
            if name:
                return ""
        line, octaves = min(max(clef.line, 1), 5), min(max(clef.octaves, -3), 3)
        return f".x_clef({name or f'{clef.sign.value}, {line}, {octaves}'})"

    def _transposition(self, change: Transposition) -> str:
        if abs(change.semitones) > 60:
            self._lose("lost-transposition", "a transposition of over five octaves is not kept", change.onset)
            return ""
        plainest = nearest_spelling(change.semitones, 0)
        fifths = change.fifths if (change.fifths - plainest) % 12 == 0 and abs(change.fifths) <= 60 else plainest
        if change.onset == 0:
            if change.semitones:
                self._staff.settings["transpose"] = str(change.semitones)
            if fifths == plainest:
                return ""
        return f".x_transpose({change.semitones}, {fifths})"

    def _add_lines(self, lines: list[Line]) -> None:
        """Lines of one kind. The start of one ends the one before."""
        placed: list[Line] = []
        for line in lines:
            line = replace(line, onset=self._start(line.onset), end=self._snapped(line.end))
            if line.end <= line.onset:
                line.end = self._edges[bisect_right(self._edges, line.onset)]
                self._note_move(line.onset)
            if isinstance(line, OctaveLine) and not self._can_shift(line):
                self._lose("lost-octave-line", "octave lines but 8va, 8vb and 15ma are not kept in Tenuto", line.onset)
            elif placed and line.onset <= placed[-1].onset:
                self._lose(
                    _LINE_CODES[type(line)], "of two like lines that start together on a staff, one is kept", line.onset
                )
            else:
                placed.append(line)
        for before, line, after in zip([None, *placed], placed, [*placed[1:], None], strict=False):
            self._put(line.onset, _line_start(line, follows=bool(before and before.end == line.onset)))
            if after and after.onset < line.end:
                self._lose(_LINE_CODES[type(line)], "a line ends where a like one starts on its staff", line.onset)
            if after and after.onset <= line.end:
                line.end = after.onset
            elif line.end < self._movement.end:
                self._put(line.end, _LINE_ENDS[type(line)])
            if isinstance(line, OctaveLine):
                self._staff.ottavas.append(line)

    def _can_shift(self, line: OctaveLine) -> bool:
        if line.octaves not in _OTTAVA_NAMES or self._staff.style is not Style.STANDARD:
            return False
        bars = self._movement.bars
        under = range(bar_index(bars, line.onset), bar_index(bars, line.end - 1) + 1)
        return all(
            LOWEST_PITCH <= note.pitch - 12 * line.octaves <= HIGHEST_PITCH
            for lane in self._staff.lanes
            for event in lane_events({index: lane[index] for index in under if index in lane})
            for note in event.notes
        )

    def _add_controls(self, controls: list[Control]) -> None:
        latest: dict[tuple[int, ControlKind, int], Control] = {}
        for control in controls:
            if control.onset == self._movement.end:
                self._note("thinned-control", "a playback control at the very end is left out", control.onset)
                continue
            tick = self._start(control.onset, between_notes=control.target is not None)
            key = (tick, control.kind, control.number)
            if latest.pop(key, control).onset != control.onset:
                self._lose("thinned-control", "Tenuto keeps one value of a playback control for each event", tick)
            latest[key] = replace(control, onset=tick, end=self._snapped(control.end))
        bends = [control for control in latest.values() if control.kind is ControlKind.BEND]
        self._add_bends(sorted(bends, key=lambda bend: bend.onset))
        for control in latest.values():
            if control.kind is not ControlKind.BEND and (text := self._control(control)):
                self._put(control.onset, text, None if control.target is None else control.end)

    def _add_bends(self, bends: list[Control]) -> None:
        """`.bend` lasts for its event, so a bend that is held is restated."""
        for bend, following in zip(bends, [*bends[1:], None], strict=False):
            if bend.value or bend.target is not None or len(self._staff.lanes) > 1:
                text = f".bend({_levels(bend, -_WIDEST_BEND, _WIDEST_BEND)})"
                self._put(bend.onset, text, None if bend.target is None else bend.end)
            held = min(max(bend.value if bend.target is None else bend.target, -_WIDEST_BEND), _WIDEST_BEND)
            first = bisect_left(self._edges, max(bend.end, bend.onset + 1))
            last = bisect_left(self._edges, following.onset if following else self._movement.end)
            for tick in self._edges[first:last] if held else ():
                self._put(tick, f".bend({number(held)})")

    def _control(self, control: Control) -> str:
        kind, key, settings = control.kind, min(max(control.number, 0), 127), self._staff.settings
        level = round(min(max(control.value, 0), 127))
        if kind is ControlKind.PROGRAM:
            return f".pc({level})"
        if kind is ControlKind.PRESSURE:
            return f".press({_levels(control, 0, 127)})"
        if kind is ControlKind.KEYSWITCH:
            self._staff.keyswitches.add(key)
            return f".ks{key}"
        if kind is ControlKind.KEY_PRESSURE:
            self._staff.pressures[control.onset, key] = _levels(control, 0, 127)
            return ""
        if control.onset == 0 and control.target is None and key in _MIXER:
            # As a whole number 1 would mean full, or hard right.
            level, full = (level - 64, 64) if _MIXER[key] == "pan" else (level, 127)
            settings[_MIXER[key]] = number(level / full, 3) if abs(level) == 1 else str(level)
            return ""
        return f".cc({key}, {_levels(control, 0, 127)})"


def _line_start(line: Line, follows: bool) -> str:
    if isinstance(line, Hairpin):
        return ".x_cresc" if line.louder else ".x_dim"
    if isinstance(line, OctaveLine):
        return f".{_OTTAVA_NAMES[line.octaves]}"
    return ".ped_change" if follows else ".ped"


def _levels(control: Control, low: int, high: int) -> str:
    """`64`, `[0, 100]` or `[0, 100], "exp"`."""
    start = number(min(max(control.value, low), high))
    if control.target is None:
        return start
    curve = "" if control.curve is Curve.LINEAR else f', "{_CURVE_NAMES[control.curve]}"'
    return f"[{start}, {number(min(max(control.target, low), high))}]{curve}"
