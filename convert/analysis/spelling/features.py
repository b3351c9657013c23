"""What speaks for a note's sharper or flatter spelling. `weights` says how strongly."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import accumulate

from cnconvert.analysis.keys.profiles import MINOR
from cnconvert.analysis.spelling.local_keys import Window, keyed_windows
from cnconvert.model import Movement

Struck = tuple[float, int, int]  # onset, pitch and end

_MOST_FIFTHS = 10  # in fifths; anything further counts as this far
_FIFTHS_TO_A_REMOTE_KEY = 4  # from the signature
_QUARTERS_TO_FORGET = 3  # a semitone further off in time is no neighbour
# Each kind of feature, and how many values it has. A degree is a place on the line of fifths in a major or minor key.
TABLES = {
    "how soon the semitones above and below follow, after a long or a short note": 2 * 4 * 4,
    "how lately the semitones above and below came": 3 * 3,
    "degree": 24,
    "degree, with whether the semitones above and below follow soon": 24 * 4,
    "degree, with whether the semitones above and below came just before": 24 * 4,
    "distance from the signature": 2 * _MOST_FIFTHS + 1,
    "distance from C": 2 * _MOST_FIFTHS + 1,
    "interval to a note in the same window": 24,
    "interval to a note that sounds with it": 24,
}
# Where each table starts among the weights
_NEXT, _PREVIOUS, _DEGREE, _DEGREE_AND_NEXT, _DEGREE_AND_PREVIOUS, _SIGNATURE, _FROM_C, _IN_WINDOW, _SOUNDING, _ = (
    accumulate(TABLES.values(), initial=0)
)
MELODIC = slice(2)  # of a note's features


@dataclass(slots=True)
class Choices:
    """What is open and what is settled in the spelling of a movement."""

    notes: Sequence[Struck]  # sorted, and each only once
    quarter: int
    flatter: list[int]  # for each note: its spelling, or the flatter of the two that it may have
    doubts: list[tuple[int, int, list[int]]]  # for each note that has two: its index, signature and features


@cache
def _usual_places(fifths: int, is_minor: bool) -> tuple[int, list[int]]:
    """A key's flattest usual spelling, and how many fifths above it each pitch class lies."""
    flattest = fifths - 3 + is_minor
    return flattest, [(pitch_class * 7 - flattest) % 12 for pitch_class in range(12)]


@lru_cache(maxsize=1024)
def _in_key(fifths: int, is_minor: bool, signature: int, flatter: int) -> tuple[int, int, int, list[tuple[int, int]]]:
    """What a note's key tells: its degree, its two features of distance, and its interval to each other pitch class."""
    flattest, places = _usual_places(fifths, is_minor)
    middle = flattest + flatter + 4  # 0 when both spellings are as far from the notes of C major
    return (
        12 * is_minor + flatter % 12,
        _SIGNATURE + _MOST_FIFTHS + min(max(middle - signature, -_MOST_FIFTHS), _MOST_FIFTHS),
        _FROM_C + _MOST_FIFTHS + min(max(middle, -_MOST_FIFTHS), _MOST_FIFTHS),
        [(other, place - flatter + 5) for other, place in enumerate(places) if place != flatter % 12],
    )


def find_choices(notes: Sequence[Struck], movement: Movement, signatures: Sequence[int], is_trusted: bool) -> Choices:
    onsets, pitches = [note[0] for note in notes], [note[1] for note in notes]
    around = _Neighbourhood(notes, movement.resolution)
    found = Choices(notes, movement.resolution, [], [])
    for window in keyed_windows(onsets, pitches, movement, signatures, is_trusted):
        is_minor = window.key >= MINOR
        flattest, places = _usual_places(window.fifths, is_minor)
        # The middle five notes of the scale are safe, except in a key far from the signature.
        safe = (
            range(3 - is_minor, 8 - is_minor)
            if abs(window.fifths - window.signature) < _FIFTHS_TO_A_REMOTE_KEY
            else range(0)
        )
        # So are the signature's own notes in a chromatic scale.
        lowest = window.signature - 1 - flattest
        unaltered = range(lowest, lowest + 7) if safe else range(0)
        for index in window.notes:
            place = places[pitches[index] % 12]
            if place not in safe and not (place in unaltered and around.is_in_chromatic_scale(notes[index])):
                place = place if place + is_minor < 6 else place - 12
                found.doubts.append((index, window.signature, around.features(notes[index], window, place)))
            found.flatter.append(flattest + place)
    return found


class _Neighbourhood:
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
        degree, from_signature, from_c, intervals = _in_key(window.fifths, is_minor, window.signature, flatter)
        to_above, to_below = self._until(pitch + 1, onset, end), self._until(pitch - 1, onset, end)
        from_above, from_below = self._since(pitch + 1, onset), self._since(pitch - 1, onset)
        found = [
            _NEXT + 16 * (2 * (end - onset) <= self.quarter) + 4 * to_above + to_below,
            _PREVIOUS + 3 * from_above + from_below,
            _DEGREE + degree,
            _DEGREE_AND_NEXT + 4 * degree + 2 * (to_above < 2) + (to_below < 2),
            _DEGREE_AND_PREVIOUS + 4 * degree + 2 * (from_above == 0) + (from_below == 0),
            from_signature,
            from_c,
        ]
        ends, counts = self.ends, window.counts
        for other, interval in intervals:
            if ends[other] > onset:
                found.append(_SOUNDING + interval)
            elif counts[other]:
                found.append(_IN_WINDOW + interval)
        return found

    def is_in_chromatic_scale(self, note: Struck) -> bool:
        """Whether a semitone leads to the note, and two more go on in the same direction."""
        onset, pitch, end = note
        for step in (1, -1):
            goes_on = self._until(pitch + step, onset, end) == 0 and self._since(pitch - step, onset) == 0
            if goes_on and self._until(pitch + 2 * step, onset, end) < 2:
                return True
        return False

    def _hear(self, time: float) -> None:
        notes, ends, index = self.notes, self.ends, self.heard
        while index < len(notes) and notes[index][0] <= time:
            _, pitch, end = notes[index]
            if end > ends[pitch % 12]:
                ends[pitch % 12] = end
            index += 1
        self.heard = index

    def _until(self, pitch: int, onset: float, end: int) -> int:
        """0 if the pitch follows at once, up to 3 if not for long."""
        onsets = self.onsets.get(pitch, ())
        index = bisect_right(onsets, onset)
        if index == len(onsets):
            return 3
        gap = onsets[index] - end
        return (gap > 0) + (gap > self.quarter) + (gap > _QUARTERS_TO_FORGET * self.quarter)

    def _since(self, pitch: int, onset: float) -> int:
        onsets = self.onsets.get(pitch, ())
        index = bisect_left(onsets, onset)
        if not index:
            return 2
        gap = onset - onsets[index - 1]
        return (gap > self.quarter) + (gap > _QUARTERS_TO_FORGET * self.quarter)
