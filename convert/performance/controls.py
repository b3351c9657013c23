"""A part's pedalling and other controls as they are played. Times are quarter notes."""

import math
import re
from collections.abc import Iterator
from typing import assert_never

from cnconvert.analysis.tempo_map import along
from cnconvert.model import (
    ChordSymbol,
    ClefChange,
    Control,
    ControlKind,
    DrawnLine,
    Dynamic,
    FiguredBass,
    Hairpin,
    InnerBarline,
    InstrumentChange,
    Mark,
    MultiRest,
    OctaveLine,
    Part,
    Pedal,
    PedalKind,
    Shorthand,
    StaffKey,
    StaffLines,
    StaffMeter,
    StaffSwing,
    Symbol,
    Transposition,
    Words,
)
from cnconvert.model.any_direction import known_directions
from cnconvert.performance.instruments import Instruments, PlayedControl

MODULATION, SUSTAIN, SOSTENUTO, SOFT = 1, 64, 66, 67
PEDALS = {PedalKind.SUSTAIN: SUSTAIN, PedalKind.SOSTENUTO: SOSTENUTO, PedalKind.SOFT: SOFT}
_BOWED, _PIZZICATO = frozenset({40, 41, 42, 43, 48, 49}), 45
_BOWING = re.compile(r"\s*(?:(?P<plucked>pizz)|(?:coll?'? ?)?arco\b)", re.IGNORECASE)
_TRUMPET, _MUTED_TRUMPET = 56, 59
_MUTING = re.compile(r"\s*(?:(?:senza|via) sord|open\b|mute (?:off|out)|(?P<muted>con sord|muted?\b))", re.IGNORECASE)
_STEPS_PER_QUARTER, _MOST_STEPS = 48, 256
# A pedal that is changed goes down again just after the new chord, which lets the old one go.
_PEDAL_CHANGE = 1 / 16


def ramp_shares(length: float) -> list[float]:
    """The shares of a gradual change at which its value is sent, from 0 to 1."""
    steps = min(max(1, math.ceil(length * _STEPS_PER_QUARTER)), _MOST_STEPS)
    return [step / steps for step in range(steps + 1)]


def played_controls(
    part: Part, instruments: Instruments, resolution: int, start: float, literal: bool
) -> Iterator[PlayedControl]:
    """The controls of a part whose movement begins at `start`, not in order. Ramps come as small steps."""
    # A sample library changes its sound by keyswitch, and would lose its patch at a program change.
    is_switched = any(isinstance(one, Control) and one.kind is ControlKind.KEYSWITCH for one in part.directions)
    for direction in known_directions(part.directions):
        time = start + direction.onset / resolution
        match direction:
            case Control():
                yield from _steps(direction, time, (direction.end - direction.onset) / resolution)
            case Words():
                if not is_switched and (sound := _sound_for(direction.text, instruments.program_at(direction.onset))):
                    yield PlayedControl(time, ControlKind.PROGRAM, 0, sound)
            case Pedal() | Dynamic() | Hairpin():
                pass  # `_pedalling` and `Loudness` play these
            case StaffSwing():
                pass  # it moves the notes
            case InstrumentChange():
                pass  # one of `instruments`
            case ChordSymbol() | FiguredBass() | DrawnLine() | Symbol() | Shorthand() | InnerBarline() | MultiRest():
                pass  # they do not sound
            case ClefChange() | OctaveLine() | StaffKey() | StaffMeter() | StaffLines() | Transposition():
                pass  # they say how the notes are printed
            case _:
                assert_never(direction)
    for kind in PedalKind:
        yield from _pedalling(part, kind, resolution, start)
    for voice in () if literal else part.voices:
        for event in voice.events:
            if event.marks and Mark.VIBRATO in event.marks:
                yield PlayedControl(start + event.onset / resolution, ControlKind.CONTROLLER, MODULATION, 64)
                yield PlayedControl(start + event.end / resolution, ControlKind.CONTROLLER, MODULATION, 0)


def _sound_for(text: str, program: int) -> int | None:
    """The program that a technique calls for, where General MIDI has one."""
    if program in _BOWED and (found := _BOWING.match(text)):
        return _PIZZICATO if found["plucked"] else program
    if program == _TRUMPET and (found := _MUTING.match(text)):
        return _MUTED_TRUMPET if found["muted"] else program
    return None


def _steps(control: Control, time: float, length: float) -> Iterator[PlayedControl]:
    if control.target is None or control.kind in (ControlKind.PROGRAM, ControlKind.KEYSWITCH):
        yield PlayedControl(time, control.kind, control.number, control.value)
        return
    sent = None
    for share in ramp_shares(length):
        value = along(control.curve, control.value, control.target, share)
        if round(value, 0) != sent:
            sent = round(value, 0)
            yield PlayedControl(time + share * length, control.kind, control.number, value)


def _pedalling(part: Part, kind: PedalKind, resolution: int, start: float) -> Iterator[PlayedControl]:
    """Marks that overlap, as those of two staves do, are changes of the one pedal."""
    ends: dict[int, int] = {}
    for direction in part.directions:
        if isinstance(direction, Pedal) and direction.kind is kind and direction.end > direction.onset:
            ends[direction.onset] = max(direction.end, ends.get(direction.onset, 0))
    onsets = list(ends)
    lifted = -1
    for onset, following in zip(onsets, [*onsets[1:], math.inf], strict=False):
        down, end = start + onset / resolution, int(min(ends[onset], following))
        up = start + end / resolution
        # The sostenuto pedal catches only the keys that are down already.
        if kind is PedalKind.SOSTENUTO or (kind is PedalKind.SUSTAIN and onset == lifted):
            down = min(down + _PEDAL_CHANGE, (down + up) / 2)
        yield PlayedControl(down, ControlKind.CONTROLLER, PEDALS[kind], 127)
        yield PlayedControl(up, ControlKind.CONTROLLER, PEDALS[kind], 0)
        lifted = end
