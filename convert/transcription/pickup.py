"""Finds the pickup. A recording shows it by a short first meter, by silence, or only by where its accents fall.

For accents, the bar is cut into places, each weighted by the length and loudness of the notes that start on it. A place
is the true downbeat if it clearly outweighs the first, no more notes are held across it, and the last note agrees.
"""

from cnconvert.model import Bar, Meter
from cnconvert.transcription.beats import COMMON_TIME, Beats
from cnconvert.transcription.recording import Recording, Strike

_FEWEST_BARS = 3
_CLEARLY = 1.25  # how much stronger than the recording's own downbeat another beat must be
_QUARTER_UNIT = 4  # beats this long or longer are cut in two
_MOST_PLACES = 24  # in a bar
_ON_PLACE = 0.2  # steps between places, within which a note starts on one
_FIRST_CROSSED = 1.3  # a note is held across the places from 0.3 steps after its start
_LAST_CROSSED = 0.6  # to 0.4 before its release
_HALF_BAR_CLEARLY = 2  # as `_CLEARLY`, for a pickup of half a bar


def with_unstated_pickup(recording: Recording, strikes: list[Strike]) -> list[tuple[int, Meter]] | None:
    """The meters with a short first bar, if the music starts at once but its accents fall after the bar lines."""
    meters = {meter for _, meter in recording.meters} or {COMMON_TIME}
    if len(meters) > 1 or any(tick for tick, _ in recording.meters[:1]) or not strikes:
        return None
    (meter,), quarter = meters, recording.resolution
    step = min(quarter, 4 * quarter / meter.unit) / (2 if meter.unit <= _QUARTER_UNIT else 1)
    count = round(4 * quarter * meter.beats / meter.unit / step)
    last = max(strike.start for strike in strikes)
    if min(strike.start for strike in strikes) > step / 2 or last < _FEWEST_BARS * count * step or count > _MOST_PLACES:
        return None
    closing = round(last / step) % count
    if not closing:
        return None
    weights, crossings = _accents(strikes, step, count)
    # A pickup is no more than half a bar, and of two places half a bar apart the nearer is meant.
    best = max(range(1, count // 2 + 1), key=lambda place: weights[place], default=0)
    is_close = closing == best or (count % 4 == 0 and closing == best + count // 2)
    if not is_close or weights[best] < _CLEARLY * weights[0] or crossings[best] > crossings[0]:
        return None
    if 2 * best == count and not (
        crossings[0] > _HALF_BAR_CLEARLY * crossings[best] + 1 or weights[best] > _HALF_BAR_CLEARLY * weights[0]
    ):
        return None
    return [(0, Meter(best, round(4 * quarter / step))), (round(best * step), meter)]


def _accents(strikes: list[Strike], step: float, count: int) -> tuple[list[float], list[int]]:
    """For each place in the bar, the weight of the notes that start there, and how many are held across it."""
    weights, crossings = [0.0] * count, [0] * count
    for strike in strikes:
        start, steps = strike.start / step, (strike.stop - strike.start) / step
        place = round(start)
        if abs(start - place) < _ON_PLACE:
            weights[place % count] += min(steps, count) * strike.velocity**2
        for crossed in range(int(start + _FIRST_CROSSED), int(start + min(steps, count) + _LAST_CROSSED)):
            crossings[crossed % count] += 1
    return weights, crossings


def mark_short_first_bar(bars: list[Bar], quarter: int) -> bool:
    """Makes a pickup of a first bar whose meter only states its length, and says whether it did."""
    if len(bars) <= 1 or not (meter := bars[1].meter) or bars[0].length >= meter.ticks(quarter):
        return False
    # In music whose meter changes all the time, a short bar is just a bar.
    if bars[2:] and bars[2].meter != meter and bars[2].meter == bars[0].meter:
        return False
    bars[0].meter = meter
    return True


def start_after_silence(bars: list[Bar], beats: Beats, onset: int, is_stated: bool) -> int:
    """Where the score starts if its first note, at `onset`, is a pickup after silence; otherwise 0."""
    if len(bars) <= 1 or onset >= bars[0].length or (2 * onset < bars[0].length and not is_stated):
        return 0
    # A bar cannot start within a tuplet.
    return beats.at(onset)[0] if onset % (beats.quarter // 16) else onset
