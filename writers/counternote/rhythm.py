"""The holds, separators and brackets that go round each sound of a voice's bar.

Times are in eighths of a tick, so that a thirty-second note is always whole: as many of them as the resolution.
"""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import accumulate, cycle, pairwise
from typing import NamedTuple

from cnconvert.analysis.rhythm.pickups import lead_in
from cnconvert.model import Bar, Event, Meter
from cnconvert.notations.counternote.holds import HOLDS, QUARTER, holds_for
from cnconvert.writers.counternote.cuts import Cut, TooFine
from cnconvert.writers.counternote.spans import Stretch, spans

FINER = 8
_ROUNDED_RESOLUTION = 768


class Frame(NamedTuple):
    """What a bar's rhythm is written against. Lengths are in thirty-seconds."""

    resolution: int
    length: int  # rounded up
    beats: tuple[int, ...]
    missing: int  # before it, if it is a pickup
    may_be_padded: bool = False  # only in bar 0 does a reader take opening holds for what is missing


class Style(NamedTuple):
    apostrophes: bool  # false among raps, where `'` makes a sync
    wider: str  # gives a nested cut one more slot


class Given(NamedTuple):
    """A stretch of a bar that is to be one cut of so many slots. With none, a word only has to start there."""

    start: int
    stop: int
    slots: int


@dataclass(slots=True)
class Piece:
    """One word. Plans are shared between bars, so pieces never change once planned."""

    offset: int
    length: int
    event: int  # its index in the bar
    is_first: bool  # of that event's pieces
    after: str  # its holds, or the brackets and separator that follow it
    before: str = ""  # brackets
    glued: bool = False
    slots: int = 0  # of its cut, unless that is a duplet that can be written as plain notes instead
    loose: str | None = None  # its holds if its duplet is written so
    figure: int = 0  # on the second of a duplet, their length; 0 after a dotted note
    joins: bool = False  # its duplet may be joined to the one before by `'`
    in_brackets: bool = False
    is_hold: bool = False  # only holds that lengthen the piece before
    is_rounded: bool = False
    opens_flat_cut: bool = False  # one that stands in no other, and has none in it


def frame_of(bars: list[Bar], index: int, resolution: int) -> Frame:
    bar = bars[index]
    return _frame(bar.meter, bar.length, resolution, lead_in(bars, index, resolution) > 0, bar.number == 0)


@lru_cache(maxsize=256)
def _frame(meter: Meter | None, ticks: int, resolution: int, is_pickup: bool, may_be_padded: bool) -> Frame:
    length = -(-ticks * FINER // resolution)
    if meter is None or 32 % meter.unit:
        return Frame(resolution, length, (QUARTER,), 0)
    beats = tuple(count * 32 // meter.unit for count in meter.beat_groups())
    return Frame(resolution, length, beats, sum(beats) - length if is_pickup else 0, may_be_padded)


def filled(events: list[Event], bar: Bar) -> list[Event]:
    """The events with a rest in each gap."""
    full, tick = [], bar.start
    for event in events:
        if event.onset > tick:
            full.append(Event(tick, event.onset - tick))
        full.append(event)
        tick = event.onset + event.length
    if tick < bar.start + bar.length:
        full.append(Event(tick, bar.end - tick))
    return full


def beat_starts(frame: Frame) -> list[int]:
    """From the beat at or before the bar's start to the one at or after its end."""
    starts, beats = [-frame.missing], cycle(frame.beats)
    while starts[-1] < frame.length:
        starts.append(starts[-1] + next(beats))
    return [start * frame.resolution for start in starts]


@lru_cache(maxsize=8192)
def plan(lengths: tuple[int, ...], frame: Frame, style: Style, given: tuple[Given, ...] = ()) -> tuple[Piece, ...]:
    """For events of these lengths, in ticks, that fill the bar."""
    unit = frame.resolution
    bounds = [0, *accumulate([length * FINER for length in lengths])]
    bounds[-1] = frame.length * unit
    beats = beat_starts(frame)
    planner = _Planner(bounds, beats, unit, style)
    try:
        parts = _spans_round(given, bounds, beats, unit) if given else spans(bounds, beats, unit)
    except TooFine:
        return _rounded_plan(bounds, frame, style)
    index = 0
    while index < len(parts):
        index += planner.add(parts[index], parts[index + 1] if index + 1 < len(parts) else None)
    return tuple(planner.pieces)


def _spans_round(given: tuple[Given, ...], bounds: list[int], beats: list[int], unit: int) -> list[Stretch]:
    parts: list[Stretch] = []
    done = 0
    for start, stop, slots in (*given, Given(bounds[-1], bounds[-1], 0)):
        if start > done:
            parts += spans([done, *(bound for bound in bounds if done < bound < start), start], beats, unit)
        if slots:
            parts.append(Stretch(start, stop, Cut((None,) * slots, slots, 0)))
        done = stop if slots else start
    return parts


def _rounded_plan(bounds: list[int], frame: Frame, style: Style) -> tuple[Piece, ...]:
    """Moves each bound to a fine grid, leaving every event some length."""
    resolution = max(_ROUNDED_RESOLUTION, FINER << len(bounds).bit_length())
    end = frame.length * resolution // FINER
    ticks = [0]
    for left, bound in zip(range(len(bounds) - 2, -1, -1), bounds[1:], strict=True):
        ticks.append(min(end - left, max(ticks[-1] + 1, round(bound * end / bounds[-1]))))
    pieces = plan(
        tuple(after - before for before, after in pairwise(ticks)), frame._replace(resolution=resolution), style
    )
    return tuple(
        replace(
            piece,
            offset=piece.offset * frame.resolution // resolution,
            length=piece.length * frame.resolution // resolution,
            is_rounded=True,
        )
        for piece in pieces
    )


class _Planner:
    def __init__(self, bounds: list[int], beats: list[int], unit: int, style: Style) -> None:
        self.bounds, self.beats, self.unit, self.style = bounds, beats, unit, style
        self.pieces: list[Piece] = []
        self._joinable: tuple[int, int] | None = None  # the end and length of a duplet that awaits its twin

    def add(self, span: Stretch, following: Stretch | None) -> int:
        """Returns how many of the two spans it has used."""
        if span.cut:
            self._add_cut(span, span.cut)
            return 1
        length = span.stop - span.start
        if following and not following.cut:
            rest = following.stop - following.start
            if rest == length and self._makes_duplet(span.start, length):
                self._add_duplet(span.start, length)
                return 2
            if self._makes_dotted_pair(span, rest):
                self._add_dotted_pair(span, rest)
                return 2
        self._piece(span.start, length).after = self._holds(length)
        return 1

    def _holds(self, length: int) -> str:
        return holds_for(length // self.unit)

    def _piece(self, offset: int, length: int) -> Piece:
        event = bisect_right(self.bounds, offset) - 1
        piece = Piece(offset, length, event, self.bounds[event] == offset, "")
        self.pieces.append(piece)
        return piece

    def _beat(self, offset: int) -> tuple[int, int]:
        """How far into its beat an offset is, and the beat's length."""
        index = bisect_right(self.beats, offset)
        return offset - self.beats[index - 1], self.beats[index] - self.beats[index - 1]

    def _divides_beat(self, offset: int, length: int) -> bool:
        into, beat = self._beat(offset)
        return into % length == 0 and beat % length == 0

    def _makes_duplet(self, offset: int, length: int) -> bool:
        return length // self.unit in (1, 2, 4) and self._divides_beat(offset, 2 * length)

    def _add_duplet(self, offset: int, length: int) -> None:
        first, second = self._piece(offset, length), self._piece(offset + length, length)
        first.after, second.glued = self._holds(2 * length), True
        first.loose = second.loose = self._holds(length)
        second.figure = length
        first.joins = self._joins(offset, 2 * length)

    def _makes_dotted_pair(self, span: Stretch, rest: int) -> bool:
        """A dotted quarter and an eighth, which the specification's Bourrée writes by the beat: `lu. ,lo,`."""
        quarter = QUARTER * self.unit
        return self._beat(span.start) == (0, quarter) and span.stop - span.start == 3 * rest == 3 * quarter // 2

    def _add_dotted_pair(self, span: Stretch, rest: int) -> None:
        self._piece(span.start, 3 * rest).after = self._holds(2 * rest)
        hold, last = self._piece(span.stop - rest, rest), self._piece(span.stop, rest)
        hold.is_hold = last.glued = True
        hold.after = last.after = last.loose = self._holds(rest)

    def _joins(self, offset: int, length: int) -> bool:
        """Whether this duplet is the second half of four equal notes."""
        joins = self._joinable == (offset, length)
        is_first_half = self.style.apostrophes and self._divides_beat(offset, 2 * length)
        self._joinable = (offset + length, length) if is_first_half and 2 * length <= QUARTER * self.unit else None
        return joins

    def _add_cut(self, span: Stretch, cut: Cut) -> None:
        length, first = span.stop - span.start, len(self.pieces)
        separators = _short_separators(cut.slots, length // self.unit)
        if cut.slots == len(cut.items) and (self.style.apostrophes or "'" not in separators):
            self._add_items(cut, span.start, length, separators, in_brackets=False)
            if cut.slots == 2 and not any(cut.items) and length // self.unit == 1:
                self.pieces[first].joins = self._joins(span.start, length)
        else:
            self._add_long_cut(cut, span.start, length)
            self.pieces[-1].after += self._holds(length)
        self.pieces[first].opens_flat_cut = not any(cut.items)
        for piece in self.pieces[first:]:
            piece.glued, piece.slots = piece is not self.pieces[first], cut.slots

    def _add_long_cut(self, cut: Cut, offset: int, length: int) -> None:
        first = len(self.pieces)
        self._add_items(cut, offset, length, ["'"] * (len(cut.items) - 1), in_brackets=True)
        self.pieces[first].before += "["
        self.pieces[-1].after += "]"

    def _add_items(self, cut: Cut, offset: int, length: int, separators: Sequence[str], in_brackets: bool) -> None:
        slot = length // cut.slots
        for item, separator in zip(cut.items, [*separators, ""], strict=True):
            if item:
                self._add_long_cut(item[0], offset, slot * item[1])
                self.pieces[-1].after += self.style.wider * (item[1] - 1)
            else:
                self._piece(offset, slot).in_brackets = in_brackets
            self.pieces[-1].after += separator
            offset += slot * (item[1] if item else 1)


@lru_cache(maxsize=256)
def _short_separators(slots: int, length: int) -> tuple[str, ...]:
    """As many equal holds as there is room for, and `'` between even groups: `da.da.da'da.da'da.da`."""
    counts = (length // value for value in HOLDS.values() if length % value == 0)
    count = max((count for count in counts if count < slots), default=1)
    groups = slots - count
    size, larger = divmod(slots, groups)
    separators: list[str] = []
    for group in range(groups):
        separators += [holds_for(length // count)] * (size - (group >= larger)) + ["'"]
    return tuple(separators[:-1])
