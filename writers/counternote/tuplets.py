"""Makes a bar's cuts its printed tuplets where they can be, and gives tweaks for the tuplets that no cut shows."""

from bisect import bisect_right
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from math import gcd
from operator import attrgetter

from cnconvert.analysis.rhythm.stated import bar_tuplets
from cnconvert.analysis.rhythm.tuplets import Bracket, StatedTuplet
from cnconvert.model import Event, Movement
from cnconvert.model.events import is_plain_rest
from cnconvert.notations.counternote.holds import tuplet_normal
from cnconvert.writers.counternote.rhythm import FINER, Frame, Given, Piece, plan
from cnconvert.writers.counternote.rows import Row

_ONSET, _LENGTH = attrgetter("onset"), attrgetter("length")


def plan_with_tuplets(
    row: Row, events: list[Event], frame: Frame, movement: Movement, index: int
) -> tuple[tuple[Piece, ...], dict[int, list[str]]]:
    """The pieces of a voice's bar, and the tweaks for its tuplets by the offsets of their pieces."""
    lengths = tuple(map(_LENGTH, events))
    stated = row.tuplets.get(index)
    if row.is_comp or not (stated or FINER * gcd(*lengths) % frame.resolution):  # holds can measure every sound
        return plan(lengths, frame, row.style), {}
    if stated and row.style.apostrophes:
        # Most often each tuplet is simply a cut, and nothing has to be inferred.
        cuts = [_as_cut(Bracket(*tuplet), frame) for tuplet in stated]
        given = tuple(cut for cut in cuts if cut and _fills_each_slot(cut, events))
        if len(given) == len(cuts) and all(one.stop <= later.start for one, later in pairwise(given)):
            pieces = plan(lengths, frame, row.style, given)
            if sum([piece.opens_flat_cut for piece in pieces]) == len(given) and not pieces[0].is_rounded:
                return pieces, {}
    pieces = plan(lengths, frame, row.style)
    if pieces[0].is_rounded:
        return pieces, {}
    inferred = bar_tuplets(events, movement, index)
    pieces = _plan_round(inferred, inferred, row, events, frame)
    if stated is None:
        return pieces, {}
    printed = bar_tuplets(events, movement, index, stated)
    if bar_tuplets(events, movement, index, _shown_by_cuts(pieces, events, frame)) == printed:
        return pieces, {}
    pieces = _plan_round(printed, inferred, row, events, frame)
    shown = _shown_by_cuts(pieces, events, frame)
    as_read = bar_tuplets(events, movement, index, shown)
    tweaks: dict[int, list[str]] = {}
    for bracket in printed:
        if bracket not in as_read:
            _add_tweaks(bracket, 0, movement.resolution, tweaks)
    return pieces, tweaks


def _plan_round(
    brackets: Sequence[Bracket], inferred: Sequence[Bracket], row: Row, events: list[Event], frame: Frame
) -> tuple[Piece, ...]:
    givens = [_given(bracket, bracket not in inferred, events, frame) for bracket in brackets]
    # Among raps, other cuts than the simplest could put a sync in brackets.
    given = tuple(filter(None, givens)) if row.style.apostrophes else ()
    return plan(tuple([event.length for event in events]), frame, row.style, given)


def _as_cut(bracket: Bracket, frame: Frame) -> Given | None:
    """The cut that a reader would take for this tuplet."""
    start, stop, unit = bracket.start * FINER, bracket.end * FINER, frame.resolution
    if bracket.inner or start % unit or stop % unit or (stop - start) % bracket.actual:
        return None
    is_read = bracket.actual > 1 and tuplet_normal(bracket.actual, (stop - start) // unit) == bracket.normal
    return Given(start, stop, bracket.actual) if is_read else None


def _given(bracket: Bracket, is_unusual: bool, events: list[Event], frame: Frame) -> Given | None:
    cut = _as_cut(bracket, frame)
    if cut and _fills_each_slot(cut, events):
        return cut
    start = bracket.start * FINER
    is_in_bar = 0 <= bracket.start < events[-1].end - events[0].onset
    return Given(start, start, 0) if is_unusual and is_in_bar and start % frame.resolution == 0 else None


def _fills_each_slot(cut: Given, events: list[Event]) -> bool:
    """Whether each slot would have a struck sound or a breath, and no `aa`."""
    slot, origin = (cut.stop - cut.start) // cut.slots, events[0].onset
    if cut.start < 0 or cut.stop > (events[-1].end - origin) * FINER:  # the bar breaks off within it
        return False
    for event in events[bisect_right(events, origin + cut.start // FINER, key=_ONSET) - 1 :]:
        start = (event.onset - origin) * FINER
        stop = start + event.length * FINER
        if start >= cut.stop:
            break
        inside = min(stop, cut.stop) - max(start, cut.start)
        is_struck = start >= cut.start and inside == slot and not (event.notes and event.notes[0].tie_stop)
        if not is_struck and (inside % slot or not is_plain_rest(event)):
            return False
    return True


def _shown_by_cuts(pieces: Sequence[Piece], events: list[Event], frame: Frame) -> tuple[StatedTuplet, ...]:
    shown = []
    for piece in pieces:
        if piece.opens_flat_cut:
            cut = Given(piece.offset, piece.offset + piece.slots * piece.length, piece.slots)
            normal = tuplet_normal(cut.slots, (cut.stop - cut.start) // frame.resolution)
            if normal and _fills_each_slot(cut, events):
                shown.append(StatedTuplet(cut.start // FINER, cut.stop // FINER, cut.slots, normal))
    return tuple(shown)


def _add_tweaks(bracket: Bracket, origin: int, resolution: int, tweaks: dict[int, list[str]]) -> None:
    if bracket.value is not None:
        item = f"tuplet {bracket.actual}:{bracket.normal} for={Fraction(bracket.end - bracket.start, resolution)}"
        tweaks.setdefault((origin + bracket.start) * FINER, []).append(item)
    for inner in bracket.inner:
        _add_tweaks(inner, origin + bracket.start, resolution, tweaks)
