"""Spells lengths in letters, and finds the rhythms that no letters can spell."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise
from math import gcd

from cnconvert.notations.tnote import FINEST_GRID, LARGEST_NUMBER, NUMBERS
from cnconvert.writers.lanes import ChordOrRest, Rounding, with_rests


@lru_cache(maxsize=4096)
def spelled(length: int, beat: int) -> tuple[tuple[str, int], ...]:
    """Values that add up to `length`, each with its own length; none if it cannot be done with a few."""
    common = gcd(length, beat)
    times, divisor = length // common, beat // common
    if max(times, divisor) <= LARGEST_NUMBER:
        return ((NUMBERS[divisor - 1] if times == 1 else NUMBERS[times - 1] + NUMBERS[divisor - 1], length),)
    if divisor <= LARGEST_NUMBER:
        longest, left = divmod(length, LARGEST_NUMBER * beat)
        pieces = [LARGEST_NUMBER * beat] * longest + [left - left % beat, left % beat]
        return tuple(value for piece in pieces if piece for value in spelled(piece, beat))
    for first_divisor in (number for number in range(2, LARGEST_NUMBER + 1) if divisor % number == 0):
        unit = beat // first_divisor
        for first in range(unit, min(length, beat), unit):
            if beat // gcd(length - first, beat) <= LARGEST_NUMBER:
                return spelled(first, beat) + spelled(length - first, beat)
    return ()


def values(chord: ChordOrRest, beat: int) -> tuple[tuple[str, int], ...]:
    """The tied values of a chord that `rounding_for` has passed or rounded."""
    if whole := spelled(chord.length, beat):
        return whole
    first_beat, last_beat = chord.onset + -chord.onset % beat, chord.end - chord.end % beat
    cuts = pairwise((chord.onset, first_beat, last_beat, chord.end))
    return tuple(value for start, end in cuts if end > start for value in spelled(end - start, beat))


def rounding_for(chords: Iterable[ChordOrRest], length: int, end: int, beat: int) -> Rounding | None:
    """What a bar of one voice needs before it can be spelled. `end` is as much of its `length` as values can fill."""
    filled = list(with_rests(chords, length))
    if end == length and all(spelled(chord.length, beat) for chord in filled):
        return None
    ticks = sorted({*range(0, length, beat), *(chord.onset for chord in filled), length})
    faulty = {start // beat for start, stop in pairwise(ticks) if not spelled(stop - start, beat)}
    if end < length:
        faulty.add(length // beat)
    divisor = beat // gcd(end, beat)
    grid = FINEST_GRID if FINEST_GRID % divisor == 0 else LARGEST_NUMBER // divisor * divisor
    return Rounding(beat // grid, end, lambda tick: tick // beat in faulty) if faulty else None
