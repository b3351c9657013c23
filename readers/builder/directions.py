"""Puts a part's directions in order, once all have been read."""

from collections import defaultdict
from dataclasses import replace
from operator import attrgetter

from cnconvert.model import (
    ClefChange,
    ClefSign,
    Direction,
    InnerBarline,
    Line,
    Part,
    Pedal,
    PedalStyle,
    Shorthand,
    StaffLines,
    Symbol,
    Transposition,
)

_USUAL_LINES = 5


def settle_directions(part: Part, end: int) -> None:
    """Sorts them, brings them inside the movement, and drops those that change nothing."""
    directions = sorted(part.directions, key=attrgetter("onset"))
    for direction in directions:
        if direction.onset > end:
            direction.onset = end
        if isinstance(direction, Line) and not direction.onset <= direction.end <= end:
            direction.end = min(max(direction.end, direction.onset), end)
    by_type: defaultdict[type, list[Direction]] = defaultdict(list)
    for direction in directions:
        by_type[type(direction)].append(direction)
    idle = [
        *_idle_settings(by_type[ClefChange] + by_type[StaffLines] + by_type[InnerBarline], part.staves),
        *_idle_transpositions(by_type[Transposition], part.staves),
        *(sign for sign in by_type[Shorthand] if isinstance(sign, Line) and sign.end == sign.onset),
    ]
    replacements: dict[int, Direction | None] = dict.fromkeys(map(id, idle))
    replacements |= _pedals_for_signs(by_type[Symbol])
    part.directions = list(filter(None, (replacements.get(id(direction), direction) for direction in directions)))


def drop_repeated_system_directions(parts: list[Part]) -> None:
    """Programs write what is for the whole system into several parts. The topmost keeps it."""
    said: set[str] = set()
    for part in parts:
        for_all = {id(one): repr(replace(one, staff=0)) for one in part.directions if getattr(one, "system", False)}
        if for_all:
            part.directions = [one for one in part.directions if for_all.get(id(one)) not in said]
            said.update(for_all.values())


def _idle_settings(settings: list[Direction], staves: int) -> list[Direction]:
    """Of several clefs in one place the last counts, and one that is in force already says nothing."""
    last_here = {(type(setting), setting.staff, setting.onset): setting for setting in settings}
    tablatures = {clef.staff for clef in settings if isinstance(clef, ClefChange) and clef.clef.sign is ClefSign.TAB}
    in_force: dict[tuple[type, int], object] = {
        (StaffLines, staff): _USUAL_LINES for staff in range(staves) if staff not in tablatures
    }
    idle = []
    for setting in settings:
        subject = (type(setting), setting.staff)
        if last_here[*subject, setting.onset] is not setting or in_force.get(subject) == _value(setting):
            idle.append(setting)
        else:
            in_force[subject] = _value(setting)
    return idle


def _value(setting: Direction) -> object:
    if isinstance(setting, ClefChange):
        return setting.clef
    return setting.lines if isinstance(setting, StaffLines) else setting.onset


def _idle_transpositions(directions: list[Direction], staves: int) -> list[Direction]:
    """Returns those that change nothing. Where all staves come to transpose alike, one says so for the whole part."""
    together: defaultdict[int, list[Transposition]] = defaultdict(list)
    for direction in directions:
        if isinstance(direction, Transposition):
            together[direction.onset].append(direction)
    idle: list[Direction] = []
    intervals = [(0, 0)] * staves
    for shifts in together.values():
        before = list(intervals)
        repeated = []
        for shift in shifts:
            reached = [shift.staff] if shift.staff_only else range(staves)
            if all(intervals[staff] == (shift.semitones, shift.fifths) for staff in reached):
                repeated.append(shift)
            for staff in reached:
                intervals[staff] = (shift.semitones, shift.fifths)
        if intervals == before:
            idle += shifts
        elif len(set(intervals)) == 1:
            idle += shifts[:-1]
            shifts[-1].staff, shifts[-1].staff_only = 0, False
        else:
            idle += repeated
    return idle


def _pedals_for_signs(symbols: list[Direction]) -> dict[int, Direction | None]:
    """Pedalling may be set as loose signs, which a player reads as any other. Returns what each becomes, by `id`."""
    replacements: dict[int, Direction | None] = {}
    pressed: dict[int, Symbol] = {}  # by staff
    signs = [symbol for symbol in symbols if isinstance(symbol, Symbol)]
    for sign in sorted(signs, key=lambda sign: (sign.onset, sign.glyph.name != "keyboardPedalUp")):
        if sign.glyph.name == "keyboardPedalPed":
            pressed[sign.staff] = sign
        elif sign.glyph.name == "keyboardPedalUp" and (down := pressed.pop(sign.staff, None)):
            replacements[id(down)] = Pedal(down.onset, down.staff, sign.onset, style=PedalStyle.SIGNS)
            replacements[id(sign)] = None
    return replacements
