"""What joins one event to a later one: lines, ties and slurs."""

from bisect import bisect_right
from collections import deque
from collections.abc import Iterator
from itertools import pairwise, product, zip_longest

from cnconvert.model import ControlKind, Event, Line, Note, OctaveLine, Voice
from cnconvert.model.directions import Control
from cnconvert.model.walk import with_graces
from cnconvert.notations.tenuto import leads_by_legato
from cnconvert.readers.builder import PartBuilder
from cnconvert.readers.tenuto.reporter import Reporter
from cnconvert.readers.tenuto.staves import Staff, StaffVoice
from cnconvert.readers.tenuto.voices import fold_into_range

# By tick, pitch, whether it is marked `.x_tie_end`, and the `id` of its voice or None for any
_Candidates = dict[tuple[int, int, bool, int | None], deque[Note]]


def add_lines(staff: Staff, end: int, reporter: Reporter) -> None:
    """Pedals, hairpins and ottavas, which move the notes under them. One that is never ended lasts to `end`."""
    running: dict[type[Line], Line | None] = {}
    lines = []
    for tick, kind, line in sorted(staff.toggles, key=lambda toggle: (toggle[0], toggle[2] is not None)):
        if before := running.get(kind):
            before.end = tick
        running[kind] = line
        if line:
            line.end = end
            lines.append(line)
    lines = [line for line in lines if line.onset < line.end]
    staff.directions += lines
    if ottavas := [line for line in lines if isinstance(line, OctaveLine)]:
        _move_under(ottavas, staff, reporter)
    if staff.bends:
        bent = {
            found.onset for found in staff.directions if isinstance(found, Control) and found.kind is ControlKind.BEND
        }
        staff.directions += [release for release in staff.bends if release.onset not in bent]


def _move_under(ottavas: list[OctaveLine], staff: Staff, reporter: Reporter) -> None:
    onsets = [line.onset for line in ottavas]
    for voice in staff.voices.values():
        for event in with_graces(Voice(voice.events)):
            index = bisect_right(onsets, event.onset) - 1
            if index >= 0 and event.onset < ottavas[index].end:
                for note in event.notes:
                    note.pitch += 0 if note.unpitched else 12 * ottavas[index].octaves
                event.notes.sort(key=lambda note: note.pitch)
                if fold_into_range(event):
                    reporter.warn("W4003", "an ottava takes a pitch out of range, and it is moved back", staff.token)


def add_ties(builder: PartBuilder, staves: list[Staff]) -> None:
    """A tie goes to a note marked `.x_tie_end`, or else to its own voice's, or else to any in the part."""
    ties = [tie for staff in staves for tie in staff.ties]
    waiting = _tie_candidates(staves, {event.end for event, *_ in ties})
    for marked, in_voice in product((True, False), repeat=2):
        for event, note, voice, *_ in ties:
            candidates = waiting.get((event.end, note.pitch, marked, id(voice) if in_voice else None))
            while candidates and not note.tie_start:
                if not (later := candidates.popleft()).tie_stop:
                    note.tie_start = later.tie_stop = True
    builder.tie_stops_are_implied = True
    for _, note, _, token in ties:
        if not note.tie_start:
            note.tie_start = True
            builder.set_spot(note, token)


def _tie_candidates(staves: list[Staff], ticks: set[int]) -> _Candidates:
    """The notes at `ticks`, each under every claim that it can answer. Clears the marks, which were in `tie_stop`."""
    waiting: _Candidates = {}
    for voice in (voice for staff in staves for voice in staff.voices.values()):
        for event in voice.events:
            for note in event.notes:
                for claimant in (id(voice), None) if event.onset in ticks else ():
                    waiting.setdefault((event.onset, note.pitch, note.tie_stop, claimant), deque()).append(note)
                note.tie_stop = False
    return waiting


def extend_rolls(staff: Staff) -> None:
    """`s:1.roll ~ s:1` is one roll."""
    for voice in staff.voices.values():
        for before, event in pairwise(voice.events):
            if before.tremolo and not event.tremolo and any(note.unpitched and note.tie_stop for note in event.notes):
                event.tremolo = 0 if before.tremolo_to_next else before.tremolo


def place_legatos(staff: Staff) -> None:
    """Tenuto marks the note that is hammered on or pulled off to, and the score the note that it comes from.

    The mark stays where it is if the note before cannot lead to it, as in `5-3.h 7-3`.
    """
    for voice in staff.voices.values():
        for before, event in pairwise(with_graces(Voice(voice.events))):
            for mark in event.marks:
                if mark not in before.marks and leads_by_legato(before, event, mark):
                    before.marks += (mark,)
                    event.marks = tuple(other for other in event.marks if other is not mark)


def add_slurs(builder: PartBuilder, staves: list[Staff]) -> None:
    numbered: dict[int, list[tuple[Event, bool]]] = {}
    signs = [voice.slur_signs for staff in staves for voice in staff.voices.values()]
    for staff in staves:
        for number, event, opens in staff.numbered_slurs:
            numbered.setdefault(number, []).append((event, opens))
        for voice in staff.voices.values():
            builder.slurs += _to_next_notes(voice)
    for own in [*signs, *numbered.values()]:
        starts, stops = ([event for event, opens in own if opens is side] for side in (True, False))
        builder.slurs += zip_longest(starts, stops)


def _to_next_notes(voice: StaffVoice) -> Iterator[tuple[Event, Event]]:
    """`.slur` reaches to the next note, and on from there if that has it too."""
    if not voice.slurred:
        return
    slurred = {id(event) for event in voice.slurred}
    sounding = [event for event in with_graces(Voice(voice.events)) if event.notes]
    start = None
    for event, following in pairwise(sounding):
        if id(event) in slurred:
            start = start or event
            if id(following) not in slurred or following is sounding[-1]:
                yield start, following
                start = None
