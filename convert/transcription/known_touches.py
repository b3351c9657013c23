"""Undoes the gates of cnconvert's own playing, which are known exactly.

Each touch implies a written end. The cheapest wins, counting how rare the touch is and how plain the place of that end.
Costs are negative log probabilities, and times are in the units of `Beats`.
"""

from bisect import bisect_left

from cnconvert.model import Mark
from cnconvert.performance.notes import DEFAULT_GATE, GATES
from cnconvert.transcription.beats import Beats

# Each way to hold a note, with how unlikely it is. The whole length is for a note under a slur.
_TOUCHES = (
    (DEFAULT_GATE, None, 0.0),
    (1.0, None, 0.6),
    (GATES[Mark.STACCATO], Mark.STACCATO, 1.0),
    (GATES[Mark.PORTATO], Mark.PORTATO, 2.6),
    (GATES[Mark.STACCATISSIMO], Mark.STACCATISSIMO, 3.3),
)
# How unlikely an end is before a rest, by the parts of a quarter that it lies on.
_PLACES = ((1, 1.4), (2, 1.8), (4, 2.6), (3, 2.8), (8, 3.6), (6, 3.8), (16, 5.0), (12, 5.0), (5, 5.0), (7, 5.5))
_LATER_ONSET = 0.8  # an end at an onset after the next
_SLUR_INTO_REST = 1.5
_SAME_TOUCH = 0.7  # taken off for the articulation that was last used
_LONG_DETACHED = 1.5  # an articulation on a note longer than a quarter
_ROUNDING_TICKS = 1.05


def ending_by_touch(
    onsets: list[int], index: int, held: int, beats: Beats, last_mark: Mark | None
) -> tuple[int, Mark | None] | None:
    """The likeliest end and articulation of a note at `onsets[index]`; None if no gate gives a plain length."""
    onset, quarter = onsets[index], beats.quarter
    options = []
    for gate, mark, cost in _TOUCHES:
        time, slack = onset + round(held / gate), round(_ROUNDING_TICKS * beats.scale / gate)
        later = bisect_left(onsets, time - slack, index + 1)
        if later < len(onsets) and onsets[later] <= time + slack:
            end, cost = onsets[later], cost + _LATER_ONSET * (later > index + 1)
        else:
            start, _ = beats.at(time)
            places = (
                (start + round((time - start) * parts / quarter) * (quarter // parts), odds) for parts, odds in _PLACES
            )
            end, odds = next((place for place in places if abs(place[0] - time) <= slack), (onset, 0.0))
            cost += odds + _SLUR_INTO_REST * (gate == 1)
        if end > onset:
            is_long = mark is not None and end - onset > quarter
            options.append(
                (cost + _LONG_DETACHED * is_long - _SAME_TOUCH * (mark is not None and mark is last_mark), end, mark)
            )
    return min(options, key=lambda option: option[0])[1:] if options else None
