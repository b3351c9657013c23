"""Evaluated staves as the parts and groups of a movement."""

from cnconvert.model import (
    Bar,
    ClefChange,
    Control,
    ControlKind,
    Direction,
    Event,
    GroupSymbol,
    Line,
    Part,
    PartGroup,
    Transposition,
    Voice,
)
from cnconvert.model.walk import bar_index
from cnconvert.readers.tenuto.definitions import Definitions, StaffGroup
from cnconvert.readers.tenuto.lyrics import add_lyrics
from cnconvert.readers.tenuto.reporter import Reporter
from cnconvert.readers.tenuto.spanners import add_lines, add_slurs, add_ties, extend_rolls, place_legatos
from cnconvert.readers.tenuto.staves import Staff
from cnconvert.transforms.split_at_bars import split_at_bars


def build_parts(definitions: Definitions, bars: list[Bar], reporter: Reporter) -> tuple[list[Part], list[PartGroup]]:
    staves = list(definitions.staves.values())
    _check_pieces(staves, bars, reporter)
    _join_crossed(staves, definitions.groups)
    members: list[list[Staff]] = []
    owners = []  # the index of each staff's part
    for staff in staves:
        if not staff.joined:
            members.append([])
        members[-1].append(staff)
        owners.append(len(members) - 1)
    parts = [_part(own, bars, reporter) for own in members]
    groups = []
    for group in definitions.groups:
        first, last = owners[group.first], owners[group.last]
        if first == last and group.last > group.first and group.symbol is GroupSymbol.BRACE:
            parts[first].name = group.name or parts[first].name
        else:
            groups.append(PartGroup(first, last, group.symbol, group.name))
    return parts, groups


def _check_pieces(staves: list[Staff], bars: list[Bar], reporter: Reporter) -> None:
    """An event that runs over bar lines becomes one for each bar."""
    shortest = min((bar.length for bar in bars), default=1)
    pieces = 0
    for staff in staves:
        for event in (event for voice in staff.voices.values() for event in voice.events):
            if event.length > shortest:
                crossed = bar_index(bars, event.end - 1) - bar_index(bars, event.onset)
                pieces += crossed * (len(event.notes) or 1)
        reporter.check("notes", pieces, staff.token)


def _join_crossed(staves: list[Staff], groups: list[StaffGroup]) -> None:
    """Notes can only cross between the staves of one part, so the staves of a group that they cross become one."""
    places = {staff: place for place, staff in enumerate(staves)}
    for staff in staves:
        for target in {target for _, target, _ in staff.crossings}:
            top, bottom = sorted((places[staff], places[target]))
            if any(group.first <= top and bottom <= group.last for group in groups):
                for between in staves[top + 1 : bottom + 1]:
                    between.joined = True


def _part(staves: list[Staff], bars: list[Bar], reporter: Reporter) -> Part:
    end = bars[-1].end if bars else 0
    part = Part(staves[0].name, [], len(staves), [], staves[0].instrument, staves[0].abbreviation)
    if tuned := next((staff.instrument for staff in staves if staff.instrument.tuning), None):
        part.instrument.tuning, part.instrument.capo = tuned.tuning, tuned.capo
    for staff in staves:
        add_lines(staff, end, reporter)
    add_ties(staves, reporter)
    add_slurs(staves, reporter)
    for place, staff in enumerate(staves):
        extend_rolls(staff)
        place_legatos(staff)
        add_lyrics(staff, reporter)
        _cross_staves(staff, staves, reporter)
        for number in sorted(staff.voices):
            for events in _without_overlaps(staff.voices[number].events):
                part.voices.append(Voice(split_at_bars(events, bars), place))
        for direction in staff.directions:
            direction.staff = place
            direction.onset = min(direction.onset, end)
            if isinstance(direction, Line):
                direction.end = min(direction.end, end)
    part.directions = _distinct([direction for staff in staves for direction in staff.directions])
    return part


def _cross_staves(staff: Staff, staves: list[Staff], reporter: Reporter) -> None:
    for note, target, token in staff.crossings:
        if target not in staves:
            reporter.tally("lost-cross", "a note cannot cross to a staff outside its group", token)
        elif target is not staff:
            note.staff = staves.index(target)


def _without_overlaps(events: list[Event]) -> list[list[Event]]:
    """A multiplied duration may run on under its voice's later music. A rest gives way; a note gets another voice."""
    voices: list[list[Event]] = []
    for event in events:
        for voice in voices:
            last = voice[-1]
            if last.onset < event.onset < last.end and not last.notes:
                last.length = event.onset - last.onset
            if last.end <= event.onset:
                voice.append(event)
                break
        else:
            voices.append([event])
    return voices


def _distinct(directions: list[Direction]) -> list[Direction]:
    """In order. Of two clefs or transpositions at one time, the later is kept."""
    kept: dict[object, Direction] = {}
    for direction in directions:
        key: object = id(direction)
        if isinstance(direction, ClefChange):
            key = (direction.onset, direction.staff)
        elif isinstance(direction, Transposition):
            key = (direction.onset,)
        kept[key] = direction
    # A bank is selected before the program in it, whichever was typed first.
    return sorted(
        kept.values(), key=lambda one: (one.onset, isinstance(one, Control) and one.kind is ControlKind.PROGRAM)
    )
