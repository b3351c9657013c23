"""What speaks for the sharper spelling, in music that states its departures from the signature.

Written by `python -m benchmarks.spelling_fit DATA`.
"""

# Log odds, in tenths.
# fmt: off
WEIGHTS: tuple[int, ...] = (
    # how soon the semitones above and below follow, after a long or a short note
    -1, 3, 7, 9, 0, 1, 2, 5, -4, -3, 2, 4, -13, -2, -5, -1, 0, 13, 14, 16, -11, 5, 4, 6, -5, -4, -2, 6, -12, -7, -10, 1,
    # how lately the semitones above and below came
    2, 6, 7, 2, 1, 3, -2, -1, 1,
    # degree
    5, 5, -7, -6, -5, -3, 1, -1, 6, 6, 0, -4, 4, -7, -3, 2, 1, 3, 0, 9, 4, -1, 4, 7,
    # degree, with whether the semitones above and below follow soon
    -3, -9, 11, 5, -1, -6, 10, 1, -3, -9, 5, 0, -6, 2, -2, 0, -3, 0, -3, 1, -3, 0, 0, 0, 0, 1, 0, 0, 1, -1, 0, 0, 3, -1,
    3, 0, 3, 1, 0, 2, 1, -4, 5, -1, -4, -9, 11, -2, 0, -5, 7, 3, -3, -5, 3, -2, -1, -2, -2, 2, -1, 0, -2, 3, 2, -2, 0,
    1, 2, 1, 0, 0, 0, 2, -2, 0, 6, 2, 1, 1, 4, 0, 2, -2, 1, 1, -1, -2, -1, -7, 9, 3, 0, 1, 7, -1,
    # degree, with whether the semitones above and below came just before
    -3, 6, 1, 1, -1, -3, 6, 3, -1, -3, -2, 0, -6, 0, 0, 0, -4, 0, -2, 0, -2, 0, 0, 0, 1, 0, 0, 0, -1, -1, 1, 0, 2, 0, 4,
    0, 0, 2, 2, 2, -1, 1, -1, 1, 1, 3, -3, -5, -3, 1, 5, 2, -4, -4, 1, 0, 1, -4, 0, 0, 0, 2, -1, 0, 4, 0, -3, 0, 5, -1,
    -1, 0, 1, -1, 0, 0, 5, 1, 2, 1, 5, -3, 2, -1, 1, -1, 0, -1, 1, 2, 0, 1, 2, 4, 3, -1,
    # distance from the signature
    9, 11, 13, 5, 14, 19, 24, 31, 31, 25, 16, -9, -26, -32, -24, -27, -16, -8, -13, -12, -12,
    # distance from C
    16, 7, 10, 10, 11, 12, 5, 6, 0, 5, 0, 0, -3, -5, -5, -4, -10, -12, -8, -7, -8,
    # interval to a note in the same window
    0, -2, 5, -3, -4, 0, -3, -3, -3, -5, -2, 0, 3, 4, 2, 2, 0, 0, -3, 2, -1, 2, -2, -1,
    # interval to a note that sounds with it
    0, 6, 0, -1, -1, 0, -4, -4, -10, -12, -10, 1, 10, 16, 9, 1, -1, 0, -6, -4, -4, -7, -1, 0,
)
# fmt: on

REVIEW_WEIGHTS: tuple[int, ...] = (
    14,  # a constant
    63,  # the first odds
    48,  # their melodic part
    11,  # distance from C
    -162,  # distance from the signature
    -26,  # the same pitch class, quarters around: 0
    67,  # the same pitch class, quarters around: 1
    21,  # the same pitch class, quarters around: 4
    -2,  # the same pitch class, quarters around: 16
    20,  # all pitches, notes around: 200
    -12,  # all pitches, notes around: 1500
)
