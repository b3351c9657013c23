"""Fills in what a file leaves to be inferred, so that it can be compared with a score that states it."""

from cnconvert.analysis.clefs import infer_clefs
from cnconvert.analysis.keys.centres import signatures
from cnconvert.analysis.spelling.speller import spell
from cnconvert.model import Score
from cnconvert.model.walk import part_events


def infer_engraving(score: Score) -> None:
    """Adds the spellings, clefs and signatures that a user would get on going on to MusicXML."""
    for movement in score.movements:
        spellings, keys = spell(movement), signatures(movement)
        for bar, key in zip(movement.bars, keys, strict=True):
            bar.key = key
        for part in movement.parts:
            part.directions = sorted([*infer_clefs(part, movement), *part.directions], key=lambda found: found.onset)
            for event in part_events(part) if spellings else ():
                for note in event.notes:
                    note.spelling = spellings.get(id(note), note.spelling)
