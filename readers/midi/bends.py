"""What a channel's pitch bend and tuning mean for its notes: another pitch, a microtone, a bend, or nothing written."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from itertools import pairwise

from cnconvert.diagnostics import Log
from cnconvert.model import Mark
from cnconvert.model.checks import HIGHEST_PITCH
from cnconvert.transcription.recording import Strike

_LEAST_BEND = 40  # cents; less is expression
_LEAST_RETURNING_BEND = 70  # and this, for one that comes back
_IN_TUNE = 10  # cents
_LEAST_CENTS = 0.5
_MOST_TURNS = 4  # a pitch that changes direction more often is a vibrato
_SHAPE_ERROR = 20  # cents by which a bend's written course may miss the played one
_MOST_SAMPLES = 64  # of one note's curve
_FEWEST_TO_JUDGE = 4  # notes
_THIRD_OF_A_SEMITONE = 0x2000 / 6  # of the wheel, at its usual range

_Point = tuple[float, float]  # a share of the note's length, and cents


@dataclass(slots=True)
class PitchCurve:
    """How many cents a channel is out, from each tick on."""

    ticks: list[int] = field(default_factory=list)
    cents: list[float] = field(default_factory=list)
    wheel_places: set[int] = field(default_factory=set)

    def add(self, tick: int, cents: float) -> None:
        if cents != (self.cents[-1] if self.cents else 0):
            self.ticks.append(tick)
            self.cents.append(cents)

    def at(self, tick: float) -> float:
        index = bisect_right(self.ticks, tick)
        return self.cents[index - 1] if index else 0.0

    @property
    def is_estimated(self) -> bool:
        """Whether an audio transcriber made it. Those tell pitch in thirds of a semitone, and are often a third out."""
        steps = [place / _THIRD_OF_A_SEMITONE for place in self.wheel_places]
        return all(abs(step - round(step)) < 0.002 for step in steps) and any(abs(round(step)) == 1 for step in steps)


def tune(strikes: list[Strike], curve: PitchCurve, is_own: bool, log: Log) -> None:
    """Gives each strike the pitch that it sounds at, and its bend."""
    if not curve.ticks:
        return
    if curve.is_estimated and not is_own and len(strikes) >= _FEWEST_TO_JUDGE:
        log.note("midi-bend", "pitch bends in thirds of a semitone, as audio transcribers make, are not written")
        return
    for strike in strikes:
        cents = _bend(strike, curve, log)
        semitones = round(cents / 100 - (0.004 if cents > 0 else -0.004))  # a quarter tone stays on its key
        if not 0 <= strike.pitch + semitones <= HIGHEST_PITCH:
            log.tally("midi-bend", "a bend beyond the range of pitches is ignored")
            continue
        cents -= 100 * semitones
        strike.pitch += semitones
        if abs(cents) >= _LEAST_CENTS:
            strike.cents = round(cents, 0 if abs(cents - round(cents)) < 0.2 else 1)


def drop_slight_detuning(strikes: list[Strike], log: Log) -> None:
    """Keeps microtones that are a tuning: each pitch has its own. One offset for all, or a restless hand, is none."""
    slight = [strike for strike in strikes if strike.cents and abs(strike.cents) < _LEAST_BEND]
    if not slight or len(strikes) < _FEWEST_TO_JUDGE:
        return
    offsets: dict[int, list[float]] = {}
    for strike in strikes:
        if abs(strike.cents) < _LEAST_BEND:
            offsets.setdefault(strike.pitch, []).append(strike.cents)
    repeated = [found for found in offsets.values() if len(found) > 2 and any(found)]
    is_restless = 2 * sum(len(set(found)) > 1 for found in repeated) > len(repeated)
    is_one_offset = len(offsets) > 1 and len({strike.cents for strike in strikes}) == 1
    if is_restless or is_one_offset or any(strike.bend or strike.bend_path for strike in strikes):
        for strike in slight:
            strike.cents = 0.0
        log.note("midi-bend", "a note that is slightly out of tune is written in tune", count=len(slight))


def _bend(strike: Strike, curve: PitchCurve, log: Log) -> float:
    """Sets the strike's bend or scoop, and returns the cents by which it is written above its key."""
    length = strike.stop - strike.start
    # A bend sent just after a note starts belongs to it, and one just before it stops may be the next note's.
    opening, closing = strike.start + min(2, length // 16), strike.stop - max(1, min(length // 16, 12))
    first = curve.at(opening)
    inner = range(bisect_right(curve.ticks, opening), bisect_left(curve.ticks, closing + 1))
    if not inner:
        return first
    middle, last = curve.at(strike.start + length / 2), curve.at(closing)
    if abs(first) >= _LEAST_BEND and abs(middle) < _IN_TUNE and abs(last) < _IN_TUNE:
        strike.marks = (Mark.SCOOP if first < 0 else Mark.PLOP,)
        return middle
    course = _course(strike, curve, inner, first, last)
    heights = [height for _, height in course]
    if abs(last - first) >= _LEAST_BEND:
        strike.bend = round((last - first) / 50) / 2
    beyond = max(max(heights) - max(0.0, strike.bend), min(0.0, strike.bend) - min(heights))
    if 100 * beyond >= _LEAST_RETURNING_BEND and _turns(heights) <= _MOST_TURNS:
        strike.bend_path = (*course[:-1], (1.0, strike.bend))
    elif not strike.bend and len(inner) > 2:
        log.note("midi-bend", "a vibrato or slight pitch bend within a note is not written")
    return first


def _course(strike: Strike, curve: PitchCurve, inner: range, first: float, last: float) -> list[_Point]:
    """Where the pitch starts, stops or turns, in semitones from `first`. `inner` are the curve's changes meanwhile."""
    length = strike.stop - strike.start
    sampled = inner[:: len(inner) // _MOST_SAMPLES + 1]
    points = [((curve.ticks[at] - strike.start) / length, curve.cents[at] - first) for at in sampled]
    few = _simplified([(0.0, 0.0), (points[0][0], 0.0), *points, (1.0, last - first)])
    course = [(share, round(cents / 50) / 2) for share, cents in few]
    ways = [(later > height) - (later < height) for (_, height), (_, later) in pairwise(course)]
    corners = [point for point, (way, onward) in zip(course[1:], pairwise(ways), strict=False) if way != onward]
    return [course[0], *corners, course[-1]]


def _turns(heights: list[float]) -> int:
    rises = [later > height for height, later in pairwise(heights) if later != height]
    return sum(one != other for one, other in pairwise(rises))


def _simplified(points: list[_Point]) -> list[_Point]:
    """The few points between which straight lines stay near to all the rest (Ramer, Douglas and Peucker)."""
    (start, low), (end, high) = points[0], points[-1]
    errors = [abs(low + (high - low) * (time - start) / (end - start or 1) - cents) for time, cents in points[1:-1]]
    if max(errors, default=0) <= _SHAPE_ERROR:
        return [points[0], points[-1]]
    worst = errors.index(max(errors)) + 1
    return _simplified(points[: worst + 1])[:-1] + _simplified(points[worst:])
