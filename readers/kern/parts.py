"""Gathers spines into staves and parts."""

import re
from collections.abc import Sequence
from dataclasses import replace

from cnconvert.analysis.ornaments import neighbour
from cnconvert.model import Bar, ClefChange, Direction, Event, Line, Part, Transposition, Voice, Words
from cnconvert.model.walk import bar_index, part_events
from cnconvert.readers.kern.context import Context, Record, Track
from cnconvert.readers.kern.links import join_slurs, join_ties
from cnconvert.transforms.split_at_bars import split_at_bars

Staff = list[Track]

_TWO_STAVES = re.compile(r"piano|klavier|harpsichord|cembalo|clavichord|organ|celesta|harp\b", re.I)
_JUMP_WORDS = {
    "jump": re.compile(r"D\.[CS]\.( al (Fine|Coda))?"),
    "fine": re.compile(r"Fine\.?"),
    "to_coda": re.compile("To Coda"),
    "segno": re.compile(r"\[segno\]"),
    "coda": re.compile(r"\[coda\]"),
}


def staves_by_part(tracks: Sequence[Track]) -> list[list[Staff]]:
    """From the top down, which is from right to left."""
    staves: dict[object, Staff] = {}
    for track in reversed(tracks):
        if track.kind == "kern":
            staves.setdefault((track.part, track.staff) if track.staff else track, []).append(track)
    shared = [set(track.staff.split("/")) for track in tracks if "/" in track.staff]
    parts: dict[object, list[Staff]] = {}
    last: list[Staff] = []
    for staff in staves.values():
        if staff[0].part or not last or not _is_same_player(last, staff[0], shared):
            last = parts.setdefault(staff[0].part or staff[0], [])
        last.append(staff)
    return list(parts.values())


def _is_same_player(above: list[Staff], track: Track, shared: list[set[str]]) -> bool:
    """Without *part: staves that share their dynamics, or two of one keyboard instrument."""
    upper = above[-1][0]
    if upper.part:
        return False
    if any({upper.staff, track.staff} <= numbers for numbers in shared):
        return True
    if upper.name and track.name and upper.name != track.name:
        return False
    own, other = (each.instrument.name or each.name for each in (track, upper))
    return own == other and bool(_TWO_STAVES.search(own)) and len(above) < (3 if "Organ" in own else 2)


def part_of(staves: list[Staff], companions: Sequence[Track], bars: list[Bar], first: Record, context: Context) -> Part:
    tracks = [track for staff in staves for track in staff]
    part = Part(staves=len(staves))
    part.name = next((track.name for track in tracks if track.name), "")
    part.abbreviation = next((track.abbreviation for track in tracks if track.abbreviation), "")
    part.instrument = next((track.instrument for track in tracks if track.instrument.name), part.instrument)
    if not bars:
        return part
    join_ties(tracks, bars, context)
    join_slurs(tracks, context)
    numbers = {staff[0].staff: index for index, staff in enumerate(staves) if staff[0].staff}
    homes = {track: index for index, staff in enumerate(staves) for track in staff}
    for track, home in homes.items():
        for note, move in track.moved:
            target = numbers.get(move, -1) if isinstance(move, str) else home + move
            if 0 <= target < len(staves):
                note.staff = target
            else:
                context.skip("a move to the staff of another part", first)
        for events in (events for layer in track.layers for events in layer.voices):
            _count_pieces(events, bars, first, context)
            part.voices.append(Voice(split_at_bars(events, bars), home))
    for track in companions:
        if track.owner in homes:
            homes[track] = numbers.get(track.staff.partition("/")[0], homes[track.owner])
    part.directions = _directions(homes, len(staves), bars)
    for event in part_events(part):
        if event.neighbour:
            _drop_usual_neighbours(event, bars)
    return part


def _count_pieces(events: list[Event], bars: list[Bar], first: Record, context: Context) -> None:
    """A long note over many short bars becomes many notes."""
    index = added = 0
    for event in events:
        if event.onset + event.length > bars[index].end:
            start, index = bar_index(bars, event.onset), bar_index(bars, event.end - 1)
            added += (index - start) * max(1, len(event.notes))
    context.spend("notes", added, first)


def _directions(homes: dict[Track, int], staves: int, bars: list[Bar]) -> list[Direction]:
    found: dict[object, Direction] = {}
    shifts: list[list[Transposition]] = [[] for _ in range(staves)]
    for track, staff in homes.items():
        for direction in track.directions:
            if isinstance(direction, Transposition):
                shifts[staff] += [direction] * (direction not in shifts[staff][-1:])
            elif not (isinstance(direction, Line) and direction.onset >= direction.end) and not _is_said(
                direction, bars
            ):
                direction.staff = staff
                # Each layer of a staff repeats its interpretations.
                key = (direction.onset, staff) if isinstance(direction, ClefChange) else repr(direction)
                found[key] = direction
    if all(own == shifts[0] for own in shifts):
        moves = shifts[0]
    else:
        moves = [replace(shift, staff=staff, staff_only=True) for staff, own in enumerate(shifts) for shift in own]
    return sorted([*moves, *found.values()], key=lambda direction: direction.onset)


def _is_said(direction: Direction, bars: list[Bar]) -> bool:
    """Whether these are the words of a sign that the expansion list has already put on their bar."""
    if not isinstance(direction, Words):
        return False
    near = {bar_index(bars, direction.onset), bar_index(bars, direction.onset - 1)}
    signs = (sign for sign, words in _JUMP_WORDS.items() if words.fullmatch(direction.text))
    return any(getattr(bars[index], sign) for sign in signs for index in near)


def _drop_usual_neighbours(event: Event, bars: list[Bar]) -> None:
    """**kern always gives an ornament's interval; the IR has it only where the key would not."""
    stated = {event.neighbour, event.second_neighbour} - {None}
    plain = replace(event, neighbour=None, second_neighbour=None)
    key = bars[bar_index(bars, event.onset)].key
    if not event.notes or stated <= {neighbour(plain, key, upward) for upward in (True, False)}:
        event.neighbour = event.second_neighbour = None
