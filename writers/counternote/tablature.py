"""Leaves out the strings and frets that a reader can work out."""

from dataclasses import replace

from cnconvert.model import Event, Instrument, Voice
from cnconvert.notations.counternote.strings import NONE_AT_ALL, Hand, struck_pitches
from cnconvert.transforms.copying import moved_event


def fretted_staves(voices: list[Voice]) -> set[int]:
    """Those on which most sounds have a string and a fret."""
    fretted = set()
    for staff in {voice.staff for voice in voices}:
        lowest = [event.notes[0] for voice in voices if voice.staff == staff for event in voice.events if event.notes]
        placed = [note for note in lowest if note.fret is not None and note.string is not None]
        if placed and 2 * len(struck_pitches(placed)) > len(struck_pitches(lowest)):
            fretted.add(staff)
    return fretted


def with_frets_unsaid(voice: Voice, instrument: Instrument) -> Voice:
    """A copy in which a note has only the string and fret that its tweak must state."""
    hand = Hand(instrument)
    events = [moved_event(event, 0) for event in voice.events]
    for event in events:
        for sound in (*event.graces, event, *event.after_graces):
            _leave_unsaid(sound, hand)
    return replace(voice, events=events)


def _leave_unsaid(sound: Event, hand: Hand) -> None:
    notes = struck_pitches(sound.notes)
    stated: list[int | None] = [None] * len(notes)
    while True:
        guesses = hand.strings(notes, stated)
        wrong = [index for index, note in enumerate(notes) if stated[index] is None and guesses[index] != note.string]
        if not wrong:
            break
        string = notes[wrong[-1]].string
        stated[wrong[-1]] = NONE_AT_ALL if string is None else string
    hand.play(notes)
    for note, string in zip(notes, stated, strict=True):
        if note.fret == hand.fret_of(note):
            note.fret = None
        elif note.fret is None:
            note.fret = NONE_AT_ALL
        note.string = string
