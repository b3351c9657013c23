"""Reports what tnote holds only in part."""

import re
from collections.abc import Sequence

from cnconvert.diagnostics import Log, Place
from cnconvert.losses import place_of
from cnconvert.model import Event, Mark, Movement, Part
from cnconvert.model.walk import part_events
from cnconvert.notations.tnote import RIGHT, STANDARD_OCTAVES
from cnconvert.writers.tnote.voices import nearest_pitch
from cnconvert.writers.tnote.words import Word

_LETTERS = re.compile(r"[^\W\d_]+")


def report_name(part: Part, staff_names: list[str], log: Log) -> None:
    """A name that has lost words is a loss. One that is only run together, or numbered anew, is not."""
    written = staff_names[0] if part.staves == 1 else staff_names[0].removesuffix(RIGHT) or "Piano"
    if not part.name.strip() or written == part.name:
        return
    if all(word.casefold() in written.casefold() for word in _LETTERS.findall(part.name)):
        log.note("part-renamed", "part names are written as one word of letters", Place(part=part.name))
    else:
        log.tally("lost-part-name", "long part names, and a piano's, are shortened in tnote", Place(part=part.name))


def report_part(part: Part, movement: Movement, words: Sequence[Word], kept_slurs: set[int], log: Log) -> None:
    """Compares a part with the words that were written for it."""

    def tally(code: str, message: str, events: Sequence[Event]) -> None:
        if events:
            log.tally(code, message, place_of(movement, min(event.onset for event in events), part), len(events))

    events = list(part_events(part))
    slurred = [event for event in events for slur in event.slurs_opened if slur not in kept_slurs]
    tally("lost-slur", "slurs that cross a repeated pitch, a rest, a voice or another slur are not kept", slurred)
    mordents = [event for event in events if Mark.UPPER_MORDENT in event.marks]
    tally("lost-upper-mordent", "tnote has one mordent: upper mordents read back as lower ones", mordents)
    graces = [event for event in events if event.grace]
    slashed = [event for event in graces if event.grace and event.grace.slashed]
    tally("lost-grace-slash", "slashed grace notes are written as appoggiaturas", slashed)
    doubled = [event for event in graces if len(set(map(nearest_pitch, event.notes))) < len(event.notes)]
    tally("lost-grace", "a unison in a grace chord is written once", doubled)
    written = {id(note) for word in words if word.fingers for note in word.notes[: len(word.fingers)]}
    fingered = [event for event in events for note in event.notes if note.fingering and id(note) not in written]
    tally("lost-fingering", "fingerings are kept only as single fingers, from a chord's lowest note up", fingered)
    if part.staves > 2:
        message = "staves below a part's second become parts of their own"
        log.tally("lost-staff", message, place_of(movement, 0, part), part.staves - 2)
    if extreme := next(
        (word for word in words if word.pitches and word.pitches[0] // 12 not in STANDARD_OCTAVES), None
    ):
        message = "octaves outside 1 to 7 continue the letters, which other programs may not read"
        log.note("tnote-extension", message, place_of(movement, movement.bars[extreme.bar].start, part))
