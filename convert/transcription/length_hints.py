"""Hints of where loosely played notes start, from lengths or releases that a sequencer left exact.

If a sample of the releases, or of the lengths with a usual gate undone, lies on a grid, each note gets a hint. A hint
makes a start dearer where the note would have an odd value or be syncopated. Costs are on the grids' scale.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import gcd

from cnconvert.transcription.hold_time import USUAL_SHARES
from cnconvert.transcription.recording import Strike

_PARTS = (4, 6, 16, 12, 10)  # of a quarter, which a written time is likely to be a number of
_UNLIKELY = 3.0  # the cost of a start that the hint speaks against
_LONG_NOTE_WEIGHT = 0.4  # of that cost, for a value of a third of the beat or more
_SAMPLE_SIZE = 300  # notes
_EXACT_TICKS = 1.3  # how far from a grid a time may be and count as exact
_LEAST_RESOLUTION = 192  # ticks in a quarter; with fewer, times lie on a grid by chance
_EXACT_SHARE = 0.7  # of the sample, which must be exact
_HINT_TICKS = 1.6  # how far a time may be from the value that it hints at


@dataclass(frozen=True, slots=True)
class LengthHint:
    """A note's written length or, if `is_end`, its end from the start of its beat. Both are in the units of `Beats`."""

    time: int
    is_end: bool

    def cost(self, point: int, beat: int) -> float:
        """A note is likely to have a plain value, and to start on a multiple of it."""
        length = self.time - point if self.is_end else self.time
        if length <= 0:
            return 2 * _UNLIKELY
        unit = gcd(length, beat)
        if length < beat and length > 3 * unit:
            return _UNLIKELY * self.is_end
        return _UNLIKELY * bool(point % unit) * (1 if 3 * unit < beat else _LONG_NOTE_WEIGHT)


HintReader = Callable[[Strike, int], LengthHint | None]  # from a strike and the start of its beat


def hint_reader(strikes: list[Strike], quarter: int, scale: int) -> HintReader | None:
    """None if lengths and releases are as loose as the onsets. `quarter` is in ticks, each of `scale` units."""
    sample = strikes[:: len(strikes) // _SAMPLE_SIZE + 1]

    def are_exact(times: list[float]) -> bool:
        steps = (quarter / 16, quarter / 12)
        fitting = sum(any(abs(time - round(time / step) * step) < _EXACT_TICKS for step in steps) for time in times)
        return quarter >= _LEAST_RESOLUTION and fitting >= _EXACT_SHARE * len(times)

    def hint(strike: Strike, time: float, is_end: bool) -> LengthHint | None:
        if strike.stop <= strike.start + 1:
            return None
        steps = (quarter * scale // parts for parts in _PARTS)
        places = (round(time / step) * step for step in steps)
        return next(
            (LengthHint(place, is_end) for place in places if place and abs(place - time) < _HINT_TICKS * scale), None
        )

    if are_exact([strike.stop + 0.5 for strike in sample]):
        return lambda strike, start: hint(strike, (strike.stop + 0.5) * scale - start, True)
    for gate in USUAL_SHARES:
        if are_exact([_held(strike) / gate for strike in sample]):
            return lambda strike, _: hint(strike, _held(strike) / gate * scale, False)
    return None


def _held(strike: Strike) -> float:
    """Programs release a note on its last tick or on the next."""
    return strike.stop - strike.start + strike.nudge + 0.5
