"""A sequencer that loosens onsets often leaves lengths or releases exact, and those then tell where notes start."""

from collections.abc import Callable
from dataclasses import dataclass
from math import gcd

from cnconvert.analysis.transcription.gates import USUAL_SHARES
from cnconvert.analysis.transcription.recording import Strike

_PARTS = (4, 6, 16, 12, 10)  # of a quarter, which a written time is likely to be a number of
_UNLIKELY = 3.0


@dataclass(frozen=True, slots=True)
class Clue:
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
        return _UNLIKELY * bool(point % unit) * (1 if 3 * unit < beat else 0.4)


ClueReader = Callable[[Strike, int], Clue | None]  # from a strike and the start of its beat


def clue_reader(strikes: list[Strike], quarter: int, scale: int) -> ClueReader | None:
    """None if lengths and releases are as loose as the onsets. `quarter` is in ticks, each of `scale` units."""
    sample = strikes[:: len(strikes) // 300 + 1]

    def are_exact(times: list[float]) -> bool:
        steps = (quarter / 16, quarter / 12)
        fitting = sum(any(abs(time - round(time / step) * step) < 1.3 for step in steps) for time in times)
        return quarter >= 192 and fitting >= 0.7 * len(times)

    def clue(strike: Strike, time: float, is_end: bool) -> Clue | None:
        if strike.stop <= strike.start + 1:
            return None
        steps = (quarter * scale // parts for parts in _PARTS)
        places = (round(time / step) * step for step in steps)
        return next((Clue(place, is_end) for place in places if place and abs(place - time) < 1.6 * scale), None)

    if are_exact([strike.stop + 0.5 for strike in sample]):
        return lambda strike, start: clue(strike, (strike.stop + 0.5) * scale - start, True)
    for gate in USUAL_SHARES:
        if are_exact([_held(strike) / gate for strike in sample]):
            return lambda strike, _: clue(strike, _held(strike) / gate * scale, False)
    return None


def _held(strike: Strike) -> float:
    """Programs release a note on its last tick or on the next."""
    return strike.stop - strike.start + strike.nudge + 0.5
