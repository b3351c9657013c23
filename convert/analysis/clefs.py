"""Clefs for staves that have none, chosen by their instrument and the range of their notes."""

import math
import re
from bisect import bisect_right
from collections import defaultdict
from dataclasses import replace
from operator import attrgetter

from cnconvert.analysis.first_release.clefs import first_release_clefs
from cnconvert.model import (
    BASS,
    TREBLE,
    Clef,
    ClefChange,
    ClefSign,
    Guesswork,
    Movement,
    OctaveLine,
    Part,
    Transposition,
)
from cnconvert.model.walk import events_by_bar
from cnconvert.notations.general_midi import program_for_name
from cnconvert.notations.instruments import writing_of

ALTO = Clef(ClefSign.C, 3)
TENOR_VOICE = Clef(ClefSign.G, 2, -1)
PERCUSSION = Clef(ClefSign.PERCUSSION, 3)

_CLEF_PITCHES = {ClefSign.G: 67, ClefSign.F: 53, ClefSign.C: 60}
_REACH = 12  # semitones from the middle line that need at most one ledger line
# Costs are in semitones beyond those ranges, summed over notes.
_CHANGE_COST = 14.0
_AWAY_COST = 3.0  # for each bar in a clef other than the staff's own
_ONSET = attrgetter("onset")


def infer_clefs(part: Part, movement: Movement) -> list[ClefChange]:
    """The clefs, by onset, of each staff that has no ClefChange. They change only at bar lines."""
    if movement.guesswork is Guesswork.FIRST_RELEASE:
        return first_release_clefs(part, movement)
    known = {direction.staff for direction in part.directions if isinstance(direction, ClefChange)}
    if len(known) == part.staves:
        return []
    shifts = _Shifts(part, movement.concert_pitch)
    pitches, drums = _printed_pitches(part, movement, shifts)
    changes = []
    for staff in range(part.staves):
        if staff in known:
            continue
        bars = pitches[staff]
        if drums[staff] > sum(map(len, bars.values())):
            changes.append(ClefChange(0, staff, PERCUSSION))
            continue
        printed = [pitch for bar in bars.values() for pitch in bar]
        for index, clef in _cheapest(bars, _choices(part, staff, printed, shifts.transposition(staff, 0))):
            changes.append(ClefChange(movement.bars[index].start if index else 0, staff, clef))
    return sorted(changes, key=lambda change: change.onset)


def middle_line(clef: Clef) -> int:
    """About the written pitch on it. A line is a third from the next, and a drum staff reads as the treble clef."""
    clef = clef if clef.sign in _CLEF_PITCHES else TREBLE
    return math.ceil(_CLEF_PITCHES[clef.sign] + 3.5 * (3 - clef.line)) + 12 * clef.octaves


def _printed_pitches(part: Part, movement: Movement, shifts: "_Shifts") -> tuple[list[dict[int, list[int]]], list[int]]:
    """For each staff, the written pitches under their bar's index, and the count of unpitched notes."""
    pitches: list[dict[int, list[int]]] = [defaultdict(list) for _ in range(part.staves)]
    drums = [0] * part.staves
    is_shifted = bool(shifts)
    for voice in part.voices:
        for index, events in events_by_bar(voice, movement.bars).items():
            for event in events:
                for note in event.notes:
                    staff = voice.staff if note.staff is None else note.staff
                    if note.unpitched:
                        drums[staff] += not note.silent  # a rhythm slash is no drum
                    elif not note.hidden:
                        pitches[staff][index].append(
                            note.pitch - shifts.at(staff, event.onset) if is_shifted else note.pitch
                        )
    return pitches, drums


class _Shifts:
    """How far above its printed place a note sounds, through transpositions and octave lines."""

    def __init__(self, part: Part, concert_pitch: bool) -> None:
        self.concert_pitch = concert_pitch
        self.transpositions: dict[int, list[Transposition]] = {}  # by staff
        self.lines: dict[int, list[OctaveLine]] = {}
        for found in part.directions:
            if isinstance(found, Transposition):
                for staff in (found.staff,) if found.staff_only else range(part.staves):
                    self.transpositions.setdefault(staff, []).append(found)
            elif isinstance(found, OctaveLine):
                self.lines.setdefault(found.staff, []).append(found)

    def __bool__(self) -> bool:
        return bool(self.transpositions or self.lines)

    def transposition(self, staff: int, tick: int) -> int:
        changes = self.transpositions.get(staff, [])
        index = bisect_right(changes, tick, key=_ONSET)
        semitones = changes[index - 1].semitones if index else 0
        return 0 if self.concert_pitch and semitones % 12 else semitones

    def at(self, staff: int, tick: int) -> int:
        shift = self.transposition(staff, tick)
        lines = self.lines.get(staff, [])
        index = bisect_right(lines, tick, key=_ONSET)
        return shift + 12 * lines[index - 1].octaves if index and tick < lines[index - 1].end else shift


def _choices(part: Part, staff: int, pitches: list[int], transposition: int) -> tuple[Clef, ...]:
    """The clefs that a player of this staff reads, its own first."""
    if part.staves > 1:
        return (TREBLE, BASS) if staff == 0 else (BASS, TREBLE) if staff == 1 else _by_range(pitches)
    name = f"{part.name} {part.instrument.name}".lower()
    own = _by_range(pitches)
    is_sung = any(event.lyrics for voice in part.voices for event in voice.events)
    sounding = [pitch + transposition for pitch in pitches]
    # A viola that is played with the sound of a string ensemble is still a viola.
    telling = name if program_for_name(part.name) is None else part.name
    if not is_sung and (writing := writing_of(telling, part.instrument.program, sounding)):
        return _adapted(writing.clefs, writing.semitones - transposition, pitches)
    if re.search(r"guitar|\blute\b|\btenore?s?\b(?! (trombone|sax))", name):
        return (min((TENOR_VOICE, *own), key=lambda clef: _cost(pitches, clef)),)
    if is_sung:
        # A singer keeps one clef.
        return (
            min((*own, TENOR_VOICE), key=lambda clef: _cost(pitches, clef) + len(pitches) * (clef == TENOR_VOICE) / 3),
        )
    return own


def _adapted(clefs: tuple[Clef, ...], missing: int, pitches: list[int]) -> tuple[Clef, ...]:
    """An instrument's clefs on a staff that lacks `missing` semitones of its usual transposition."""
    if not missing:
        return clefs
    octaves, rest = divmod(missing, 12)
    if not rest:
        return tuple(replace(clef, octaves=clef.octaves + octaves) for clef in clefs)
    if missing < -12:  # a tenor saxophone or bass clarinet at concert pitch
        return (min((TENOR_VOICE, BASS), key=lambda clef: _cost(pitches, clef)),)
    return clefs if len(clefs) == 1 else _by_range(pitches)


def _by_range(pitches: list[int]) -> tuple[Clef, ...]:
    return (TREBLE, BASS) if _cost(pitches, TREBLE) <= _cost(pitches, BASS) else (BASS, TREBLE)


def _cost(pitches: list[int], clef: Clef) -> int:
    return _beyond_reach(pitches, middle_line(clef))


def _beyond_reach(pitches: list[int], middle: int) -> int:
    low, high = middle - _REACH, middle + _REACH
    total = 0
    for pitch in pitches:
        if pitch < low:
            total += low - pitch
        elif pitch > high:
            total += pitch - high
    return total


def _cheapest(bars: dict[int, list[int]], clefs: tuple[Clef, ...]) -> list[tuple[int, Clef]]:
    """The bars at which the clef changes, from bar 0, on the cheapest path through those that have notes."""
    if len(clefs) == 1:
        return [(0, clefs[0])]
    indexes, middles = sorted(bars), list(map(middle_line, clefs))
    totals = [_CHANGE_COST / 2 * bool(choice) for choice in range(len(clefs))]
    came_from = []
    for index in indexes:
        least = min(totals)
        came_from.append(
            [own if total <= least + _CHANGE_COST else totals.index(least) for own, total in enumerate(totals)]
        )
        # A bar of many notes counts for no more than a bar of eight, so that one run does not flip the clef.
        weight = min(1.0, 8 / len(bars[index]))
        totals = [
            min(total, least + _CHANGE_COST) + weight * _beyond_reach(bars[index], middle) + _AWAY_COST * bool(own)
            for own, (total, middle) in enumerate(zip(totals, middles, strict=True))
        ]
    choice = totals.index(min(totals))
    changes = []
    for index, sources in zip(indexes[:0:-1], came_from[:0:-1], strict=True):
        if sources[choice] != choice:
            changes.append((index, clefs[choice]))
            choice = sources[choice]
    return [(0, clefs[choice]), *reversed(changes)]
