"""A staff's sound: its patch, volume, pan and effects, given in its `def` or later in a `meta`."""

import re
from collections.abc import Collection

from cnconvert.model import ControlKind, Curve
from cnconvert.notations.general_midi import program_for_name
from cnconvert.notations.tenuto import PATCHES
from cnconvert.readers.tenuto.reporter import Reporter
from cnconvert.readers.tenuto.staves import VOLUME, Staff
from cnconvert.readers.tenuto.syntax import Value
from cnconvert.readers.tenuto.values import Values
from cnconvert.readers.typed_bars import quoted

CONTROLLERS = {"vol": VOLUME, "pan": 10, "reverb": 91, "chorus": 93, "bank": 0}
SETTINGS = frozenset({*CONTROLLERS, "mute", "solo", "patch"})
BANK, FINE_BANK = 0, 32

_WAVES = {"square": 80, "sawtooth": 81, "saw": 81, "triangle": 82, "sine": 79}
_NUMBERED = re.compile(r"(msb|lsb|pc)\s*:\s*([0-9]{1,9})", re.I)


class Mixer:
    def __init__(self, reporter: Reporter) -> None:
        self._reporter = reporter
        self._values = Values(reporter)

    def set(self, staff: Staff, name: str, value: Value, start: int, end: int, curve: Curve = Curve.LINEAR) -> None:
        """A pair of values ramps from `start` to `end`."""
        if name == "mute":
            staff.mute = self._values.flag(value)
        elif name == "solo":
            staff.solo = self._values.flag(value)
        elif name == "patch":
            if (program := self.program(staff, value, start)) is not None:
                staff.control(start, ControlKind.PROGRAM, value=program)
        else:
            ends = self._values.pair(value) if isinstance(value.data, list) else (value,)
            levels = [self.level(name, one) for one in ends]
            if name == "vol":
                staff.volume = levels[-1]
            if name != "vol" or not staff.silenced:
                control = staff.control(start, ControlKind.CONTROLLER, CONTROLLERS[name], levels[0])
                if len(levels) > 1:
                    control.end, control.target, control.curve = end, levels[1], curve

    def level(self, name: str, value: Value) -> int:
        """From 0 to 127. Section 14 gives levels as fractions and section 4 as whole numbers; 1 is a fraction."""
        if name == "bank" or (isinstance(value.data, int) and abs(value.data) > 1):
            if name == "pan":
                return min(127, 64 + self._values.integer(value, -64, 64))
            return self._values.integer(value, 0, 127)
        if name == "pan":
            return min(127, round(64 + 64 * self._values.number(value, -1, 1)))
        return round(127 * self._values.number(value, 0, 1))

    def program(self, staff: Staff, value: Value, tick: int) -> int | None:
        """The General MIDI program of a patch. Its bank, if it has one, is selected at `tick`."""
        if isinstance(value.data, int):
            return self._values.integer(value, 0, 127)
        name = self._values.text(value)
        if name == "gm_kit":
            return None
        if numbers := {key.lower(): int(number) for key, number in _NUMBERED.findall(name)}:
            levels = {key: self._values.integer(Value(value.token, number), 0, 127) for key, number in numbers.items()}
            for key, controller in (("msb", BANK), ("lsb", FINE_BANK)):
                if levels.get(key):
                    staff.control(tick, ControlKind.CONTROLLER, controller, levels[key])
            return levels.get("pc")
        scheme, _, sound = name.rpartition(":")
        program = _WAVES.get(sound.lower()) if scheme.lower() == "wave" else PATCHES.get(sound, program_for_name(sound))
        if program is None:
            self._reporter.tally("unknown-patch", f"{quoted(name)} is no General MIDI sound", value.token)
        elif scheme.lower() not in ("", "gm"):
            self._reporter.note("patch", f"the nearest General MIDI sound stands for {quoted(name)}", value.token)
        return program


def apply_mutes(staves: Collection[Staff], tick: int) -> None:
    """A silent staff keeps its notes, with its volume at 0."""
    soloing = any(staff.solo for staff in staves)
    for staff in staves:
        silenced = staff.mute or (soloing and not staff.solo)
        if silenced != staff.silenced:
            staff.silenced = silenced
            staff.control(tick, ControlKind.CONTROLLER, VOLUME, 0 if silenced else staff.volume)
