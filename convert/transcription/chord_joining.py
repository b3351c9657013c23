"""Evens out loose playing before it is quantised: what was meant to be struck at once is given one start.

Near-simultaneous strikes of one key become a unison, and overlapping notes that start within a few spreads of each
other become a chord. Times are in ticks of the recording.
"""

from cnconvert.transcription.ornament_search import WHOLE_TONE
from cnconvert.transcription.recording import Clock, Strike

_FASTEST_REPEAT = 0.045  # seconds; no key is struck again sooner
_OVERLAP = 3.5  # each note of a chord lasts this many times as long as they start apart
_WIDEST_CHORD = 3.0  # standard deviations of timing, from its first note to its last
_UNISON_PARTS = 6  # the strikes of a unison are less than one such part of a quarter apart
_SCALE_NOTE_SPREADS = 8  # a shorter note, a step from the next, is part of a scale


def join_unisons(strikes: list[Strike], clock: Clock) -> None:
    """Two strikes of a key at nearly one time are two voices in unison, and the first release is the second press."""
    latest: dict[int, Strike] = {}
    for strike in strikes:
        first = latest.get(strike.pitch)
        latest[strike.pitch] = strike
        if first and strike.start - first.start < min(
            _FASTEST_REPEAT * clock.second(strike.start), clock.quarter / _UNISON_PARTS
        ):
            _nudge(first, (first.start + strike.start) // 2)
            _nudge(strike, first.start)
            if first.stop - first.start < _FASTEST_REPEAT * clock.second(strike.start) / 2 + 2:
                first.stop = first.start
            strike.stop = max(strike.stop, strike.start)
    strikes.sort(key=lambda strike: strike.start)


def join_chords(strikes: list[Strike], spread: float) -> None:
    """Notes that start close together and overlap for most of their length start at their mean."""
    chord: list[Strike] = []
    for strike in [*strikes, None]:
        if strike and chord and _belongs(strike, chord, spread):
            chord.append(strike)
            continue
        if len(chord) > 1:
            start = sum(member.start for member in chord) // len(chord)
            for member in chord:
                member.stop = max(start, member.stop) if member.stop > member.start else start
                _nudge(member, start)
        chord = [strike] if strike else []


def _nudge(strike: Strike, start: int) -> None:
    strike.nudge += start - strike.start
    strike.start = start


def _belongs(strike: Strike, chord: list[Strike], spread: float) -> bool:
    first, last = chord[0], chord[-1]
    apart = strike.start - first.start
    if 0 < abs(strike.pitch - last.pitch) <= WHOLE_TONE and 0 < last.stop - last.start < _SCALE_NOTE_SPREADS * spread:
        return not apart  # quick notes a step apart are a scale
    shortest = min((one.stop - one.start for one in (first, last, strike) if one.stop > one.start), default=0)
    # Long notes are surely a chord even if they start twice as far apart.
    return any(apart <= min(times * _WIDEST_CHORD * spread, shortest / (times * _OVERLAP)) for times in (1, 2))
