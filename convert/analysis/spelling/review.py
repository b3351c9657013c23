"""A second look at the spellings that were close calls, in the light of the first guesses around them.

All is in whole numbers, so that every machine makes the same guesses.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate

from cnconvert.analysis.spelling.features import MELODIC, Choices

_CLOSE = 30  # log odds, in tenths, within which a first guess is reviewed
_CONSTANT_FEATURE = 10  # 1, in tenths
_FIFTH = 2 * _CLOSE // 12  # so that odds from -_CLOSE to _CLOSE carry a note from one spelling to the other
_QUARTERS_AROUND = (0, 1, 4, 16)
_NOTES_AROUND = (200, 1500)
REVIEW_FEATURES = (
    "a constant",
    "the first odds",
    "their melodic part",
    "distance from C",
    "distance from the signature",
    *(f"the same pitch class, quarters around: {count}" for count in _QUARTERS_AROUND),
    *(f"all pitches, notes around: {count}" for count in _NOTES_AROUND),
)


def first_guesses(choices: Choices, weights: Sequence[int]) -> tuple[list[int], list[tuple[int, list[int]]]]:
    """A spelling for each note, and for each close call its index and the values of its `REVIEW_FEATURES`."""
    weight = weights.__getitem__
    spellings = choices.flatter.copy()
    places = [_FIFTH * spelling for spelling in spellings]
    close = []
    for index, signature, features in choices.doubts:
        odds = sum(map(weight, features))
        if odds >= _CLOSE:
            spellings[index] += 12
            places[index] += 2 * _CLOSE
        elif odds > -_CLOSE:
            places[index] += _CLOSE + odds
            middle = choices.flatter[index] + 4  # 0 when both spellings are as far from the notes of C major
            melodic = sum(map(weight, features[MELODIC]))
            close.append((index, [_CONSTANT_FEATURE, odds, melodic, 2 * middle, 2 * (middle - signature)]))
    if close:
        around = _Surroundings(choices, places)
        for index, review_features in close:
            review_features += around.pulls(index)
    return spellings, close


class _Surroundings:
    """Where the notes lie on the line of fifths. A close call lies between its two spellings."""

    def __init__(self, choices: Choices, places: list[int]) -> None:
        self.choices, self.places = choices, places
        self.totals = list(accumulate(places, initial=0))
        self.classes: list[tuple[list[float], list[int]]] = [([], [0]) for _ in range(12)]  # onsets, running totals
        for (onset, pitch, _), place in zip(choices.notes, places, strict=True):
            onsets, totals = self.classes[pitch % 12]
            onsets.append(onset)
            totals.append(totals[-1] + place)

    def pulls(self, index: int) -> Iterator[int]:
        """How far each group of other notes lies to the sharp side of the middle of this note's two spellings."""
        onset, pitch, _ = self.choices.notes[index]
        middle = _FIFTH * (self.choices.flatter[index] + 6)
        own = self.places[index] - middle
        onsets, totals = self.classes[pitch % 12]
        for quarters in _QUARTERS_AROUND:
            reach = quarters * self.choices.quarter
            first, end = bisect_left(onsets, onset - reach), bisect_right(onsets, onset + reach)
            yield (totals[end] - totals[first] - (end - first) * middle - own) // (end - first)
        for count in _NOTES_AROUND:
            first, end = max(0, index - count), min(len(self.places), index + count + 1)
            pull = (self.totals[end] - self.totals[first]) // (end - first) - middle
            yield min(max(pull, -_CLOSE), _CLOSE)
