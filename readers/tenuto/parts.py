"""Evaluated staves as the parts and groups of a movement."""

from cnconvert.model import (
    Control,
    ControlKind,
    Direction,
    GroupSymbol,
    Part,
    PartGroup,
    Voice,
)
from cnconvert.model.walk import bar_index
from cnconvert.readers.builder import MovementBuilder
from cnconvert.readers.tenuto.definitions import Definitions, StaffGroup
from cnconvert.readers.tenuto.lyrics import add_lyrics
from cnconvert.readers.tenuto.reporter import Reporter
from cnconvert.readers.tenuto.spanners import add_lines, add_slurs, add_ties, extend_rolls, place_legatos
from cnconvert.readers.tenuto.staves import Staff


def add_parts(builder: MovementBuilder, definitions: Definitions, reporter: Reporter) -> None:
    staves = list(definitions.staves.values())
    _join_crossed(staves, definitions.groups)
    members: list[list[Staff]] = []
    owners = []  # the index of each staff's part
    for staff in staves:
        if not staff.joined:
            members.append([])
        members[-1].append(staff)
        owners.append(len(members) - 1)
    parts = [_part(builder, part_staves, reporter) for part_staves in members]
    groups = builder.movement.groups
    for group in definitions.groups:
        first, last = owners[group.first], owners[group.last]
        if first == last and group.last > group.first and group.symbol is GroupSymbol.BRACE:
            parts[first].name = group.name or parts[first].name
        else:
            groups.append(PartGroup(first, last, group.symbol, group.name))


def _join_crossed(staves: list[Staff], groups: list[StaffGroup]) -> None:
    """Notes can only cross between the staves of one part, so the staves of a group that they cross become one."""
    places = {staff: place for place, staff in enumerate(staves)}
    for staff in staves:
        for target in {target for _, target, _ in staff.crossings}:
            top, bottom = sorted((places[staff], places[target]))
            if any(group.first <= top and bottom <= group.last for group in groups):
                for between in staves[top + 1 : bottom + 1]:
                    between.joined = True


def _part(movement: MovementBuilder, staves: list[Staff], reporter: Reporter) -> Part:
    bars, end = movement.bars, movement.movement.end
    part = Part(staves[0].name, [], len(staves), [], staves[0].instrument, staves[0].abbreviation)
    if tuned := next((staff.instrument for staff in staves if staff.instrument.tuning), None):
        part.instrument.tuning, part.instrument.capo = tuned.tuning, tuned.capo
    for staff in staves:
        add_lines(staff, end, reporter)
    builder = movement.add_part(part)
    add_ties(builder, staves)
    add_slurs(builder, staves)
    for place, staff in enumerate(staves):
        extend_rolls(staff)
        place_legatos(staff)
        add_lyrics(staff, reporter)
        _cross_staves(staff, staves, reporter)
        for number in sorted(staff.voices):
            builder.add_voice(Voice(staff.voices[number].events, place))
        for tick, length in staff.long_rests.items():
            builder.long_rests[tick] = bar_index(bars, tick + length - 1) - bar_index(bars, tick) + 1
        for direction in staff.directions:
            direction.staff = place
    # A bank is selected before the program in it, whichever was typed first.
    part.directions = sorted((direction for staff in staves for direction in staff.directions), key=_is_program)
    return part


def _cross_staves(staff: Staff, staves: list[Staff], reporter: Reporter) -> None:
    for note, target, token in staff.crossings:
        if target not in staves:
            reporter.tally("lost-cross", "a note cannot cross to a staff outside its group", token)
        elif target is not staff:
            note.staff = staves.index(target)


def _is_program(direction: Direction) -> bool:
    return isinstance(direction, Control) and direction.kind is ControlKind.PROGRAM
