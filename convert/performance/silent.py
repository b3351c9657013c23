"""A movement without the signs that are printed and not played."""

from dataclasses import replace

from cnconvert.model import Dynamic, Event, Hairpin, Movement, Part, Pedal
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
    if any(event.silent_marks or event.silent_tremolo or event.silent_glide for event in part_events(part)):
        voices = [replace(voice, events=list(map(_played_event, voice.events))) for voice in voices]
    return replace(part, voices=voices, directions=directions)


def _played_event(event: Event) -> Event:
    played = copied(event)
    played.marks = tuple(mark for mark in event.marks if mark not in event.silent_marks)
    played.graces = tuple(map(_played_event, event.graces))
    played.after_graces = tuple(map(_played_event, event.after_graces))
    if event.silent_tremolo:
        played.tremolo, played.tremolo_to_next = 0, False
    if event.silent_glide:
        played.notes = [replace(note, glide=None) for note in event.notes]
    return played
