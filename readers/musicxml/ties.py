"""What only MusicXML does to ties: one-sided ones, and tied notes that rounding has left apart."""

from bisect import bisect_right

from cnconvert.model import Mark
from cnconvert.model.walk import bar_index
from cnconvert.readers.builder import add_mark
from cnconvert.readers.musicxml.drafts import PartDraft


def undo_lone_ties(draft: PartDraft) -> None:
    """A start and then a stop on one note is a tie with one side, unless an ordinary tie leads into that note."""
    arriving: set[tuple[int, int]] = set()
    for event, note in sorted(draft.ties, key=lambda tie: tie[0].onset) if draft.lone_ties else ():
        if id(note) in draft.lone_ties and (note.pitch, event.onset) not in arriving:
            note.tie_start = note.tie_stop = False
            add_mark(event, Mark.LET_RING)
        elif note.tie_start:
            arriving.add((note.pitch, event.end))


def close_gaps(draft: PartDraft) -> None:
    """Makes tied notes meet where rounding has left them a sliver apart."""
    stops = {(note.pitch, event.onset): event for event, note in draft.ties if note.tie_stop and event.length}
    missed = [
        (event, note)
        for event, note in draft.ties
        if note.tie_start and event.length and (note.pitch, event.onset + event.length) not in stops
    ]
    places = sorted(stops) if missed else []
    bars, sliver = draft.grid.bars, draft.grid.timebase.sliver
    for event, note in missed:
        index = bisect_right(places, (note.pitch, max(event.onset, event.end - sliver)))
        if index < len(places) and places[index] < (note.pitch, event.end + sliver):
            held = stops[places[index]]
            meeting = min(held.onset, bars[bar_index(bars, event.onset)].end)
            if event.onset < meeting >= bars[bar_index(bars, held.onset)].start:
                event.length = meeting - event.onset
                held.onset, held.length = meeting, held.end - meeting
