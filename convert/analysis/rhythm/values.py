"""One voice's bar as printable values: dots, ties, rests and nested tuplets. Every length stays exact."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum, StrEnum
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate, pairwise
from math import log2
from operator import attrgetter
from typing import NamedTuple, TypeVar

from cnconvert.analysis.rhythm.lengths import LONGEST_VALUE, cut_at_beats, cut_evenly, value_of
from cnconvert.analysis.rhythm.tuplets import FINEST_VALUE, Bracket, StatedTuplet, find_brackets, grain_of
from cnconvert.model import Meter

_Timed = TypeVar("_Timed", Bracket, StatedTuplet)


class Fill(IntEnum):
    """What a span of time holds."""

    NOTE = 0
    REST = 1
    # Left as one value wherever one exists, even across a beat: for a tremolo or a fermata
    UNBROKEN = 2
    UNBROKEN_REST = 3


_SILENT = (Fill.REST, Fill.UNBROKEN_REST)
_UNBROKEN = (Fill.UNBROKEN, Fill.UNBROKEN_REST)
FilledLength = tuple[int, Fill]  # its length in ticks first


@dataclass(frozen=True, slots=True)
class Tuplet:
    """`actual` notes of `value` in the time of `normal`. With no `value` it only scales one note of an odd length."""

    actual: int
    normal: int
    value: int | None
    offset: int  # where it starts, which tells it from its neighbours
    dots: int = 0  # of `value`


class Beam(StrEnum):
    """What one beam does at a note."""

    BEGIN = "begin"
    CONTINUE = "continue"
    END = "end"
    FORWARD_HOOK = "forward hook"
    BACKWARD_HOOK = "backward hook"


@dataclass(slots=True, eq=False)
class Piece:
    """One printed note or rest. The pieces of a note's span are tied together.

    Bars of one rhythm share their pieces, so change only a copy. They compare by identity, which makes cheap keys.
    """

    span: int  # the index of the span that it is part of
    offset: int  # ticks from the start of the bar
    length: int
    value: int  # 1/2**value of a whole note: 0 is a whole note, 2 a quarter, -1 a breve
    dots: int
    tuplets: tuple[Tuplet, ...] = ()  # outermost first
    opens: int = 0  # how many of `tuplets`, counted from the innermost, start with this piece
    closes: int = 0
    first: bool = True  # of its span
    last: bool = True
    silent: bool = False
    beams: tuple[Beam, ...] = ()  # from the eighth's beam inwards; `beams.beamed` sets them


def notate(
    spans: tuple[FilledLength, ...],
    meter: Meter | None,
    resolution: int,
    lead: int = 0,
    stated: tuple[StatedTuplet, ...] = (),
) -> tuple[Piece, ...]:
    """The pieces for spans that follow one another from the start of a bar.

    `lead` is the bar's `lead_in`, and `stated` its `stated_tuplets`.
    """
    frame, brackets, times, fills = _plan(spans, meter, resolution, lead, stated)
    skipped = int(lead > 0)  # the span of what a pickup lacks
    pieces = [
        Piece(span - skipped, start - lead, length, value, dots, tuplets, silent=fills[span] in _SILENT)
        for span, start, length, value, dots, tuplets in _drafts(frame, brackets, times, fills)
        if 0 <= span - skipped < len(spans)
    ]
    for piece, following in pairwise(pieces):
        piece.last = following.first = piece.span != following.span
    if brackets:
        nests = [(), *(piece.tuplets for piece in pieces), ()]
        for piece, before, after in zip(pieces, nests, nests[2:], strict=False):
            piece.opens, piece.closes = _unshared(piece.tuplets, before), _unshared(piece.tuplets, after)
    return tuple(pieces)


def brackets_for(
    spans: tuple[FilledLength, ...],
    meter: Meter | None,
    resolution: int,
    lead: int = 0,
    stated: tuple[StatedTuplet, ...] = (),
) -> tuple[Bracket, ...]:
    """The tuplets that `notate` prints, timed from the start of the bar."""
    brackets = _plan(spans, meter, resolution, lead, stated)[1]
    return tuple(_moved(bracket, -lead) for bracket in brackets)


_Draft = tuple[int, int, int, int, int, tuple[Tuplet, ...]]  # a Piece, as far as its `tuplets`


class _Beats(NamedTuple):
    edges: tuple[int, ...]  # from 0 to the end of the bar
    simple: bool  # every beat divides in two


class _Frame(NamedTuple):
    """A bar or the inside of a tuplet, where a printed whole note lasts `whole` ticks."""

    start: int
    end: int
    whole: int
    tuplets: tuple[Tuplet, ...]
    beats: _Beats | None = None


def _plan(
    spans: tuple[FilledLength, ...], meter: Meter | None, resolution: int, lead: int, stated: tuple[StatedTuplet, ...]
) -> tuple[_Frame, Sequence[Bracket], list[int], list[Fill]]:
    """The bar and its tuplets, with the times at which its spans meet and what they hold."""
    whole = 4 * resolution
    times = list(accumulate((length for length, _ in spans), initial=lead))
    fills = [fill for _, fill in spans]
    beats = _beats(meter, whole, times[-1])
    pulse = min(resolution, whole // meter.unit) if meter and beats else resolution
    # Silence stands in for what a pickup lacks, and completes a tuplet that the bar cuts short.
    if lead:
        times.insert(0, 0)
        fills.insert(0, Fill.REST)
    if times[-1] % grain_of(whole):
        times.append(times[-1] + -times[-1] % pulse)
        fills.append(Fill.REST)
    rhythm = _Rhythm(tuple(times), tuple([fill in _SILENT for fill in fills]))
    brackets = _brackets(rhythm, whole, pulse, [_moved(tuplet, lead) for tuplet in stated])
    return _Frame(0, times[-1], whole, (), beats), brackets, times, fills


class _Rhythm(NamedTuple):
    times: tuple[int, ...]
    rests: tuple[bool, ...]

    def between(self, start: int, end: int) -> "_Rhythm":
        first, last = bisect_right(self.times, start), bisect_left(self.times, end)
        times = (0, *(time - start for time in self.times[first:last]), end - start)
        return _Rhythm(times, self.rests[first - 1 : last])


def _brackets(rhythm: _Rhythm, whole: int, pulse: int, stated: list[StatedTuplet]) -> Sequence[Bracket]:
    """The stated tuplets that fit, then the inferred ones that lie clear of them, then any that are still needed."""
    brackets = _fitting(rhythm, whole, stated) if stated else []
    if brackets and _hold_all_odd_times(brackets, rhythm.times, grain_of(whole)):
        return brackets
    inferred = find_brackets(*rhythm, whole, pulse)
    if not brackets:
        return inferred
    starts = [bracket.start for bracket in brackets]
    for bracket in inferred:
        before = bisect_left(starts, bracket.end)
        if not before or brackets[before - 1].end <= bracket.start:
            brackets.append(bracket)
    edges = sorted([0, *(edge for bracket in brackets for edge in (bracket.start, bracket.end)), rhythm.times[-1]])
    for start, end in zip(edges[::2], edges[1::2], strict=True):
        if start < end:
            brackets += [_moved(needed, start) for needed in find_brackets(*rhythm.between(start, end), whole, pulse)]
    return sorted(brackets, key=attrgetter("start"))


def _hold_all_odd_times(brackets: list[Bracket], times: tuple[int, ...], grain: int) -> bool:
    """Whether ordinary values reach every time outside the brackets, so that none has to be inferred."""
    edges = [edge for bracket in brackets for edge in (bracket.start, bracket.end)]
    return all(bisect_right(edges, time) % 2 for time in times if time % grain)


def _fitting(rhythm: _Rhythm, whole: int, stated: list[StatedTuplet]) -> list[Bracket]:
    """A tuplet fits if it starts and ends at plain times, lies clear of the one before, and counts a note value."""
    brackets: list[Bracket] = []
    grain, tick = grain_of(whole), 0
    for index, (start, end, actual, normal) in enumerate(stated):
        if start < tick or end > rhythm.times[-1] or start % grain or end % grain or actual == normal:
            continue
        counted = value_of(end - start, whole * normal)
        inner_whole, left = divmod(whole * normal, actual)
        if not counted or left or (end - start) % grain_of(inner_whole):
            continue
        after = bisect_left(stated, end, index, key=attrgetter("start"))
        nested = [_moved(tuplet, -start) for tuplet in stated[index + 1 : after]]
        slot = grain_of(inner_whole) if (end - start) % actual else (end - start) // actual
        inner = _brackets(rhythm.between(start, end), inner_whole, slot, nested)
        if all(bracket.value is not None for bracket in inner):
            brackets.append(Bracket(start, end, actual, normal, counted[0], tuple(inner), counted[1]))
            tick = end
    return brackets


def _moved(tuplet: _Timed, ticks: int) -> _Timed:
    return tuplet._replace(start=tuplet.start + ticks, end=tuplet.end + ticks)


@lru_cache(maxsize=256)
def _beats(meter: Meter | None, whole: int, length: int) -> _Beats | None:
    """None where the meter is no guide: the bar is too long for it, or ordinary values cannot count it."""
    if not meter or whole % meter.unit or meter.unit & (meter.unit - 1) or meter.unit > 1 << FINEST_VALUE:
        return None
    unit = whole // meter.unit
    if length > unit * meter.beats:
        return None
    groups = meter.beat_groups()
    return _Beats(tuple(accumulate((group * unit for group in groups), initial=0)), max(groups) == 1)


def _unshared(tuplets: tuple[Tuplet, ...], others: tuple[Tuplet, ...]) -> int:
    return len(tuplets) - sum(own is other for own, other in zip(tuplets, others, strict=False)) if tuplets else 0


def _drafts(frame: _Frame, brackets: Sequence[Bracket], times: list[int], fills: list[Fill]) -> Iterator[_Draft]:
    tick = frame.start
    for bracket in brackets:
        start, end = frame.start + bracket.start, frame.start + bracket.end
        yield from _plain_drafts(frame, tick, start, times, fills)
        if bracket.value is None:
            yield from (_scaled(frame, *stretch) for stretch in _stretches(start, end, times))
        else:
            tuplet = Tuplet(bracket.actual, bracket.normal, bracket.value, start, bracket.dots)
            inside = _Frame(start, end, frame.whole * bracket.normal // bracket.actual, (*frame.tuplets, tuplet))
            yield from _drafts(inside, bracket.inner, times, fills)
        tick = end
    yield from _plain_drafts(frame, tick, frame.end, times, fills)


def _stretches(start: int, end: int, times: list[int]) -> Iterator[tuple[int, int, int]]:
    """Each span's index, start and end, as far as it lies between `start` and `end`."""
    if start < end:
        for span in range(bisect_right(times, start) - 1, bisect_left(times, end)):
            yield span, max(start, times[span]), min(end, times[span + 1])


def _scaled(frame: _Frame, span: int, start: int, end: int) -> _Draft:
    """The nearest value, with the ratio that makes it exact."""
    value = max(LONGEST_VALUE, min(FINEST_VALUE, round(log2(frame.whole / (end - start)))))
    ratio = Fraction(frame.whole, end - start) / Fraction(2) ** value
    own = () if ratio == 1 else (Tuplet(ratio.numerator, ratio.denominator, None, start),)
    return span, start, end - start, value, 0, frame.tuplets + own


def _plain_drafts(frame: _Frame, first: int, last: int, times: list[int], fills: list[Fill]) -> Iterator[_Draft]:
    origin, _, whole, tuplets, beats = frame
    for span, start, end in _stretches(first, last, times):
        values = _values(start - origin, end - origin, fills[span], whole, beats, bool(tuplets))
        for left, length, value, dots in values:
            yield span, origin + left, length, value, dots, tuplets


@lru_cache(maxsize=4096)
def _values(
    start: int, end: int, fill: Fill, whole: int, beats: _Beats | None, in_tuplet: bool
) -> tuple[tuple[int, int, int, int], ...]:
    """The start, length, value and dots of each piece of one note or rest, timed from the start of its frame."""
    if fill in _UNBROKEN and value_of(end - start, whole):
        cuts = [start]
    elif beats:
        cuts = cut_at_beats(start, end, beats.edges, beats.simple, whole, fill in _SILENT)
    else:
        cuts = cut_evenly(start, end, 0, whole, fill in _SILENT and not in_tuplet)
    values = []
    for left, right in pairwise([*cuts, end]):
        found = value_of(right - left, whole)
        assert found, "every cut leaves a printable value"
        values.append((left, right - left, *found))
    return tuple(values)
