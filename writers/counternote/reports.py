"""Notes on the engraving that Counternote does not keep as it was."""

from collections import defaultdict

from cnconvert.diagnostics import Log, Place
from cnconvert.losses import place_of
from cnconvert.model import Event, Movement, Note, Part, Voice
from cnconvert.model.walk import events_by_bar, with_graces


def note_split_voices(part: Part, voices: list[Voice], movement: Movement, log: Log) -> None:
    """Reports each bar in which the part's notes keep other company in `voices` than in its own."""
    untouched = {id(voice.events) for voice in voices} & {id(voice.events) for voice in part.voices}
    sources = [voice for voice in part.voices if id(voice.events) not in untouched]
    if not sources:
        return
    homes = {id(note): home for home, voice in enumerate(sources) for event in voice.events for note in event.notes}
    moves: dict[int, set[tuple[int, int]]] = defaultdict(set)  # by bar, from which voice to which
    for place, voice in enumerate(voices):
        if id(voice.events) not in untouched:
            for index, events in events_by_bar(voice, movement.bars).items():
                moves[index].update([(homes[id(event.notes[0])], place) for event in events if event.notes])
    for index, pairs in sorted(moves.items()):
        if not len(pairs) == len({home for home, _ in pairs}) == len({place for _, place in pairs}):
            message = "notes that start together but end apart, or that no one word can say, get a further voice"
            log.note("voice-split", message, Place(bar=movement.bars[index].number, part=part.name))


def note_joined_ties(ties: list[Event], movement: Movement, log: Log) -> None:
    if ties:
        message = "notes tied within a bar are written as one; --exact keeps such ties"
        log.note("ties-joined", message, place_of(movement, min(event.onset for event in ties)), len(ties))


def note_crossings(part: Part, voice: Voice, notes: list[Note], movement: Movement, log: Log) -> None:
    """`notes` are those of the voice that may have a staff of their own."""
    crossing = [note for note in notes if note.staff is not None and note.staff != voice.staff]
    if crossing:
        first = next(event for event in with_graces(voice) if any(note is crossing[0] for note in event.notes))
        message = "notes that cross to another staff are written on their voice's; --exact keeps their staves"
        log.note("lost-cross-staff", message, place_of(movement, first.onset, part), len(crossing))
