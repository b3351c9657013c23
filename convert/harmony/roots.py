"""The root of a group of pitches that sound together."""

from collections.abc import Sequence
from functools import cache

# Chords as semitones above their root, the likeliest first.
_CHORDS = tuple(
    frozenset(chord)
    for chord in (
        (0,),
        (0, 7),
        (0, 4),
        (0, 3),
        (0, 10),
        (0, 11),
        (0, 6),
        (0, 4, 7),
        (0, 3, 7),
        (0, 3, 6),
        (0, 4, 8),
        (0, 4, 10),
        (0, 7, 10),
        (0, 3, 10),
        (0, 4, 11),
        (0, 7, 11),
        (0, 5, 7),
        (0, 4, 7, 10),
        (0, 3, 7, 10),
        (0, 4, 7, 11),
        (0, 3, 6, 10),
        (0, 3, 6, 9),
        (0, 3, 7, 11),
        (0, 5, 7, 10),
        (0, 2, 4, 7),
        (0, 2, 4, 10),
        (0, 1, 4, 10),
        (0, 4, 8, 10),
        (0, 4, 6, 10),
        (0, 2, 4, 7, 10),
        (0, 1, 4, 7, 10),
        (0, 2, 4, 7, 11),
        (0, 2, 3, 7, 10),
    )
)
# For any other group: how strongly each interval above a note makes that note sound like the root.
_SUPPORT = (10, -1, 1, 4, 5, 0, 0, 7, -1, 0, 3, 1)
# A symmetrical chord has several equal roots. In a key it is usually on the first of these degrees that it holds.
_DIMINISHED_ON = (11, 6, 1, 8, 2)
_OTHERS_ON = (7, 0, 2, 5)


def chord_root(pitches: Sequence[int], tonic: int | None = None) -> int:
    """The pitch class of the harmony's root, which is always one of `pitches`.

    `tonic` is a pitch class. It settles symmetrical chords, whose root is otherwise the lowest pitch.
    """
    bass = min(pitches) % 12
    chord, roots = _likeliest(frozenset([pitch % 12 for pitch in pitches]))
    if chord and tonic is not None and len(roots) > 1:
        degrees = _DIMINISHED_ON if 6 in chord and 4 not in chord else _OTHERS_ON
        roots = [(tonic + degree) % 12 for degree in degrees if (tonic + degree) % 12 in roots][:1] or roots
    return bass if bass in roots else roots[0]


@cache
def _likeliest(classes: frozenset[int]) -> tuple[frozenset[int] | None, list[int]]:
    """The chord that these pitch classes are, if any, and their equally likely roots, rising."""
    shapes = {root: frozenset([(member - root) % 12 for member in classes]) for root in sorted(classes)}
    if chords := [shape for shape in shapes.values() if shape in _CHORDS]:
        chord = min(chords, key=_CHORDS.index)
        return chord, [root for root, shape in shapes.items() if shape == chord]
    support = {root: sum([_SUPPORT[step] for step in shape]) for root, shape in shapes.items()}
    most = max(support.values())
    return None, [root for root in support if support[root] == most]
