"""For notations that mark only where a tie starts, so that it leads to whichever note is played next."""

from itertools import pairwise

from cnconvert.analysis.play_order import play_order
from cnconvert.diagnostics import ConversionError, Log
from cnconvert.limits import Limits
from cnconvert.losses import place_of
from cnconvert.model import Movement


def report_ties_at_leaps(movement: Movement, format_name: str, limits: Limits, log: Log) -> None:
    """Warns at each note that changes because a tie also reaches the note that a repeat or a jump leads to."""
    bars = movement.bars
    if not any(bar.repeat_times or bar.jump for bar in bars):
        return
    try:
        steps = {(bars[one].end, bars[other].start) for one, other in pairwise(play_order(bars, limits, Log()))}
    except ConversionError:
        return  # too long to play
    leaps = sorted((end, start) for end, start in steps if end != start)
    ends, starts = {end for end, _ in leaps}, {start for _, start in leaps}
    message = f"a tie at a repeat sign or a jump leads to wherever play goes next in {format_name}"
    for part in movement.parts:
        for voice in part.voices:
            leaving = {event.end: event.notes for event in voice.events if event.end in ends}
            arriving = {event.onset: event.notes for event in voice.events if event.onset in starts}
            for end, start in leaps:
                tied = {note.pitch for note in leaving.get(end, ()) if note.tie_start}
                for note in arriving.get(start, ()):
                    if note.pitch not in tied:
                        continue
                    # Where play never goes straight on, the tie leaves the note that is written next.
                    changed = [] if (end, end) in steps else [end - 1, end]
                    if not (note.tie_stop or note.tie_from_jump):
                        changed.append(start)
                    for tick in changed:
                        log.tally("tie-at-leap", message, place_of(movement, tick, part))
