"""Chords whose notes come one after another: a guitar's strums, and arpeggios that are left to ring.

A strum is one chord, with no sign. A ringing arpeggio is one line, whose notes end as the next begins. Times are ticks.
"""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import pairwise
from operator import attrgetter

from cnconvert.model import Mark
from cnconvert.transcription.recording import Clock, Strike, chords_by_onset

_STRING_SECONDS = 0.045  # the longest from one string of a strum to the next
_STRUM_SECONDS = 0.13  # a slower strum is a rolled chord
_RINGING_STEPS = 2  # each string sounds for so many times the time to the next
_PLACES = (1, 2, 4, 3)  # parts of a quarter on which a strum may be meant, the likeliest first
_RING_OVER = 0.5  # of the next note's time, for which a ringing note lasts into it
_DEEP_PILE = 5  # notes sounding at once that make a ringing arpeggio by themselves
_SHALLOW_PILE = 3  # and under the pedal, or on a guitar


def join_strums(strikes: list[Strike], clock: Clock) -> None:
    """Gives the strings of each strum one start, and one stop if they are let go as they were struck."""
    for strum in _strums(strikes, clock):
        first, last = strum[0].start, strum[-1].start
        if first == last:
            continue
        steps = (clock.quarter / parts for parts in _PLACES)
        start = next((round(place) for step in steps if first <= (place := last // step * step)), first)
        stop = min(strike.stop for strike in strum)
        is_slow = last - first > _STRUM_SECONDS * clock.second(first)
        for strike in strum:
            strike.start = start
            strike.stop = stop if strike.stop - stop <= last - first else strike.stop
            if is_slow:
                strike.marks += (Mark.ROLL if strum[0].pitch < strum[-1].pitch else Mark.ROLL_DOWN,)


def _strums(strikes: list[Strike], clock: Clock) -> Iterator[list[Strike]]:
    strum: list[Strike] = []
    for strike in strikes:
        if strum and not _goes_on(strum, strike, clock):
            yield strum
            strum = []
        strum.append(strike)
    if strum:
        yield strum


def _goes_on(strum: list[Strike], strike: Strike, clock: Clock) -> bool:
    step = strike.start - strum[-1].start
    return (
        step <= min(_STRING_SECONDS * clock.second(strike.start), clock.quarter / 9)
        and strike.start - strum[0].start < clock.quarter / 2
        and strum[0].stop > strike.start + _RINGING_STEPS * step
        and all(other.pitch != strike.pitch for other in strum[-6:])
    )


def damp_arpeggios(strikes: list[Strike], pedals: list[tuple[int, int]], is_plucked: bool, quarter: int) -> None:
    """Stops each note of a ringing arpeggio at the next. A melody note above the arpeggio is left its length.

    `quarter` is in the units of the onsets. Held 32nds with no pedal are a spread chord that is written out.
    """
    chords = list(chords_by_onset(strikes).values())
    for run in _ringing_runs(chords):
        rings = is_plucked or _is_pedalled(run, pedals)
        is_spread = run[1][0].onset - run[0][0].onset <= quarter // 8
        if (is_spread and not rings) or _deepest_pile(run) < (_SHALLOW_PILE if rings else _DEEP_PILE):
            continue
        highest = max(min(strike.pitch for strike in chord) for chord in run)
        for chord, following in pairwise(run):
            for strike in chord:
                if strike.pitch <= highest:
                    strike.stop = max(strike.start + 1, min(strike.stop, following[0].start))


def _ringing_runs(chords: list[list[Strike]]) -> Iterator[list[list[Strike]]]:
    """Three or more chords in a row, of which each but the last starts while an earlier one rings on."""
    first = rings_until = 0
    for index, chord in enumerate(chords):
        start = chord[0].start
        following = chords[index + 1][0].start if index + 1 < len(chords) else chord[0].stop
        if rings_until <= start + _RING_OVER * (min(following, chord[0].stop) - start):
            if index - first >= _SHALLOW_PILE:
                yield chords[first : index + 1]
            first = index
        rings_until = max(rings_until, chord[0].stop if len(chord) == 1 else min(map(attrgetter("stop"), chord)))
    if len(chords) - first >= _SHALLOW_PILE:
        yield chords[first:]


def _is_pedalled(run: list[list[Strike]], pedals: list[tuple[int, int]]) -> bool:
    middle = run[len(run) // 2][0].start
    index = bisect_right(pedals, (middle + 1, 0))
    return index > 0 and pedals[index - 1][1] > middle


def _deepest_pile(run: list[list[Strike]]) -> int:
    """The most of its chords that sound at once."""
    deepest = 0
    stops: list[int] = []
    for chord in run:
        start, stop = chord[0].start, min(strike.stop for strike in chord)
        stops = [held for held in stops[-_DEEP_PILE:] if held > start + (min(stop, held) - start) // 8 + 1] + [stop]
        deepest = max(deepest, len(stops))
    return deepest
