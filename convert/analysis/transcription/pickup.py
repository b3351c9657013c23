"""Finds the pickup. A recording shows it by a short first meter, by silence, or only by where its accents fall."""

from cnconvert.analysis.transcription.beats import COMMON_TIME, Beats
from cnconvert.analysis.transcription.recording import Recording, Strike
from cnconvert.model import Bar, Meter

_FEWEST_BARS = 3
_CLEARLY = 1.25  # how much stronger than the recording's own downbeat another beat must be


def with_unstated_pickup(recording: Recording, strikes: list[Strike]) -> list[tuple[int, Meter]] | None:
    """The meters with a short first bar, if the music starts at once but its accents fall after the bar lines."""
    meters = {meter for _, meter in recording.meters} or {COMMON_TIME}
    if len(meters) > 1 or any(tick for tick, _ in recording.meters[:1]) or not strikes:
        return None
    (meter,), quarter = meters, recording.resolution
    step = min(quarter, 4 * quarter / meter.unit) / (2 if meter.unit <= 4 else 1)
    count = round(4 * quarter * meter.beats / meter.unit / step)
    last = max(strike.start for strike in strikes)
    if min(strike.start for strike in strikes) > step / 2 or last < _FEWEST_BARS * count * step or count > 24:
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
    if 2 * best == count and not (crossings[0] > 2 * crossings[best] + 1 or weights[best] > 2 * weights[0]):
        return None
    return [(0, Meter(best, round(4 * quarter / step))), (round(best * step), meter)]


def _accents(strikes: list[Strike], step: float, count: int) -> tuple[list[float], list[int]]:
    """For each place in the bar, the weight of the notes that start there, and how many are held across it."""
    weights, crossings = [0.0] * count, [0] * count
    for strike in strikes:
        start, steps = strike.start / step, (strike.stop - strike.start) / step
        place = round(start)
        if abs(start - place) < 0.2:
            weights[place % count] += min(steps, count) * strike.velocity**2
        for crossed in range(int(start + 1.3), int(start + min(steps, count) + 0.6)):
            crossings[crossed % count] += 1
    return weights, crossings


def mark_short_first_bar(bars: list[Bar], quarter: int) -> bool:
    """Makes a pickup of a first bar whose meter only states its length, and says whether it did."""
    if len(bars) < 2 or not (meter := bars[1].meter) or bars[0].length >= meter.ticks(quarter):
        return False
    # In music whose meter changes all the time, a short bar is just a bar.
    if len(bars) > 2 and bars[2].meter != meter and bars[2].meter == bars[0].meter:
        return False
    bars[0].meter = meter
    return True


def start_after_silence(bars: list[Bar], beats: Beats, onset: int) -> int:
    """Where the score starts if its first note, at `onset`, is a pickup after silence; otherwise 0."""
    if len(bars) < 2 or not bars[0].length <= 2 * onset < 2 * bars[0].length:
        return 0
    # A bar cannot start within a tuplet.
    return beats.at(onset)[0] if onset % (beats.quarter // 16) else onset
