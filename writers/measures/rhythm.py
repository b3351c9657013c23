"""One voice's bar as printed values, with their tuplets and beams."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from cnconvert.analysis.rhythm.beams import beamed
from cnconvert.analysis.rhythm.pickups import lead_in
from cnconvert.analysis.rhythm.stated import stated_tuplets
from cnconvert.analysis.rhythm.values import Fill, FilledLength, Piece, Tuplet
from cnconvert.model import Bar, Event, Mark, Meter, Movement
from cnconvert.model.events import has_signs, is_plain_rest
from cnconvert.transforms.split_at_bars import split_event

_LONGA = -2


@dataclass(frozen=True, slots=True)
class Frame:
    """A bar, and how its time is counted."""

    bar: Bar
    meter: Meter | None
    resolution: int
    lead: int  # the ticks that a pickup lacks

    @property
    def is_full(self) -> bool:
        return self.meter is not None and self.meter.ticks(self.resolution) == self.bar.length


def frames_of(movement: Movement) -> list[Frame]:
    bars, resolution = movement.bars, movement.resolution
    return [Frame(bar, bar.meter, resolution, lead_in(bars, index, resolution)) for index, bar in enumerate(bars)]


class Recut(Enum):
    """What may be cut afresh along the beats, where one value could print it. Gaps always are."""

    NOTHING = auto()
    NOTES = auto()
    RESTS_TOO = auto()  # neighbouring plain rests are joined first
    SILENCES_TOO = auto()  # and so are the gaps beside them


class Rhythm(NamedTuple):
    held: list[Event | None]  # by each piece's `span`; None for a gap
    pieces: tuple[Piece, ...]

    def events(self, bar_start: int) -> Iterator[Event | None]:
        """For each piece, the part of its event that it prints, with that part's own ties and signs."""
        offsets: list[int] = []
        for piece in self.pieces:
            event = self.held[piece.span]
            if event is None or (piece.first and piece.last):
                yield event
                continue
            offsets.append(bar_start + piece.offset)
            if piece.last:
                yield from split_event(event, offsets[1:])
                offsets = []


def rhythm_of(
    events: Sequence[Event], frame: Frame, recut: Recut, cuts: Sequence[int] = (), keeps_tuplets: bool = True
) -> Rhythm:
    """Fills the bar with the events and the gaps between them. A piece starts at each of `cuts`, which are ticks."""
    bar = frame.bar
    spans: list[FilledLength] = []
    held: list[Event | None] = []
    joins_rests = recut in (Recut.RESTS_TOO, Recut.SILENCES_TOO)
    sounding = Fill.UNBROKEN if recut is Recut.NOTHING else Fill.NOTE

    def add_silence(start: int, end: int, rest: Event | None) -> None:
        if joins_rests and held and _joins(held[-1], rest, recut):
            spans[-1] = (spans[-1][0] + end - start, Fill.REST)
            return
        for left, right in pairwise([start, *_between(cuts, start, end), end]):
            spans.append((right - left, Fill.REST))
            held.append(rest)

    tick = bar.start
    alternates = False  # the event before starts a two-note tremolo
    for event in _split(events, cuts) if cuts else events:
        if event.onset > tick:
            add_silence(tick, event.onset, None)
            alternates = False
        tick = event.onset + event.length
        if event.notes:
            is_unbroken = event.tremolo or alternates or (event.marks and Mark.FERMATA in event.marks)
            spans.append((event.length, Fill.UNBROKEN if is_unbroken else sounding))
            held.append(event)
        elif not joins_rests or has_signs(event):
            spans.append((event.length, Fill.UNBROKEN_REST))
            held.append(event)
        else:
            add_silence(event.onset, tick, event)
        alternates = event.tremolo_to_next
    if tick < bar.end:
        add_silence(tick, bar.end, None)
    stated = stated_tuplets(events, bar.start, frame.resolution) if keeps_tuplets else ()
    return Rhythm(held, beamed(tuple(spans), frame.meter, frame.resolution, frame.lead, stated))


@lru_cache(maxsize=4096)
def within_reach(pieces: tuple[Piece, ...], shortest: int | None = None) -> tuple[Piece, ...]:
    """For formats that have no maxima, or no value past `shortest`: it becomes the nearest, in a tuplet of its own."""
    reachable = []
    for piece in pieces:
        value = max(piece.value, _LONGA + (piece.dots > 1))
        if shortest is not None:
            value = min(value, shortest - piece.dots)
        if value != piece.value:
            scale = Tuplet(2 ** max(0, piece.value - value), 2 ** max(0, value - piece.value), None, piece.offset)
            tuplets = (*piece.tuplets, scale)
            piece = replace(piece, value=value, tuplets=tuplets, opens=piece.opens + 1, closes=piece.closes + 1)
        reachable.append(piece)
    return tuple(reachable)


def is_silence(event: Event | None) -> bool:
    """Whether it is a gap or a plain rest."""
    return event is None or is_plain_rest(event)


def _joins(before: Event | None, rest: Event | None, recut: Recut) -> bool:
    return is_silence(before) and (recut is Recut.SILENCES_TOO or (before is None) == (rest is None))


def _between(cuts: Sequence[int], start: int, end: int) -> Sequence[int]:
    return cuts and cuts[bisect_right(cuts, start) : bisect_left(cuts, end)]


def _split(events: Sequence[Event], cuts: Sequence[int]) -> Iterator[Event]:
    for event in events:
        yield from split_event(event, _between(cuts, event.onset, event.end))
