"""A movement's speed over time: tempos, their ramps and fermatas. Times are quarter notes from its start."""

import math
import re
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate, pairwise

from cnconvert.model import Curve, Mark, Movement, Tempo

DEFAULT_TEMPO = 120.0
SLOWEST, FASTEST = 4.0, 60_000.0  # quarters a minute; a MIDI file holds nothing much slower

# For a tempo word that comes with no number.
_WORDS = {
    "grave": 40,
    "largo": 50,
    "lento": 54,
    "larghetto": 62,
    "adagio": 68,
    "adagietto": 74,
    "andante": 88,
    "andantino": 94,
    "moderato": 108,
    "allegretto": 116,
    "allegro": 138,
    "vivace": 160,
    "vivo": 160,
    "presto": 180,
    "prestissimo": 200,
}
_LONGEST_FERMATA = 2.0  # quarters added, unless the score says how many
_CURVE_STEEPNESS = 20.0


def along(curve: Curve, start: float, target: float, share: float) -> float:
    """A ramp's value after `share` of its length. An exponential one starts slowly, a logarithmic one fast."""
    if curve is Curve.EXPONENTIAL:
        share = (_CURVE_STEEPNESS**share - 1) / (_CURVE_STEEPNESS - 1)
    elif curve is Curve.LOGARITHMIC:
        share = math.log(1 + (_CURVE_STEEPNESS - 1) * share, _CURVE_STEEPNESS)
    return start + (target - start) * share


class TempoMap:
    def __init__(self, changes: list[tuple[float, float]]) -> None:
        """`changes` are (time, quarters a minute) in order. Of several at one time, the last counts."""
        self.changes: list[tuple[float, float]] = []
        for time, speed in dict([(0.0, DEFAULT_TEMPO), *changes]).items():
            playable = min(max(speed, SLOWEST), FASTEST)
            if not self.changes or playable != self.changes[-1][1]:
                self.changes.append((time, playable))
        self._times = [time for time, _ in self.changes]
        spans = ((end - start) * 60 / speed for (start, speed), (end, _) in pairwise(self.changes))
        self._seconds = list(accumulate(spans, initial=0.0))

    def speed(self, time: float) -> float:
        return self.changes[max(0, bisect_right(self._times, time) - 1)][1]

    def seconds(self, time: float) -> float:
        index = max(0, bisect_right(self._times, time) - 1)
        start, speed = self.changes[index]
        return self._seconds[index] + (time - start) * 60 / speed


def written_tempos(movement: Movement) -> TempoMap:
    """The tempos of a movement in play order, with ramps as small steps."""
    changes = [(0.0, DEFAULT_TEMPO)]
    for bar in movement.bars:
        for tempo in sorted(bar.tempos, key=lambda tempo: tempo.offset):
            time = (bar.start + tempo.offset) / movement.resolution
            stated = tempo.quarters_per_minute or _implied(tempo)
            if stated or tempo.ramp:
                while changes[-1][0] > time:
                    changes.pop()
                changes.append((time, stated or changes[-1][1]))
            if ramp := tempo.ramp:
                speed, length = changes[-1][1], ramp.length / movement.resolution
                steps = min(64, math.ceil(4 * length))
                changes += [
                    (time + length * step / steps, along(ramp.curve, speed, ramp.target, step / steps))
                    for step in range(1, steps)
                ]
                changes.append((time + max(0.0, length), ramp.target))
    return TempoMap([change for change in changes if change[0] < movement.end / movement.resolution])


def _implied(tempo: Tempo) -> float | None:
    return next((_WORDS[word] for word in re.findall(r"[a-z]+", tempo.text.lower()) if word in _WORDS), None)


def with_fermatas(tempos: TempoMap, movement: Movement) -> TempoMap:
    """Fermatas slow the clock down, so that all parts wait and the beats stay where they are written."""
    holds = list(_holds(movement))
    starts = [start for start, _, _ in holds]
    times = {time for time, _ in tempos.changes} | {time for hold in holds for time in hold[:2]}
    changes = []
    for time in sorted(times):
        index = bisect_right(starts, time) - 1
        stretch = holds[index][2] if index >= 0 and time < holds[index][1] else 1.0
        changes.append((time, tempos.speed(time) / stretch))
    return TempoMap(changes)


def _holds(movement: Movement) -> Iterator[tuple[float, float, float]]:
    """Start, end and stretch. Fermatas that overlap are one, held while all of them sound."""
    spans = [
        (event.onset, event.end, event.fermata_extra, event.fermata_stretch or 0.0)
        for part in movement.parts
        for voice in part.voices
        for event in voice.events
        if event.marks and Mark.FERMATA in event.marks and Mark.FERMATA not in event.silent_marks
    ]
    # One on a bar line holds the quarter before it.
    spans += [(max(bar.start, bar.end - movement.resolution), bar.end, 0, 0.0) for bar in movement.bars if bar.fermata]
    merged: list[tuple[int, int, int, float]] = []
    for start, end, extra, stretch in sorted(spans):
        if merged and start < merged[-1][1]:
            _, other_end, other_extra, other_stretch = merged[-1]
            merged[-1] = (start, min(end, other_end), max(extra, other_extra), max(stretch, other_stretch))
        else:
            merged.append((start, end, extra, stretch))
    for start, end, extra, stretch in merged:
        if extra > 0 or stretch <= 0:
            added = extra if extra > 0 else min(end - start, _LONGEST_FERMATA * movement.resolution)
            stretch = 1 + added / (end - start)
        yield start / movement.resolution, end / movement.resolution, stretch
