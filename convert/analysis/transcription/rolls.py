"""Rolled chords: notes struck in quick succession, in one direction, and held together."""

from cnconvert.analysis.transcription.playing import Playing
from cnconvert.analysis.transcription.recording import Strike
from cnconvert.model import Mark

_WIDEST_STEP = 16  # semitones


def find_rolls(playing: Playing, candidates: list[Strike]) -> None:
    for first in candidates:
        if id(first) not in playing.settled:
            step = min(
                playing.longest_step(first.start), max(playing.thirty_second, 0.08 * playing.second(first.start))
            )
            for direction in (1, -1):
                chord = [first]
                while (following := _next(playing, chord[-1], step, direction)) and following.start < first.stop:
                    chord.append(following)
                if len(chord) > 1 and _is_roll(playing, chord):
                    _strike_together(playing, chord, Mark.ROLL if direction > 0 else Mark.ROLL_DOWN)
                    break


def _next(playing: Playing, strike: Strike, step: float, direction: int) -> Strike | None:
    give = max(step, 0.2 * (strike.stop - strike.start)) + playing.spread
    held = [
        other
        for other in playing.between(strike.start, strike.start + step + 2 * playing.spread)
        if 0 < (other.pitch - strike.pitch) * direction <= _WIDEST_STEP
        and (abs(other.stop - strike.stop) <= give or _is_held_over(playing, strike, other))
        and id(other) not in playing.settled
    ]
    return min(held, key=lambda other: (abs(other.pitch - strike.pitch), other.start)) if held else None


def _is_held_over(playing: Playing, strike: Strike, later: Strike) -> bool:
    """Notes of different lengths are rolled too, which shows when one comes off the grid under the last one's sound."""
    step = later.start - strike.start
    return min(strike.stop, later.stop) > later.start + 2 * step and playing.is_unmeasured([strike, later])


def _is_roll(playing: Playing, chord: list[Strike]) -> bool:
    spread = chord[-1].start - chord[0].start
    step = spread / (len(chord) - 1)
    if min(strike.stop for strike in chord) < chord[-1].start + 1.5 * step:
        return False
    if abs(chord[-1].pitch - chord[0].pitch) < 2.5 * (len(chord) - 1):
        return False
    if playing.is_exact:
        # Measured notes that run up to a beat are a written arpeggio, however long they are held.
        if not playing.is_own and not playing.is_unmeasured(chord) and step >= playing.quarter / 8:
            return len(chord) > 2 and playing.weakness(chord[0].start) <= playing.weakness(chord[-1].start)
        return step > playing.quarter / 200 and (len(chord) > 2 or playing.is_own or playing.is_unmeasured(chord))
    # A loosely played chord is spread too, but not so far.
    if step > playing.thirty_second + playing.spread:
        return False
    return len(chord) > 2 and spread > max(4.2 * playing.spread, 0.045 * playing.second(chord[0].start))


def _strike_together(playing: Playing, chord: list[Strike], mark: Mark) -> None:
    """A roll starts on its beat, or ends there."""
    first, last = chord[0].start, chord[-1].start
    start = last if playing.weakness(last) < 2 <= playing.weakness(first) else first
    stop = sorted(strike.stop for strike in chord)[(len(chord) - 1) // 2]
    if playing.is_own:
        stop = chord[0].stop  # the only note that is held for its gate of the whole length
    for strike in chord:
        is_alike = abs(strike.stop - stop) <= max(last - first, 0.3 * (stop - start)) + 2 * playing.spread
        strike.start, strike.stop, strike.marks = start, stop if is_alike else strike.stop, (mark,)
    playing.settle(chord)
