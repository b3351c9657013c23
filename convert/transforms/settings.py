"""Directions that hold until further notice, and so are said again or taken back where music is cut or joined."""

from bisect import bisect_left
from collections.abc import Hashable
from dataclasses import replace
from operator import attrgetter

from cnconvert.model import (
    ClefChange,
    Control,
    ControlKind,
    Direction,
    Dynamic,
    InstrumentChange,
    Line,
    Part,
    Scope,
    Shorthand,
    ShorthandKind,
    StaffKey,
    StaffLines,
    StaffMeter,
    StaffSwing,
    Transposition,
)

_USUAL_LINES = 5


def setting_of(direction: Direction) -> Hashable:
    """What the direction sets, or None. Of two with the same setting, the later outweighs the earlier."""
    kind_of_direction: type = type(direction)
    match direction:
        case ClefChange() | StaffKey() | StaffMeter() | StaffLines() | StaffSwing() | Transposition(staff_only=True):
            return kind_of_direction, direction.staff
        case Control(kind=kind, number=number) if kind is not ControlKind.KEY_PRESSURE:
            return kind, number if kind is ControlKind.CONTROLLER else 0
        case Dynamic(mark=mark, silent=False) if not mark.startswith(("s", "r", "fz")):
            return (Dynamic, direction.staff) if direction.scope is Scope.STAFF else Dynamic
        case Transposition() | InstrumentChange():
            return kind_of_direction
    return None


def restated(direction: Direction, onset: int) -> Direction:
    """What the direction has left in force, said at `onset`."""
    if isinstance(direction, Control):
        value = direction.value if direction.target is None else direction.target
        return replace(direction, onset=onset, end=onset, value=value, target=None)
    return replace(direction, onset=onset)


def cancelled(direction: Direction, onset: int, part: Part) -> Direction | None:
    """What goes back to how `part` is without the direction, if anything can."""
    match direction:
        case StaffKey():
            return StaffKey(onset, direction.staff, None)
        case StaffMeter():
            return StaffMeter(onset, direction.staff, None)
        case StaffSwing():
            return StaffSwing(onset, direction.staff, None)
        case StaffLines():
            return StaffLines(onset, direction.staff, _USUAL_LINES)
        case Transposition():
            return replace(direction, onset=onset, semitones=0, fifths=0)
        case InstrumentChange():
            return InstrumentChange(onset, direction.staff, part.instrument)
    return None


def repeats_what_precedes(direction: Direction) -> bool:
    """Whether it is a sign that means nothing once the music before it is cut off."""
    return isinstance(direction, Shorthand) and direction.kind in (ShorthandKind.BAR_REPEAT, ShorthandKind.BEAT_REPEAT)


def put_in_force(direction: Direction, settings: dict[Hashable, Direction]) -> bool:
    """Enters the direction under its setting, and returns whether it has one."""
    setting = setting_of(direction)
    if setting is Dynamic:
        # One for the whole part ends those of single staves.
        for earlier in [key for key, value in settings.items() if isinstance(value, Dynamic)]:
            del settings[earlier]
    if setting:
        settings[setting] = direction
    return bool(setting)


def in_force_at(
    directions: list[Direction], ticks: set[int]
) -> dict[int, tuple[dict[Hashable, Direction], list[Line]]]:
    """For each tick, the settings made before it and the lines that run across it."""
    found = {}
    settings: dict[Hashable, Direction] = {}
    lines: list[Line] = []
    done = 0
    for tick in sorted(ticks):
        reached = bisect_left(directions, tick, key=attrgetter("onset"))
        for direction in directions[done:reached]:
            is_setting = put_in_force(direction, settings)
            if not is_setting and isinstance(direction, Line) and not repeats_what_precedes(direction):
                lines.append(direction)
        lines = [line for line in lines if line.end > tick]
        found[tick] = (dict(settings), list(lines))
        done = reached
    return found
