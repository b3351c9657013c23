"""A movement with just the notes that sound, for notations in which every note is played and every drum is a kit's."""

from dataclasses import replace

from cnconvert.analysis.ties import drop_loose_ties
from cnconvert.diagnostics import Log
from cnconvert.losses import place_of
from cnconvert.model import Event, Movement, Part
from cnconvert.model.walk import part_events
from cnconvert.performance.instruments import Instruments
from cnconvert.transforms.copying import moved_event


def as_sounding(movement: Movement, format_name: str, log: Log, mutes_events: bool = False) -> Movement:
    """Silent notes become rests, and are reported. Unpitched notes that a melodic program plays become its keys.

    A format that `mutes_events` keeps those in which every note is silent.
    """
    parts = [_sounding(part, movement, format_name, log, mutes_events) for part in movement.parts]
    return replace(movement, parts=parts)


def _sounding(part: Part, movement: Movement, format_name: str, log: Log, mutes_events: bool) -> Part:
    def is_muted(event: Event) -> bool:
        return mutes_events and all(note.silent for note in event.notes)

    instruments = Instruments(part)
    silent = [event.onset for event in part_events(part) for note in event.notes if note.silent and not is_muted(event)]
    if silent:
        message = f"silent notes, such as cues and slashes, would sound in {format_name}, and are left out"
        log.tally("lost-silent", message, place_of(movement, min(silent), part), len(silent))
    elif not any(instrument.unpitched_on_program for instrument in instruments.played):
        return part
    voices = [replace(voice, events=[moved_event(event, 0) for event in voice.events]) for voice in part.voices]
    copy = replace(part, voices=voices)
    for event in part_events(copy):
        if not is_muted(event):
            event.notes = [note for note in event.notes if not note.silent]
        if instruments.at(event.onset).unpitched_on_program:
            event.notes = [replace(note, unpitched=False, name="", position=None) for note in event.notes]
    for voice in voices:
        for event in voice.events:
            _drop_empty_graces(event)
    drop_loose_ties(copy)
    return copy


def _drop_empty_graces(host: Event) -> None:
    for grace in (*host.graces, *host.after_graces):
        if not grace.notes:
            host.slurs_opened += grace.slurs_opened
            host.slurs_closed += grace.slurs_closed
    host.graces, host.after_graces = (
        tuple(grace for grace in graces if grace.notes) for graces in (host.graces, host.after_graces)
    )
