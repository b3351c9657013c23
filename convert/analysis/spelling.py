"""Pitch spelling."""

from cnconvert.analysis.keys import signatures
from cnconvert.model import Movement
from cnconvert.model.pitch import nearest_spelling
from cnconvert.model.walk import bar_index, part_events


def spell(movement: Movement, *, every_note: bool = False) -> dict[int, int]:
    """A spelling for the `id` of each pitched note and grace note that has none, or of `every_note`."""
    keys = signatures(movement)
    return {
        id(note): nearest_spelling(note.pitch, keys[bar_index(movement.bars, event.onset)].fifths + 2)
        for part in movement.parts
        for event in part_events(part)
        for note in event.notes
        if not note.unpitched and (every_note or note.spelling is None)
    }
