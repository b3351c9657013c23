"""Rolled chords: notes struck in quick succession, in one direction, and held together.

From each held note, the chain of nearest notes is followed upwards, then downwards. A chain that is too quick or uneven
to be written out, and too wide for a loose chord, gets one start. Times are in ticks of the recording, and a step is
the time from one note to the next.
"""

from cnconvert.model import Mark
from cnconvert.transcription.beats import ON_SIXTEENTH
from cnconvert.transcription.ornament_search import OrnamentSearch
from cnconvert.transcription.recording import Strike

_WIDEST_LEAP = 16  # semitones
_LEAST_MEAN_LEAP = 2.5  # semitones; closer notes are a scale
_STEP_SECONDS = 0.08  # the longest step, unless a 32nd is longer
_STRUM_SECONDS = 0.0095  # with shorter steps, it is heard as a plain chord
_SHORTEST_STEP_PARTS = 200  # of a quarter
_RELEASE_SHARE = 0.2  # of a note's length, within which the next is released
_SAME_END_SHARE = 0.3  # of the chord's length, within which releases are made one
_HELD_STEPS = 1.5  # for which all notes sound on after the last is struck
_LOOSE_SPREADS = 4.2  # a loose roll takes longer than this
_LOOSE_SECONDS = 0.045  # and than this
_FEWEST_NOTES = 3  # unless the timing shows that two were not written apart


def find_rolls(search: OrnamentSearch, candidates: list[Strike]) -> None:
    for first in candidates:
        if id(first) not in search.settled:
            step = min(
                search.longest_step(first.start), max(search.thirty_second, _STEP_SECONDS * search.second(first.start))
            )
            for direction in (1, -1):
                chord = [first]
                while (following := _next(search, chord[-1], step, direction)) and following.start < first.stop:
                    chord.append(following)
                if len(chord) > 1 and _is_roll(search, chord):
                    _strike_together(search, chord, Mark.ROLL if direction > 0 else Mark.ROLL_DOWN)
                    break


def _next(search: OrnamentSearch, strike: Strike, step: float, direction: int) -> Strike | None:
    give = max(step, _RELEASE_SHARE * (strike.stop - strike.start)) + search.spread
    held = [
        other
        for other in search.between(strike.start, strike.start + step + 2 * search.spread)
        if 0 < (other.pitch - strike.pitch) * direction <= _WIDEST_LEAP
        and (abs(other.stop - strike.stop) <= give or _is_held_over(search, strike, other))
        and id(other) not in search.settled
    ]
    return min(held, key=lambda other: (abs(other.pitch - strike.pitch), other.start)) if held else None


def _is_held_over(search: OrnamentSearch, strike: Strike, later: Strike) -> bool:
    """Notes of different lengths are rolled too, which shows when one comes off the grid under the last one's sound."""
    step = later.start - strike.start
    return min(strike.stop, later.stop) > later.start + 2 * step and search.is_unmeasured([strike, later])


def _is_roll(search: OrnamentSearch, chord: list[Strike]) -> bool:
    spread = chord[-1].start - chord[0].start
    step = spread / (len(chord) - 1)
    if min(strike.stop for strike in chord) < chord[-1].start + _HELD_STEPS * step:
        return False
    if abs(chord[-1].pitch - chord[0].pitch) < _LEAST_MEAN_LEAP * (len(chord) - 1):
        return False
    if search.is_exact:
        # Measured notes that run up to a beat are a written arpeggio, however long they are held.
        if not search.is_own and not search.is_unmeasured(chord) and step >= search.quarter / 8:
            return len(chord) >= _FEWEST_NOTES and search.weakness(chord[0].start) <= search.weakness(chord[-1].start)
        return step > search.quarter / _SHORTEST_STEP_PARTS and (
            len(chord) >= _FEWEST_NOTES or search.is_own or search.is_unmeasured(chord)
        )
    # A loosely played chord is spread too, but not so far.
    if step > search.thirty_second + search.spread:
        return False
    return len(chord) >= _FEWEST_NOTES and spread > max(
        _LOOSE_SPREADS * search.spread, _LOOSE_SECONDS * search.second(chord[0].start)
    )


def _strike_together(search: OrnamentSearch, chord: list[Strike], mark: Mark) -> None:
    """A roll starts on its beat, or ends there."""
    first, last = chord[0].start, chord[-1].start
    start = last if search.weakness(last) < ON_SIXTEENTH <= search.weakness(first) else first
    stop = sorted(strike.stop for strike in chord)[(len(chord) - 1) // 2]
    if search.is_own:
        stop = chord[0].stop  # the only note that is held for its gate of the whole length
    is_strummed = len(chord) >= _FEWEST_NOTES and last - first < _STRUM_SECONDS * search.second(first) * (
        len(chord) - 1
    )
    marks = () if is_strummed and not search.is_own else (mark,)
    for strike in chord:
        is_alike = abs(strike.stop - stop) <= max(last - first, _SAME_END_SHARE * (stop - start)) + 2 * search.spread
        strike.start, strike.stop, strike.marks = start, stop if is_alike else strike.stop, marks
    search.settle(chord)
