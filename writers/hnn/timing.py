"""The measures that all staves share, and the subdivision that each needs in one staff."""

from collections.abc import Iterable
from fractions import Fraction
from math import gcd, lcm

from cnconvert.diagnostics import Log, Place
from cnconvert.model import Bar, Meter, Movement
from cnconvert.notations.hnn import STEPS
from cnconvert.writers.lanes import Lane, Rounding, rounded, with_rests

# To a quarter. Past this a note would take thousands of sustains, so its bar is rounded to the grid.
_MOST_SLOTS = 10_080
_GRID = 48
# Ticks this much finer let a step as long as a fifth of a quarter be halved down to the grid.
_HALVINGS = 16


class Timing:
    """In ticks fine enough for every letter. `lengths` are the bars' own, and `ends` those that are written."""

    def __init__(self, movement: Movement, log: Log) -> None:
        self.bars, self.log = movement.bars, log
        self.quarter = lcm(movement.resolution, _GRID) * _HALVINGS
        self.scale = self.quarter // movement.resolution
        self.step = self.quarter // STEPS
        self.lengths = [bar.length * self.scale for bar in movement.bars]
        self.ends = self._ends()
        self.meters = [self._meter(index, bar) for index, bar in enumerate(movement.bars)]

    def has_letters(self, length: int) -> bool:
        """Letters and dots make every number of steps but one."""
        return length % self.step == 0 and length != self.step

    def slot(self, index: int, lengths: Iterable[int]) -> int | None:
        """The longest slot that makes these lengths exact; None if letters do."""
        odd = [length for length in lengths if not self.has_letters(length)]
        return gcd(self.meters[index].ticks(self.quarter), *odd) if odd else None

    def writable(self, lane: Lane, part: str) -> list[Lane]:
        """The lane, rounded where no subdivision will do, and any further lanes that this needs."""
        roundings = {}
        for index, chords in lane.items():
            end = self.ends[index]
            slot = self.slot(index, (chord.length for chord in with_rests(chords, end)))
            if end != self.lengths[index] or (slot and self._too_fine(slot)):
                roundings[index] = Rounding(self._grid_step(end), end)
                message = "a rhythm too fine for any subdivision is rounded within its bar"
                self.log.tally("rounded-rhythm", message, Place(bar=self.bars[index].number, part=part))
        return rounded(lane, roundings, self.lengths) if roundings else [lane]

    def _grid_step(self, end: int) -> int:
        """The grid's step or, if the bar is no whole number of those, a finer one that it is."""
        grid = self.quarter // _GRID
        step = grid if end % grid == 0 else gcd(end, self.quarter)
        while step > grid:
            step //= 2
        return step

    def _too_fine(self, slot: int) -> bool:
        return slot * _MOST_SLOTS < self.quarter

    def _ends(self) -> list[int]:
        """A bar too odd to fill is rounded, and the next such bar makes up the difference."""
        ends = []
        grid = self.quarter // _GRID
        owed = 0
        for bar, length in zip(self.bars, self.lengths, strict=True):
            end = length
            if self._too_fine(gcd(length, self.quarter)):
                end = max(1, (length + owed + grid // 2) // grid) * grid
                owed += length - end
                self.log.tally("rounded-rhythm", "a bar's length is rounded", Place(bar=bar.number))
            ends.append(end)
        return ends

    def _meter(self, index: int, bar: Bar) -> Meter:
        """Only the first measure may be short, so any other odd bar needs a meter of its own."""
        meter, end = bar.meter, self.ends[index]
        full = meter.ticks(self.quarter) if meter else 0
        if meter and (end == full or (index == 0 and end < full and not self._too_fine(gcd(end, full)))):
            if (meter.groups or meter.symbol) and (index == 0 or self.bars[index - 1].meter != meter):
                self.log.tally("lost-meter", "a meter's symbol or grouping is not kept in HNN", Place(bar=bar.number))
            return meter
        message = "a bar that has no meter, or does not fit it, gets a time signature of its own"
        self.log.tally("lost-odd-bar", message, Place(bar=bar.number))
        whole = Fraction(end, 4 * self.quarter)
        usual = meter.unit if meter and meter.unit <= 8 else 4
        unit = lcm(whole.denominator, usual)
        return Meter(int(whole * unit), unit)
