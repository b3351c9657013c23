"""Notes on the engraving that Counternote does not keep as it was."""

from itertools import zip_longest

from cnconvert.diagnostics import Log, Place
from cnconvert.losses import place_of
from cnconvert.model import Event, Movement, Note, Part, Voice
from cnconvert.model.walk import bar_index, with_graces
from cnconvert.transforms.whole_ties import parted_alternations


def note_split_voices(part: Part, voices: list[Voice], movement: Movement, log: Log) -> None:
    """Reports each bar in which notes have left their voice. `voices` are the part's `with_whole_ties`."""
    onsets: list[int] = []
    for staff in range(part.staves):
        sources = [voice for voice in part.voices if voice.staff == staff]
        for source, voice in zip_longest(sources, [voice for voice in voices if voice.staff == staff]):
            if source is not voice:
                own = set(map(id, source.events)) if source else set()
                onsets += [event.onset for event in voice.events if id(event) not in own]
    for index in sorted({bar_index(movement.bars, onset) for onset in onsets}):
        message = "notes that start together but end apart, or that no one word can say, get a further voice"
        log.note("voice-split", message, Place(bar=movement.bars[index].number, part=part.name))
    for event in parted_alternations(part.voices, voices):
        message = "notes of a two-note tremolo that need a further voice are repeated there, and do not alternate"
        log.tally("lost-tremolo", message, place_of(movement, event.onset, part))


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
