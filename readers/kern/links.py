"""Pairs the ends of a part's ties and slurs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count

from cnconvert.model import Bar, Event, Note
from cnconvert.model.walk import bar_index
from cnconvert.readers.kern.context import Context, Spine, Spot, Track
from cnconvert.transforms.split_at_bars import continuation

_MOST_OPEN = 32  # ties of one pitch or slurs of one level; it keeps the search short in a file that closes none


@dataclass(slots=True, eq=False)
class _End:
    spine: Spine
    event: Event
    spot: Spot
    sign: str
    note: Note


def join_ties(tracks: Sequence[Track], bars: Sequence[Bar], context: Context) -> None:
    ends = [_End(spine, event, spot, sign, note) for track in tracks for spine, event, note, spot, sign in track.tied]
    ends.sort(key=lambda end: (end.event.onset, not end.event.grace))
    waiting: dict[int, list[_End]] = {}
    loose: list[_End] = []
    bridges: list[tuple[Spine, Event]] = []
    for end in ends:
        starts = waiting.setdefault(end.note.pitch, [])
        if end.sign[0] != "[":
            fitting = [start for start in starts if _reaches(start, end, bars)]
            if start := max(fitting, key=lambda start: _closeness(start, end), default=None):
                starts.remove(start)
                bridges += _tie(start, end, context)
            else:
                context.warn("loose-tie", "a tie ends here that did not start; the note is struck", *end.spot)
        if end.sign[0] != "]":
            starts.append(end)
            if len(starts) > _MOST_OPEN:
                loose.append(starts.pop(0))
    for start in (*loose, *(start for starts in waiting.values() for start in starts)):
        context.warn("loose-tie", "a tie starts here that does not end; it is dropped", *start.spot)
    # The notes that bridge gaps get a layer of their own, so that the written voices stay as they are.
    layers: dict[Track, Spine] = {}
    for spine, bridge in sorted(bridges, key=lambda pair: pair[1].onset):
        if spine.track not in layers:
            layers[spine.track] = Spine(spine.track)
            spine.track.layers.append(layers[spine.track])
        layers[spine.track].add(bridge)


def _closeness(start: _End, end: _End) -> tuple[int, bool, bool]:
    return start.event.end, start.spine is end.spine, start.spine.track is end.spine.track


def _reaches(start: _End, end: _End, bars: Sequence[Bar]) -> bool:
    """A gap may run into the next bar, as from a broken chord to the chord that holds it; not into another ending."""
    if start.event.end >= end.event.onset:
        return start.event.end == end.event.onset
    first, last = bar_index(bars, start.event.onset), bar_index(bars, end.event.onset)
    if len(start.sign) > 1 and len(end.sign) > 1:
        return True
    return last == first or (last == first + 1 and not bars[first].repeat_times and start.event.end > bars[first].start)


def _tie(start: _End, end: _End, context: Context) -> list[tuple[Spine, Event]]:
    """Returns the hidden note that holds the sound over a gap, if there is one."""
    if start.event.grace or end.event.grace:
        context.note("kern-grace-tie", "a tie to or from a grace note is not kept; both notes are struck", *end.spot)
        return []
    start.note.tie_start = end.note.tie_stop = True
    gap = end.event.onset - start.event.end
    if not gap:
        return []
    if len(start.sign) == 1:
        context.note("kern-tie-gap", "the notes of a tie are apart; the first is held until the second", *end.spot)
    held = continuation(start.note)
    held.hidden = True
    return [(start.spine, Event(start.event.end, gap, [held]))]


def join_slurs(tracks: Sequence[Track], context: Context) -> None:
    """A slur's end goes to the last one of its level that opened in its own spine, staff or part, in that order."""
    numbers: Iterator[int] = count(1)
    ends = [end for track in tracks for end in track.signed]
    ends.sort(key=lambda end: end[2][0].number)
    waiting: dict[str, list[tuple[Spine, Event, Spot]]] = {}
    loose: list[Spot] = []
    for spine, event, spot, sign in ends:
        opened = waiting.setdefault(sign.replace(")", "(").replace("}", "{"), [])
        if sign[-1] in "({":
            opened.append((spine, event, spot))
            if sign[-1] == "{":
                context.note("kern-phrase", "phrase marks are read as slurs", *spot)
            if len(opened) > _MOST_OPEN:
                loose.append(opened.pop(0)[2])
        elif opened:
            ranks = [(own is spine, own.track is spine.track, index) for index, (own, _, _) in enumerate(opened)]
            first = opened.pop(max(ranks)[2])[1]
            number = next(numbers)
            first.slurs_opened += (number,)
            event.slurs_closed += (number,)
        else:
            loose.append(spot)
    loose += [spot for opened in waiting.values() for _, _, spot in opened]
    for spot in sorted(loose, key=lambda spot: spot[0].number):
        context.warn("loose-slur", "a slur with only one end is dropped", *spot)
