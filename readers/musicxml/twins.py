"""Staves that are no music of their own: a tablature that repeats the staff above, an ossia, a cue staff."""

from collections import defaultdict

from cnconvert.model import ClefChange, ClefSign, Direction, Event, Note, StaffLines, StaffMeter, Transposition, Voice
from cnconvert.model.walk import with_graces
from cnconvert.readers.builder import add_mark
from cnconvert.readers.musicxml.drafts import PartDraft

# Where a note is struck: its tick, whether it is a grace note, and its pitch class, since the octaves often differ.
_Strike = tuple[int, bool, int]
_OF_THE_TABLATURE = ("string", "fret", "fingering", "partial", "bend", "bend_path", "glide")


def merge_twins(draft: PartDraft) -> None:
    """Before voices are built. A twin's strings and frets go to the notes above; other such staves fall silent."""
    last = draft.part.staves - 1
    if last and draft.clefs.get(last) is ClefSign.TAB and draft.clefs.get(0) is not ClefSign.TAB:
        _merge_tablature(draft, last)
    for staff, kind in draft.staff_types.items():
        if staff < draft.part.staves and draft.part.staves > 1:
            message = f"the notes of a staff of the type {kind[:20]!r} are printed, but not played"
            draft.builder.note("musicxml-staff", message, 0)
            for event in _events(draft, {staff}):
                for note in event.notes:
                    note.silent = True


def _events(draft: PartDraft, staves: set[int]) -> list[Event]:
    voices = (Voice(events) for (_, staff), events in draft.builder.events.items() if staff in staves)
    return [event for voice in voices for event in with_graces(voice)]


def _strikes(events: list[Event]) -> dict[_Strike, list[tuple[Event, Note]]]:
    found = defaultdict(list)
    for event in events:
        for note in event.notes:
            if not note.tie_stop:  # a tablature may leave those out
                found[event.onset, not event.length, note.pitch % 12].append((event, note))
    return {strike: sorted(notes, key=lambda pair: pair[1].pitch) for strike, notes in found.items()}


def _merge_tablature(draft: PartDraft, staff: int) -> None:
    twins = _events(draft, {staff})
    above, below = _strikes(_events(draft, set(range(staff)))), _strikes(twins)
    is_declared = draft.staff_types.get(staff) == "alternate"
    if any(len(above.get(strike, ())) < len(notes) for strike, notes in below.items()):
        return
    if not is_declared and (not below or above.keys() != below.keys()):
        return
    for strike, notes in below.items():
        for (event, note), (twin_event, twin) in zip(above[strike], notes, strict=False):
            _take_over(event, note, twin_event, twin)
    gone = set(map(id, twins)) | {
        id(event) for voice, _, graces in draft.hostless if voice[1] == staff for event in graces
    }
    for voice in [voice for voice in draft.builder.events if voice[1] == staff]:
        del draft.builder.events[voice]
    draft.hostless = [entry for entry in draft.hostless if entry[0][1] != staff]
    draft.ties = [tie for tie in draft.ties if id(tie[0]) not in gone]
    draft.builder.slur_ends = [end for end in draft.builder.slur_ends if id(end.owner) not in gone]
    draft.builder.wavy_line_ends = [end for end in draft.builder.wavy_line_ends if id(end.owner) not in gone]
    for event in _events(draft, set(range(staff))):
        for note in event.notes:
            note.staff = None if note.staff == staff else note.staff
    draft.part.staves, draft.part.tab_twin = staff, True
    draft.builder.keys = [key for key in draft.builder.keys if key[1] != staff]
    _merge_directions(draft)


def _take_over(event: Event, note: Note, twin_event: Event, twin: Note) -> None:
    for name in _OF_THE_TABLATURE:
        if getattr(note, name) in (None, "", ()) or (name in ("partial", "bend") and not getattr(note, name)):
            setattr(note, name, getattr(twin, name))
    for mark in twin_event.marks:
        add_mark(event, mark)
    event.glyphs += tuple(glyph for glyph in twin_event.glyphs if glyph not in event.glyphs)
    event.lyrics = event.lyrics or twin_event.lyrics


def _merge_directions(draft: PartDraft) -> None:
    """What the tablature said goes to the staff above, unless that says it too."""
    part, last = draft.part, draft.part.staves - 1
    distinct: dict[str, Direction] = {}
    for direction in part.directions:
        if direction.staff <= last or not isinstance(direction, ClefChange | StaffLines | StaffMeter | Transposition):
            direction.staff = min(direction.staff, last)
            distinct.setdefault(repr(direction), direction)
    part.directions = list(distinct.values())
    for ends in draft.builder.line_ends.values():
        above = {(end.starts, end.time) for end in ends if end.owner.staff <= last}
        ends[:] = [end for end in ends if end.owner.staff <= last or (end.starts, end.time) not in above]
        for end in ends:
            end.owner.staff = min(end.owner.staff, last)
