"""Gathers spines into staves and parts."""

import re
from collections.abc import Sequence
from dataclasses import replace

from cnconvert.analysis.ornaments import neighbour
from cnconvert.model import Direction, Key, Line, Movement, Part, Transposition, Voice
from cnconvert.model.walk import bar_index, part_events
from cnconvert.readers.builder import MovementBuilder, PartBuilder
from cnconvert.readers.kern.context import Context, Track
from cnconvert.readers.kern.slurs import join_slurs

Staff = list[Track]

_TWO_STAVES = re.compile(r"piano|klavier|harpsichord|cembalo|clavichord|organ|celesta|harp\b", re.I)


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


def add_part(builder: MovementBuilder, staves: list[Staff], companions: Sequence[Track], context: Context) -> None:
    tracks = [track for staff in staves for track in staff]
    part = Part(staves=len(staves))
    part.name = next((track.name for track in tracks if track.name), "")
    part.abbreviation = next((track.abbreviation for track in tracks if track.abbreviation), "")
    part.instrument = next((track.instrument for track in tracks if track.instrument.name), part.instrument)
    part_builder = builder.add_part(part)
    part_builder.keys_are_sounding = True
    join_slurs(part_builder, tracks, context)
    numbers = {staff[0].staff: index for index, staff in enumerate(staves) if staff[0].staff}
    homes = {track: index for index, staff in enumerate(staves) for track in staff}
    for track, home in homes.items():
        _add_notes(part_builder, track, home)
        for note, move in track.moved:
            target = numbers.get(move, -1) if isinstance(move, str) else home + move
            if 0 <= target < len(staves):
                note.staff = target
            else:
                context.skip("a move to the staff of another part")
    for track in companions:
        if track.owner in homes:
            homes[track] = numbers.get(track.staff.partition("/")[0], homes[track.owner])
    _add_directions(builder, part_builder, homes)


def _add_notes(part: PartBuilder, track: Track, staff: int) -> None:
    for layer in track.layers:
        for events in layer.voices:
            part.add_voice(Voice(events, staff))
    for note, spot, sign in track.tied:
        part.set_spot(note, spot)
        if len(sign) > 1:
            part.far_ties.add(id(note))
    for time, fifths in track.signatures.items():
        part.add_key(time, Key(fifths), staff)


def _add_directions(builder: MovementBuilder, part: PartBuilder, homes: dict[Track, int]) -> None:
    """Each layer of a staff repeats its interpretations, so what is said twice counts once."""
    said: set[str] = set()

    def is_new(direction: Direction, staff: int) -> bool:
        direction.staff = staff
        count = len(said)
        said.add(repr(direction))
        return len(said) > count

    for track, staff in homes.items():
        for direction in track.directions:
            if isinstance(direction, Transposition):
                direction.staff_only = True
            if not (isinstance(direction, Line) and direction.onset >= direction.end) and is_new(direction, staff):
                part.add_direction(direction)
        for words, is_before_barline in track.words:
            if is_new(words, staff):
                builder.add_words(part, words, bar_index(builder.bars, words.onset - is_before_barline))


def drop_usual_neighbours(movement: Movement) -> None:
    """**kern always gives an ornament's interval; the IR has it only where the key would not."""
    for event in (event for part in movement.parts for event in part_events(part) if event.neighbour):
        stated = {event.neighbour, event.second_neighbour} - {None}
        plain = replace(event, neighbour=None, second_neighbour=None)
        key = movement.bars[bar_index(movement.bars, event.onset)].key
        if not event.notes or stated <= {neighbour(plain, key, upward) for upward in (True, False)}:
            event.neighbour = event.second_neighbour = None
