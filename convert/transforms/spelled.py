"""A movement in which every pitched note has a spelling, for writers that cut and copy notes."""

from dataclasses import replace

from cnconvert.analysis.spelling.speller import spell
from cnconvert.model import Movement
from cnconvert.model.walk import part_events
from cnconvert.transforms.copying import with_own_events


def spelled(movement: Movement) -> Movement:
    """A copy, unless no spelling is missing."""
    spellings = spell(movement)
    if not spellings:
        return movement
    parts = []
    for part in movement.parts:
        parts.append(with_own_events(part))
        for copy, original in zip(part_events(parts[-1]), part_events(part), strict=True):
            for note, source in zip(copy.notes, original.notes, strict=True):
                note.spelling = spellings.get(id(source), note.spelling)
    return replace(movement, parts=parts)
