"""What speaks for the sharper spelling, in music that states its departures from the signature.

Written by `python -m benchmarks.spelling_fit DATA`.
"""

# Log odds, in tenths.
# fmt: off
WEIGHTS: tuple[int, ...] = (
    # how soon the semitones above and below follow, after a long or a short note
    -1, 3, 7, 9, -1, 1, 2, 4, -4, -3, 2, 4, -13, -2, -5, -1, 0, 14, 15, 16, -10, 5, 5, 6, -6, -4, -3, 6, -13, -7, -10,
    1,
    # how lately the semitones above and below came
    2, 6, 8, 2, 1, 3, -2, -1, 1,
    # degree
    5, 4, -7, -6, -5, -3, 1, -1, 6, 6, 0, -4, 5, -7, -3, 2, 1, 4, 1, 9, 4, -1, 4, 8,
    # degree, with whether the semitones above and below follow soon
    -2, -9, 11, 5, -1, -6, 10, 1, -3, -8, 5, 0, -6, 2, -2, 0, -3, 0, -3, 1, -3, 0, 0, 0, 0, 1, 0, 0, 1, -1, -1, 0, 3, 0,
    3, 0, 3, 1, 0, 2, 1, -5, 5, -1, -4, -9, 11, -2, 0, -6, 7, 4, -3, -5, 4, -2, -1, -2, -2, 2, -1, 1, -2, 3, 2, -2, 0,
    1, 2, 1, 0, 0, 1, 2, -2, 0, 6, 2, 1, 1, 4, 0, 2, -2, 2, 0, -1, -2, -1, -8, 9, 4, 0, 1, 7, 0,
    # degree, with whether the semitones above and below came just before
    -2, 7, 0, 1, -2, -3, 6, 3, -2, -3, -2, 0, -6, 0, 0, 0, -4, 0, -2, 0, -3, 0, 0, 0, 1, 0, 0, 0, -1, -1, 1, 0, 2, 0, 4,
    0, 0, 3, 2, 2, -1, 0, 0, 1, 1, 3, -3, -4, -2, -1, 5, 2, -4, -3, 1, 0, 1, -4, 0, 0, 0, 2, -1, 0, 4, 0, -3, 0, 5, -1,
    -1, 0, 2, -1, 0, 0, 5, 1, 2, 1, 5, -2, 2, -1, 1, -2, 0, -1, 2, 2, 0, 0, 3, 4, 3, -1,
    # distance from the signature
    9, 11, 14, 6, 14, 19, 25, 32, 32, 26, 16, -10, -26, -33, -25, -28, -16, -8, -13, -11, -12,
    # distance from C
    17, 7, 10, 10, 11, 10, 5, 5, 0, 5, 0, 0, -2, -4, -4, -4, -9, -12, -8, -7, -8,
    # interval to a note in the same window
    0, -2, 5, -3, -4, 0, -3, -2, -4, -5, -2, 0, 3, 4, 3, 2, -1, 0, -3, 2, -1, 2, -2, -1,
    # interval to a note that sounds with it
    0, 6, 0, -1, -2, 0, -4, -4, -10, -12, -10, 1, 10, 16, 10, 0, -2, 0, -6, -4, -4, -7, -1, 0,
)
# fmt: on

REVIEW_WEIGHTS: tuple[int, ...] = (
    10,  # a constant
    65,  # the first odds
    47,  # their melodic part
    8,  # distance from C
    -158,  # distance from the signature
    -30,  # the same pitch class, quarters around: 0
    67,  # the same pitch class, quarters around: 1
    24,  # the same pitch class, quarters around: 4
    -3,  # the same pitch class, quarters around: 16
    23,  # all pitches, notes around: 200
    -18,  # all pitches, notes around: 1500
)
