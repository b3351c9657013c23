"""What speaks for a note's sharper or flatter spelling. `spelling_weights` says how strongly."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import accumulate

from cnconvert.analysis.key_profiles import MINOR
from cnconvert.analysis.spelling_keys import Window, keyed_windows
from cnconvert.model import Movement

Struck = tuple[float, int, int]  # onset, pitch and end

_REACH = 10  # in fifths; anything further counts as this far
# Each kind of feature, and how many values it has. A degree is a place on the line of fifths in a major or minor key.
TABLES = {
    "degree": 24,
    "distance from the signature": 2 * _REACH + 1,
    "distance from C": 2 * _REACH + 1,
    "how soon the semitones above and below follow": 4 * 4,
    "how lately the semitones above and below came": 3 * 3,
    "interval to a note in the same window": 24,
    "interval to a note that sounds with it": 24,
    "degree, with the degree of a note that sounds with it": 24 * 12,
}
_DEGREE, _SIGNATURE, _ABSOLUTE, _NEXT, _PREVIOUS, _NEAR, _WITH, _PAIR, _ = accumulate(TABLES.values(), initial=0)


@cache
def _usual_places(fifths: int, is_minor: bool) -> tuple[int, list[int]]:
    """A key's flattest usual spelling, and how many fifths above it each pitch class lies."""
    flattest = fifths - 3 + is_minor
    return flattest, [(pitch_class * 7 - flattest) % 12 for pitch_class in range(12)]


def choices(notes: Sequence[Struck], movement: Movement, signatures: Sequence[int]) -> Iterator[tuple[int, list[int]]]:
    """For each of the sorted notes: its flatter spelling, and its features. A note in no doubt has none."""
    onsets, pitches = [note[0] for note in notes], [note[1] for note in notes]
    context = _Context(notes, movement.resolution)
    for window in keyed_windows(onsets, pitches, movement.bars, signatures, movement.resolution):
        is_minor = window.key >= MINOR
        flattest, places = _usual_places(window.fifths, is_minor)
        # The middle five notes of the scale are safe, except in a key far from the signature.
        safe = range(3 - is_minor, 8 - is_minor) if abs(window.fifths - window.signature) < 4 else range(0)
        for index in window.notes:
            place = places[pitches[index] % 12]
            if place in safe:
                yield flattest + place, []
            else:
                flatter = place if place + is_minor < 6 else place - 12
                yield flattest + flatter, context.features(notes[index], window, flatter)


class _Context:
    """The notes around a note. It is asked in order of time."""

    def __init__(self, notes: Sequence[Struck], resolution: int) -> None:
        self.notes, self.quarter = notes, resolution
        self.onsets: dict[int, list[float]] = {}
        for onset, pitch, _ in notes:
            self.onsets.setdefault(pitch, []).append(onset)
        self.ends = [0] * 12  # until when each pitch class sounds
        self.heard = 0

    def features(self, note: Struck, window: Window, flatter: int) -> list[int]:
        """`flatter` counts from the key's flattest usual spelling."""
        onset, pitch, end = note
        self._hear(onset)
        is_minor = window.key >= MINOR
        flattest, places = _usual_places(window.fifths, is_minor)
        own = pitch % 12
        degree = 12 * is_minor + places[own]
        middle = flattest + flatter + 4  # 0 when both spellings are as far from the notes of C major
        found = [
            _DEGREE + degree,
            _SIGNATURE + _REACH + min(max(middle - window.signature, -_REACH), _REACH),
            _ABSOLUTE + _REACH + min(max(middle, -_REACH), _REACH),
            _NEXT + 4 * self._wait(pitch + 1, onset, end) + self._wait(pitch - 1, onset, end),
            _PREVIOUS + 3 * self._since(pitch + 1, onset) + self._since(pitch - 1, onset),
        ]
        for other, (place, until, count) in enumerate(zip(places, self.ends, window.counts, strict=True)):
            if other == own:
                continue
            interval = place - flatter + 5
            if until > onset:
                found += (_WITH + interval, _PAIR + 12 * degree + place)
            elif count:
                found.append(_NEAR + interval)
        return found

    def _hear(self, time: float) -> None:
        notes, ends, index = self.notes, self.ends, self.heard
        while index < len(notes) and notes[index][0] <= time:
            _, pitch, end = notes[index]
            if end > ends[pitch % 12]:
                ends[pitch % 12] = end
            index += 1
        self.heard = index

    def _wait(self, pitch: int, onset: float, end: int) -> int:
        """0 if the pitch follows at once, up to 3 if not for long."""
        onsets = self.onsets.get(pitch, ())
        index = bisect_right(onsets, onset)
        if index == len(onsets):
            return 3
        gap = onsets[index] - end
        return (gap > 0) + (gap > self.quarter) + (gap > 3 * self.quarter)

    def _since(self, pitch: int, onset: float) -> int:
        onsets = self.onsets.get(pitch, ())
        index = bisect_left(onsets, onset)
        if not index:
            return 2
        gap = onset - onsets[index - 1]
        return (gap > self.quarter) + (gap > 3 * self.quarter)
