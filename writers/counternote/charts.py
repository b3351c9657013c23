"""Finds the parts that are only chord symbols, so that they can be written as a comp with no voice under it."""

from dataclasses import replace

from cnconvert.model import ChordSymbol, Event, Mark, Note, Notehead
from cnconvert.model.pitch import pitch_name
from cnconvert.notations.counternote.tweaks import item_text
from cnconvert.writers.counternote.rhythm import FINER
from cnconvert.writers.counternote.rows import Row, Section


def drop_dummy_voices(sections: list[Section], resolution: int, exact: bool) -> None:
    """Those that only rest, or only show the chords' rhythm as slashes."""
    for section in sections:
        row = section.rows[0]
        if not section.comp or len(section.rows) > 1 or row.voice.label:
            continue
        if not row.bars and len(sections) == 1:
            section.rows = []
        elif row.bars and not exact and _only_marks_chords(row, section, resolution):
            section.rows, section.slashes = [], row


def chart_item(slashes: Row) -> str:
    """What the stage says of a chart's slashes."""
    first = slashes.voice.events[0]
    return item_text("chart", pitch_name(first.notes[0].pitch), first.cue and "cue", first.stemless and "stemless")


def _only_marks_chords(row: Row, section: Section, resolution: int) -> bool:
    """Whether there is a silent slash under each symbol, and others only straight after those."""
    events = row.voice.events
    if not events[0].notes:
        return False
    slash = Note(events[0].notes[0].pitch, head=Notehead.SLASH, silent=True)
    model = Event(0, 0, [slash], cue=events[0].cue, stemless=events[0].stemless)
    onsets = {direction.onset for direction in section.part.directions if isinstance(direction, ChordSymbol)}
    end = -1
    for event in events:
        notes = [replace(note, spelling=None, accidental=None) for note in event.notes]
        marks = tuple(mark for mark in event.marks if mark is not Mark.FERMATA)
        is_on_grid = event.onset * FINER % resolution == event.length * FINER % resolution == 0
        if not is_on_grid or replace(event, onset=0, length=0, notes=notes, marks=marks) != model:
            return False
        if event.onset not in onsets and event.onset != end:
            return False
        end = event.end
    return onsets <= {event.onset for event in events} and not row.tuplets
