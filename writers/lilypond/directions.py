"""A staff's clefs, keys, dynamics and other directions: in its first voice, where that has a note for them."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from typing import TypeVar

from cnconvert.model import (
    Clef,
    ClefSign,
    DrawnLine,
    Dynamic,
    Hairpin,
    Key,
    Line,
    Mode,
    OctaveLine,
    Pedal,
    PedalKind,
    PedalStyle,
    Stroke,
    Words,
)
from cnconvert.notations.lilypond import CLEFS, DYNAMICS, PEDALS
from cnconvert.writers.lilypond.lanes import Sheet, Signs
from cnconvert.writers.lilypond.text import string, text_or_lines
from cnconvert.writers.lilypond.values import absolute_pitch, note_name
from cnconvert.writers.measures.movement import Measure
from cnconvert.writers.measures.settings import USUAL_LINES, Shift, StaffSetting

_Line = TypeVar("_Line", bound=Line)
_Placed = list[tuple[int, str]]
_MIDDLE_C = 60
_PEDAL_STYLES = {None: "mixed", PedalStyle.SIGNS: "text", PedalStyle.LINE: "bracket"}
_STROKES = {Stroke.SOLID: "line", Stroke.DOTTED: "dotted-line", Stroke.WAVY: "trill"}


class StaffDirections:
    def __init__(self, sheet: Sheet, part_number: int, staff: int, onsets: set[int]) -> None:
        """`onsets` are the ticks at which the first voice can carry a sign."""
        self.in_voice, self.on_spacers = Signs(), Signs()
        self._sheet, self._part_number, self._staff, self._onsets = sheet, part_number, staff, onsets
        self._directions = [one for one in sheet.movement.parts[part_number].directions if one.staff == staff]

    def add_settings(self, measures: Sequence[Measure], only_keys: bool = False) -> None:
        before: StaffSetting | None = None
        for measure in measures:
            changes = [(change.tick, change.after) for change in measure.setting.changes if change.staff == self._staff]
            for tick, setting in [(measure.frame.bar.start, measure.setting.staves[self._staff]), *changes]:
                if setting != before:
                    for command in self._changes(before, setting, tick):
                        if not only_keys or command.startswith(r"\key"):
                            self._command(tick, command)
                before = setting
        for line in self._apart([line for line in self._directions if isinstance(line, OctaveLine)], "octave-line"):
            self._command(line.onset, rf"\ottava #{line.octaves}")
            self._command(line.end, r"\ottava #0")

    def add_signs(self) -> None:
        self._attach(self._dynamics())
        for kind in PedalKind:
            self._attach(self._pedals(kind))
        self._attach(self._drawn_lines())
        for words in (words for words in self._directions if isinstance(words, Words) and words.text):
            self._attach([(self._shown_at(words.onset), ("_" if words.below else "^") + text_or_lines(words.text))])

    def _changes(self, before: StaffSetting | None, setting: StaffSetting, tick: int) -> list[str]:
        commands = []
        if not before or setting.clef != before.clef:
            commands.append(self._clef(setting.clef, tick))
        if setting.shift != (before.shift if before else Shift()):
            commands.append(rf"\transposition {shift_pitch(setting.shift)}")
        if setting.key and (not before or setting.key != before.key):
            commands.append(_key(setting.key))
        if setting.lines != (before.lines if before else USUAL_LINES) and not setting.is_tab:
            command = rf"\override Staff.StaffSymbol.line-count = #{setting.lines}"
            commands.append(rf"\stopStaff {command} \startStaff" if before else command)
        return commands

    def _clef(self, clef: Clef, tick: int) -> str:
        name = "percussion" if clef.sign is ClefSign.PERCUSSION else CLEFS.get((clef.sign, clef.line))
        if not name:
            self._lose("clef", "a clef on an unusual line, or a change to tablature, is", tick)
            name = "bass" if clef.sign is ClefSign.F else "treble"
        if clef.octaves and clef.sign is not ClefSign.PERCUSSION:
            return rf'\clef "{name}{"^" if clef.octaves > 0 else "_"}{7 * abs(clef.octaves) + 1}"'
        return rf"\clef {name}"

    def _dynamics(self) -> _Placed:
        placed: _Placed = []
        levels: set[int] = set()
        for dynamic in (one for one in self._directions if isinstance(one, Dynamic)):
            tick = self._shown_at(dynamic.onset)
            if dynamic.mark in DYNAMICS and tick not in levels:
                levels.add(tick)
                placed.append((tick, "\\" + dynamic.mark))
            elif dynamic.mark:
                font = "" if re.fullmatch("[pmfrszn]+", dynamic.mark) else r"\normal-text \italic "
                placed.append((tick, rf"_\markup \dynamic {font}{string(dynamic.mark)}"))
            else:
                self._lose("dynamic", "a dynamic that is only played is", tick)
        hairpins = self._apart([one for one in self._directions if isinstance(one, Hairpin)], "hairpin")
        stops = sorted(levels | {hairpin.onset for hairpin in hairpins})
        for hairpin in hairpins:
            tweak = r"-\tweak circled-tip ##t " if hairpin.niente else ""
            placed.append((hairpin.onset, tweak + (r"\<" if hairpin.louder else r"\>")))
            following = bisect_right(stops, hairpin.onset)
            if following == len(stops) or stops[following] > hairpin.end:
                placed.append((hairpin.end, r"\!"))
            elif stops[following] < hairpin.end:
                self._lose("hairpin", "the part of a hairpin after a dynamic is", hairpin.onset)
        return placed

    def _pedals(self, kind: PedalKind) -> _Placed:
        pedals = [one for one in self._directions if isinstance(one, Pedal) and one.kind is kind]
        placed: _Placed = []
        down, up = PEDALS[kind]
        style = "mixed" if kind is PedalKind.SOSTENUTO else "text"
        for pedal in self._apart(pedals, "pedal"):
            if pedal.style not in _PEDAL_STYLES:
                self._lose("pedal-style", "a hidden pedal mark or release is", pedal.onset)
            if (wanted := _PEDAL_STYLES.get(pedal.style, "text")) != style:
                name = {PedalKind.SUSTAIN: "Sustain", PedalKind.SOSTENUTO: "Sostenuto"}.get(kind, "UnaCorda")
                self._command(pedal.onset, rf"\set Staff.pedal{name}Style = #'{(style := wanted)}")
            placed += [(pedal.onset, "\\" + down), (pedal.end, "\\" + up)]
        return placed

    def _drawn_lines(self) -> _Placed:
        placed: _Placed = []
        for line in self._apart([one for one in self._directions if isinstance(one, DrawnLine)], "drawn-line"):
            if line.start_hook or line.end_hook:
                self._lose("drawn-line", "the hook of a line is", line.onset)
            tweak = rf"\tweak style #'{_STROKES[line.stroke]} " if line.stroke in _STROKES else ""
            placed += [
                (line.onset, rf"{'_' if line.below else '^'}{tweak}\startTextSpan"),
                (line.end, r"\stopTextSpan"),
            ]
        return placed

    def _apart(self, lines: list[_Line], kind: str) -> list[_Line]:
        """A voice has one line of a kind at a time, and each needs a length."""
        kept: list[_Line] = []
        for line in lines:
            if line.end > line.onset and (not kept or kept[-1].end <= line.onset):
                kept.append(line)
            else:
                self._lose(kind, "a line of no length, or over another of its kind, is", line.onset)
        return kept

    def _shown_at(self, tick: int) -> int:
        """Nothing can be attached after the last note."""
        if tick < self._sheet.movement.end:
            return tick
        message = "words or a dynamic after the last note are moved to just before its end"
        self._sheet.note("moved-direction", message, tick, self._part_number)
        return self._sheet.movement.end - 1

    def _command(self, tick: int, command: str) -> None:
        signs = self.in_voice if tick in self._onsets else self.on_spacers
        if tick < self._sheet.movement.end:
            if command.startswith(r"\ottava") and r"\ottava #0" in signs.before.get(tick, ()):
                signs.before[tick].remove(r"\ottava #0")
            signs.command(tick, command)

    def _attach(self, placed: _Placed) -> None:
        """Both ends of a line must be in one voice."""
        end = self._sheet.movement.end
        signs = self.in_voice if all(tick in self._onsets or tick == end for tick, _ in placed) else self.on_spacers
        for tick, text in placed:
            if tick < end:
                signs.attach(tick, text)
            else:
                signs.close(tick, "<>" + text)

    def _lose(self, kind: str, what: str, tick: int) -> None:
        self._sheet.lose(kind, what, tick, self._part_number)


def shift_pitch(shift: Shift) -> str:
    """The pitch that sounds for a written middle C."""
    return absolute_pitch(_MIDDLE_C + shift.semitones, shift.fifths)


def _key(key: Key) -> str:
    mode = key.mode or Mode.MAJOR
    return rf"\key {note_name(key.fifths + mode.fifths)} \{mode.value}"
