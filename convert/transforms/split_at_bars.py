"""Cutting long events into tied ones."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

from cnconvert.model import Bar, Event, Mark, Note
from cnconvert.model.walk import bar_index
from cnconvert.transforms.copying import bare_event

# These describe how a sound ends, so they go on the last of its pieces.
CLOSING_MARKS = frozenset({Mark.BREATH, Mark.CAESURA, Mark.DOIT, Mark.FALL, Mark.LET_RING, Mark.CHOKE})


def continuation(note: Note) -> Note:
    """A note that holds `note` on."""
    return Note(
        note.pitch,
        note.spelling,
        tie_start=note.tie_start,
        tie_stop=True,
        cents=note.cents,
        unpitched=note.unpitched,
        name=note.name,
        staff=note.staff,
        hidden=note.hidden,
        string=note.string,
        fret=note.fret,
        partial=note.partial,
        head=note.head,
        silent=note.silent,
        small=note.small,
        passes=note.passes,
        bracketed=note.bracketed,
        position=note.position,
    )


def split_event(event: Event, ticks: Sequence[int]) -> list[Event]:
    """New, tied events that meet at `ticks`, which rise and lie inside the event. Its signs go on the first."""
    if not ticks:
        return [event]
    pieces = [
        bare_event(event, start, end - start, [continuation(note) for note in event.notes])
        for start, end in pairwise([*ticks, event.end])
    ]
    first = replace(
        event,
        length=ticks[0] - event.onset,
        notes=[replace(note, glide=None, tie_to_jump=False) for note in event.notes],
        marks=tuple(mark for mark in event.marks if mark not in CLOSING_MARKS),
        glyphs=tuple(glyph for glyph in event.glyphs if glyph.mark not in CLOSING_MARKS),
        silent_marks=tuple(mark for mark in event.silent_marks if mark not in CLOSING_MARKS),
        after_graces=(),
        tremolo_to_next=False,
    )
    last = pieces[-1]
    for piece in [first, *pieces[:-1]]:
        for note in piece.notes:
            note.tie_start = True
    for note, original in zip(last.notes, event.notes, strict=True):
        note.glide, note.tie_to_jump = original.glide, original.tie_to_jump
    last.marks = tuple(mark for mark in event.marks if mark in CLOSING_MARKS)
    last.glyphs = tuple(glyph for glyph in event.glyphs if glyph.mark in CLOSING_MARKS)
    last.silent_marks = tuple(mark for mark in event.silent_marks if mark in CLOSING_MARKS)
    last.fermata_stretch, last.silent_glide = event.fermata_stretch, event.silent_glide
    last.after_graces = tuple(replace(grace, onset=last.onset) for grace in event.after_graces)
    last.tremolo_to_next = event.tremolo_to_next
    return [first, *pieces]


def split_at_bars(events: Iterable[Event], bars: Sequence[Bar]) -> list[Event]:
    """The events, with each that crosses a bar line cut there. The bars must cover them all."""
    pieces: list[Event] = []
    start = end = 0
    for event in events:
        if not start <= event.onset < end:
            bar = bars[bar_index(bars, event.onset)]
            start, end = bar.start, bar.end
        if event.onset + event.length <= end:
            pieces.append(event)
        else:
            crossed = bars[bar_index(bars, event.onset) : bar_index(bars, event.end - 1)]
            pieces += split_event(event, [bar.end for bar in crossed])
    return pieces
