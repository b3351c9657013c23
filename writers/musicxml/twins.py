"""The tablature staff that prints a part's notes a second time."""

from collections.abc import Mapping
from dataclasses import replace
from operator import attrgetter

from cnconvert.analysis.clefs import infer_clefs
from cnconvert.model import (
    Clef,
    ClefChange,
    ClefSign,
    Direction,
    Event,
    Instrument,
    Mark,
    Movement,
    Note,
    Part,
    Transposition,
    Voice,
)
from cnconvert.model.walk import notes_of, with_graces
from cnconvert.notations.fretboards import open_strings
from cnconvert.transforms.copying import bare_event

# What a guitarist looks for on the tablature. The other signs stand once, on the staff above.
_FRETTING = frozenset({Mark.HAMMER_ON, Mark.PULL_OFF, Mark.TAP, Mark.HARMONIC, Mark.VIBRATO})


def with_twin_staff(part: Part, movement: Movement, spellings: Mapping[int, int]) -> Part:
    """The part with its twin as a last staff, at sounding pitch. Only its own notes are in `spellings`."""
    if not part.tab_twin:
        return part
    staff = part.staves
    directions: list[Direction] = [*infer_clefs(part, movement), ClefChange(0, staff, Clef(ClefSign.TAB, 5))]
    for found in part.directions:
        directions.append(found)
        if isinstance(found, Transposition) and not found.staff_only:
            directions.append(Transposition(found.onset, staff, 0, 0, staff_only=True))
    twins = [Voice([_twin(event, spellings) for event in voice.events], staff) for voice in part.voices]
    _leave_off_unplayable(twins, part.instrument)
    directions.sort(key=attrgetter("onset"))
    return replace(part, staves=staff + 1, voices=part.voices + twins, directions=directions)


def _leave_off_unplayable(twins: list[Voice], instrument: Instrument) -> None:
    """A note below every string has no true fret. Nor has one that got no string where most notes did."""
    notes = [note for voice in twins for note in notes_of(voice)]
    is_fretted = 2 * sum(note.string is not None for note in notes) > len(notes)
    lowest = min(open_strings(instrument).values())

    def is_playable(note: Note) -> bool:
        return note.string is not None or note.fret is not None or (not is_fretted and note.pitch >= lowest)

    for voice in twins:
        for event in with_graces(voice):
            event.notes = list(filter(is_playable, event.notes))
        for event in voice.events:
            event.graces = tuple(grace for grace in event.graces if grace.notes)
            event.after_graces = tuple(grace for grace in event.after_graces if grace.notes)


def _twin(event: Event, spellings: Mapping[int, int]) -> Event:
    notes = [
        replace(note, spelling=spellings.get(id(note), note.spelling), staff=None, fingering="", accidental=None)
        for note in event.notes
    ]
    twin = bare_event(event, event.onset, event.length, notes)
    twin.marks = tuple(mark for mark in event.marks if mark in _FRETTING)
    twin.grace, twin.tremolo = event.grace, 0
    twin.graces = tuple(_twin(grace, spellings) for grace in event.graces)
    twin.after_graces = tuple(_twin(grace, spellings) for grace in event.after_graces)
    return twin
