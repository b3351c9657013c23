"""Copies of events, directions and bars at another time, or in finer ticks."""

from dataclasses import replace
from operator import attrgetter

from cnconvert.model import Bar, Direction, Event, Line, Note, Part, Tempo

# Several times as fast as `replace`, which matters for every note of a score.
_note_fields = attrgetter(*Note.__slots__)
_event_fields = attrgetter(*Event.__slots__)


def moved_event(event: Event, shift: int, scale: int = 1) -> Event:
    """A copy that shares no note with `event`. Times are multiplied by `scale`, then `shift` is added."""
    copy = Event(*_event_fields(event))
    copy.onset = event.onset * scale + shift
    copy.length *= scale
    copy.fermata_extra *= scale
    copy.notes = [Note(*_note_fields(note)) for note in event.notes]
    if event.graces or event.after_graces:
        copy.graces = tuple(moved_event(grace, shift, scale) for grace in event.graces)
        copy.after_graces = tuple(moved_event(grace, shift, scale) for grace in event.after_graces)
    return copy


def with_own_events(part: Part) -> Part:
    """A copy whose events and notes may be changed."""
    voices = [replace(voice, events=[moved_event(event, 0) for event in voice.events]) for voice in part.voices]
    return replace(part, voices=voices)


def moved_direction(direction: Direction, shift: int, scale: int = 1) -> Direction:
    copy = replace(direction, onset=direction.onset * scale + shift)
    if isinstance(copy, Line):
        copy.end = copy.end * scale + shift
    return copy


def moved_bar(bar: Bar, shift: int, scale: int = 1) -> Bar:
    return replace(
        bar,
        start=bar.start * scale + shift,
        length=bar.length * scale,
        tempos=tuple(_scaled_tempo(tempo, scale) for tempo in bar.tempos),
    )


def _scaled_tempo(tempo: Tempo, scale: int) -> Tempo:
    ramp = replace(tempo.ramp, length=tempo.ramp.length * scale) if tempo.ramp else None
    return replace(tempo, offset=tempo.offset * scale, ramp=ramp)


def bare_event(event: Event, onset: int, length: int, notes: list[Note]) -> Event:
    """Another piece of `event`: it looks the same, but has none of its signs."""
    piece = Event(onset, length, notes, tremolo=event.tremolo, cue=event.cue, stemless=event.stemless)
    piece.silent_tremolo = event.silent_tremolo
    return piece
