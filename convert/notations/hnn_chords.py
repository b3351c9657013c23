"""The chord qualities of Harken Numeric Notation."""

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import combinations

from cnconvert.model.pitch import nearest_spelling

# Semitones above the root. Of two names for one chord, the first is written.
_TABLE = """
maj 4 7; min 3 7; dim 3 6; aug 4 8; 5 7; sus2 2 7; sus4 5 7;
dom7 4 7 10; dom 4 7 10; maj7 4 7 11; min7 3 7 10; dim7 3 6 9; min7b5 3 6 10; hdim7 3 6 10; minmaj7 3 7 11;
aug7 4 8 10; maj7#5 4 8 11; dom7b5 4 6 10; dom7sus4 5 7 10; dom7sus2 2 7 10;
maj6 4 7 9; min6 3 7 9; maj69 4 7 9 14; min69 3 7 9 14;
dom9 4 7 10 14; maj9 4 7 11 14; min9 3 7 10 14; minmaj9 3 7 11 14; aug9 4 8 10 14; maj9#5 4 8 11 14;
dom9b5 4 6 10 14; min9b5 3 6 10 14; dom9sus4 5 7 10 14;
dom11 4 7 10 14 17; maj11 4 7 11 14 17; min11 3 7 10 14 17; minmaj11 3 7 11 14 17; min11b5 3 6 10 14 17;
maj7#11 4 7 11 18; maj9#11 4 7 11 14 18;
dom13 4 7 10 14 17 21; maj13 4 7 11 14 17 21; min13 3 7 10 14 17 21; maj13#11 4 7 11 14 18 21;
add2 2 4 7; add4 4 5 7; add9 4 7 14; add11 4 7 17; madd2 2 3 7; madd4 3 5 7; madd9 3 7 14; minadd4 3 5 7;
maj7add4 4 5 7 11; maj7add6 4 7 9 11; maj9sus4 5 7 11 14; minmaj7add6 3 7 9 11; minadd9b13 3 7 14 20;
maj9add13 4 7 11 14 21; majadd9b13 4 7 14 20; maj9#5add13 4 8 11 14 21; aug9b13 4 8 10 14 20;
min11b9b13 3 7 10 13 17 20; min11b5b9b13 3 6 10 13 17 20
"""
QUALITIES = {name: (0, *map(int, steps)) for name, *steps in (entry.split() for entry in _TABLE.split(";"))}
# The interval that each one takes away, if the chord has it, and the one that it adds.
ALTERATIONS = {"b5": (7, 6), "#5": (7, 8), "b9": (14, 13), "#9": (14, 15), "#11": (17, 18), "b13": (21, 20)}
# Fifths from the root to the intervals that are not spelled as in its major or minor scale: b5, #5, b9, #9 and #11.
_ALTERED_FIFTHS = {6: -6, 8: 8, 13: -5, 15: 9, 18: 6}

QUALITY_PATTERN = "|".join(map(re.escape, sorted(QUALITIES, key=len, reverse=True)))
ALTERATION_PATTERN = "|".join(ALTERATIONS)


def quality_intervals(quality: str, alterations: Iterable[str] = ()) -> tuple[int, ...]:
    intervals = set(QUALITIES[quality])
    for alteration in alterations:
        natural, altered = ALTERATIONS[alteration]
        intervals = intervals - {natural} | {altered}
    return tuple(sorted(intervals))


def voicing(root: int, intervals: tuple[int, ...], spectral: bool) -> tuple[int, ...]:
    """The chord in quarter tones, as its root is given. A detuned chord sounds the same if it is spectral too."""
    raised = spectral and root % 2 == 0
    return tuple(root + 2 * interval + (raised and interval > 0) for interval in intervals)


def spellings(root: int, intervals: tuple[int, ...]) -> list[int]:
    """Of a chord's notes, by their degrees above its root's spelling, with double accidentals made plain."""
    exact = (root + _ALTERED_FIFTHS.get(interval, nearest_spelling(interval, 0)) for interval in intervals)
    return [spelling + 12 * ((spelling < -8) - (spelling > 12)) for spelling in exact]


@lru_cache(maxsize=256)
def nearest_quality(intervals: tuple[int, ...]) -> tuple[str, tuple[int, ...]]:
    """The plainest name with these pitch classes, or with the fewest other ones, and the intervals that it has."""
    names = _names()
    if intervals not in names:
        wanted = {interval % 12 for interval in intervals}
        intervals = min(names, key=lambda known: len(wanted ^ {interval % 12 for interval in known}))
    return names[intervals], intervals


@lru_cache(maxsize=1)
def _names() -> dict[tuple[int, ...], str]:
    names: dict[tuple[int, ...], str] = {}
    for count in range(len(ALTERATIONS) + 1):
        for alterations in combinations(ALTERATIONS, count):
            for quality in QUALITIES:
                names.setdefault(quality_intervals(quality, alterations), quality + "".join(alterations))
    return names
