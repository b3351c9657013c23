"""A movement without the signs that are printed and not played."""

from dataclasses import replace

from cnconvert.model import Dynamic, Event, Hairpin, Mark, Movement, Part, Pedal
from cnconvert.model.copies import copied
from cnconvert.model.walk import part_events


def without_silent_signs(movement: Movement) -> Movement:
    return replace(movement, parts=[_played_part(part) for part in movement.parts])


def _played_part(part: Part) -> Part:
    directions = [
        direction
        for direction in part.directions
        if not (isinstance(direction, Dynamic | Hairpin | Pedal) and direction.silent)
    ]
    voices = part.voices
    if any(
        event.silent_tremolo or event.silent_glide or (event.marks and _silent_marks(event))
        for event in part_events(part)
    ):
        voices = [replace(voice, events=list(map(_played_event, voice.events))) for voice in voices]
    return replace(part, voices=voices, directions=directions)


def _silent_marks(event: Event) -> tuple[Mark, ...]:
    """Hidden notes under a trill's line are that trill, written out."""
    if Mark.TRILL_LINE in event.marks and all(note.hidden for note in event.notes):
        return (*event.silent_marks, Mark.TRILL, Mark.TRILL_LINE)
    return event.silent_marks


def _played_event(event: Event) -> Event:
    played = copied(event)
    played.marks = tuple(mark for mark in event.marks if mark not in _silent_marks(event))
    played.graces = tuple(map(_played_event, event.graces))
    played.after_graces = tuple(map(_played_event, event.after_graces))
    if event.silent_tremolo:
        played.tremolo, played.tremolo_to_next = 0, False
    if event.silent_glide:
        played.notes = [replace(note, glide=None) for note in event.notes]
    return played
