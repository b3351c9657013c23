"""Durations as exact ticks.

Exporters round what their divisions cannot hold: a septuplet sixteenth at 480 divisions is 69. The note's type and
time modification give the true length, and positions reached by <backup> and <forward> go to the tuplets' grid.
The file is read at a resolution fine enough for anything in it, which the builder reduces afterwards.
"""

from collections.abc import Iterable
from fractions import Fraction
from math import gcd, lcm

from cnconvert.diagnostics import Log
from cnconvert.limits import Limits
from cnconvert.notations.musicxml import NOTE_TYPES
from cnconvert.readers.musicxml.notes import Ratio, WrittenNote
from cnconvert.readers.musicxml.values import Element, integer, number

QUARTERS = {name: quarters for quarters, name in NOTE_TYPES.items()} | {"32th": Fraction(1, 8)}
_HEADROOM = 2**12 * 9 * 5 * 7  # for dotted 1024th notes, and tuplets that nothing declares
_MOST_ROUNDING = 25  # to a quarter: what the last note of a tuplet may have absorbed
_FINE_DIVISIONS = 96  # with fewer, a length one division off its type is meant
_MOST_DOTS = 4
_FINEST_UNTYPED = 24  # to a quarter


def _odd_part(value: int) -> int:
    return value // (value & -value)


class Timebase:
    """The working resolution of one file, and the grids on which its tuplets lie."""

    def __init__(self, trees: Iterable[Element], limits: Limits, log: Log) -> None:
        needed = {"divisions": 1, "actual-notes": 1, "beat-type": 1}
        self.tuplets: set[int] = set()
        for tag, text in {(element.tag, element.text) for tree in trees for element in tree.iter(*needed)}:
            value = number(text)
            if value and value > 0:
                needed[tag] = lcm(needed[tag], value.numerator)
                limits.check("resolution", needed[tag], log)
                if tag == "actual-notes":
                    self.tuplets.add(_odd_part(value.numerator))
        self.resolution = lcm(needed["divisions"], needed["beat-type"], needed["actual-notes"] * _HEADROOM)
        self.sliver = self.resolution // 20  # times nearer than this differ only by rounding
        self.tuplets.discard(1)

    def grids(self) -> list[int]:
        """Steps in ticks, coarsest first."""
        counts = {odd << halvings for odd in {1, 3, *self.tuplets} for halvings in range(6)}
        return [self.resolution // count for count in sorted(counts) if count <= 64 and self.resolution % count == 0]


class Clock:
    """Reads lengths at one number of divisions. A length is a pair of ticks: as meant, and what the file adds to it."""

    def __init__(self, timebase: Timebase, divisions: Fraction) -> None:
        self.resolution = timebase.resolution
        self.division = int(self.resolution / divisions)
        self.fine = divisions >= _FINE_DIVISIONS
        self.rounds = any(divisions % tuplet for tuplet in timebase.tuplets)
        self._grids = timebase.grids()
        self._lengths: dict[tuple[object, ...], tuple[int, int]] = {}
        self._ticks: dict[str | None, int] = {}

    def ticks(self, duration: str | None) -> int:
        ticks = self._ticks.get(duration)
        if ticks is None:
            ticks = self._ticks[duration] = round((number(duration) or 0) * self.division)
        return ticks

    def length(self, note: WrittenNote) -> tuple[int, int]:
        key = (note.duration, note.value, note.dots, note.ratio)
        found = self._lengths.get(key)
        if found is None:
            written = max(0, self.ticks(note.duration))
            meant = self._meant(written, *key)
            found = self._lengths[key] = (meant, written - meant if written else 0)
        return found

    def _meant(self, written: int, duration: str | None, name: str | None, dots: int, ratio: Ratio | None) -> int:
        quarters = QUARTERS.get((name or "").strip())
        if quarters is None or dots > _MOST_DOTS:
            return self._simplest(written)
        actual, normal = (1, 1) if ratio is None else _tuplet_ratio(ratio)
        notated, rest = divmod(int(quarters * self.resolution) * ((2 << dots) - 1) * normal, actual << dots)
        if rest or notated == written:
            return written
        if number(duration) is None:
            return notated
        error = abs(notated - written)
        if notated % self.division and (ratio is not None or self.fine or "." in (duration or "")):
            slack = min(actual * self.division, self.resolution // _MOST_ROUNDING, notated // 2)
            if error <= slack or (error < self.division and "." not in (duration or "") and ratio is not None):
                self.rounds = True
                return notated
        elif self.fine and error <= min(2 * self.division, notated // 8):
            self.rounds = True
            return notated
        return self.settle(written) or written

    def settle(self, written: int, drift: int = 0) -> int:
        """The point meant by a position in a bar, reached through lengths that the file made `drift` too long.

        Some exporters move back by the rounded lengths and some by the true ones, so both readings are tried.
        """
        if not drift and not (self.rounds and self.fine):
            return written
        slack = min(2 * self.division, self.resolution // 100) if self.rounds else 0
        for step in self._grids:
            for candidate in (written - drift, written):
                nearest = (candidate + step // 2) // step * step
                if nearest == candidate or (abs(nearest - candidate) <= slack and self._is_odd(candidate)):
                    return nearest
        return max(written - drift, written, key=lambda ticks: gcd(ticks, self.resolution))

    def is_correction(self, ticks: int) -> bool:
        """Whether a move is so short that it only makes up for rounding."""
        return self.fine and ticks <= 2 * self.division

    def _simplest(self, written: int) -> int:
        """For a note with no type: the simplest length that rounds to this one."""
        for count in range(1, _FINEST_UNTYPED + 1) if self.fine and self._is_odd(written) else ():
            step, rest = divmod(self.resolution, count)
            nearest = (written + step // 2) // step * step
            if not rest and nearest and abs(nearest - written) < self.division:
                self.rounds = self.rounds or nearest != written
                return nearest
        return self.settle(written) or written

    def _is_odd(self, ticks: int) -> bool:
        return all(ticks % step for step in self._grids)


def _tuplet_ratio(ratio: Ratio) -> tuple[int, int]:
    actual, normal = integer(ratio[0]), integer(ratio[1])
    return (actual, normal) if actual > 0 and normal > 0 else (1, 1)
