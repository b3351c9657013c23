"""The tablature staff that prints a part's notes a second time."""

from collections.abc import Mapping
from dataclasses import replace
from operator import attrgetter

from cnconvert.analysis.clefs import infer_clefs
from cnconvert.model import Clef, ClefChange, ClefSign, Direction, Event, Mark, Movement, Part, Transposition, Voice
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
    directions.sort(key=attrgetter("onset"))
    return replace(part, staves=staff + 1, voices=part.voices + twins, directions=directions)


def _twin(event: Event, spellings: Mapping[int, int]) -> Event:
    notes = [
        replace(note, spelling=spellings.get(id(note), note.spelling), staff=None, fingering="", accidental=None)
        for note in event.notes
    ]
    twin = bare_event(event, event.onset, event.length, notes)
    twin.marks = tuple(mark for mark in event.marks if mark in _FRETTING)
    twin.grace, twin.tremolo_to_next = event.grace, event.tremolo_to_next
    twin.graces = tuple(_twin(grace, spellings) for grace in event.graces)
    twin.after_graces = tuple(_twin(grace, spellings) for grace in event.after_graces)
    return twin
