"""What speaks for the sharper spelling, in music that states its departures from the signature.

Written by `python -m benchmarks.spelling_fit DATA`.
"""

# Log odds, in tenths.
# fmt: off
WEIGHTS: tuple[int, ...] = (
    # how soon the semitones above and below follow, after a long or a short note
    -1, 6, 8, 10, -4, 0, 2, 3, -3, -3, 2, 5, -11, -3, -6, -2, 1, 15, 16, 18, -11, 5, 6, 8, -8, -6, -1, 8, -14, -10, -10,
    0,
    # how lately the semitones above and below came
    2, 5, 10, 3, 0, 4, -2, -1, 2,
    # degree
    3, 5, -8, -9, -9, -6, 3, 6, 6, 5, 0, 1, 3, -7, -5, 0, 0, 10, 3, 8, 3, -1, 5, 6,
    # degree, with whether the semitones above and below follow soon
    -3, -10, 12, 3, -1, -7, 12, 1, -5, -9, 6, -1, -7, 0, -2, -1, -4, -1, -4, 0, -6, 0, 0, 0, 3, 0, 0, 0, 5, 0, 1, 0, 4,
    0, 2, 0, 3, 1, 0, 1, 0, -6, 5, 1, -4, -10, 13, 2, -2, -5, 7, 3, -5, -2, 1, 0, 0, -8, 3, 1, -3, 0, -2, 5, 1, -1, 0,
    0, 5, 5, 0, 0, 4, 1, -1, 0, 6, 2, -1, 1, 5, -1, 2, -4, 1, 0, 0, -2, 0, -7, 10, 2, -1, 1, 7, -1,
    # degree, with whether the semitones above and below came just before
    -4, 8, 1, -1, -2, -1, 4, 3, -2, -4, -2, 0, -8, -2, 0, 0, -8, 1, -3, 0, -6, 0, 0, 0, 2, 0, 0, 0, 6, -1, 1, 0, 3, 1,
    2, 0, 0, 3, 1, 2, -2, 0, 1, 1, 3, 1, 1, -4, -2, -3, 4, 5, -5, -3, 1, 0, 1, -8, 1, 1, -1, 2, -1, 0, 2, -1, 0, -1, 5,
    4, 0, 0, 3, 1, -1, 0, 5, 1, 1, 1, 5, -1, 1, -2, 1, 0, -1, -1, 4, -1, 2, 0, 3, 3, 2, -2,
    # distance from the signature
    7, 12, 14, 8, 13, 20, 23, 30, 32, 18, -3, -4, -20, -30, -28, -14, -9, -8, -13, -12, -13,
    # distance from C
    16, 7, 10, 9, 10, 14, 5, 7, 1, 4, 0, 0, 0, -6, -3, -2, -11, -9, -10, -10, -10,
    # interval to a note in the same window
    0, -2, 8, -3, 2, 0, -4, -5, -5, -6, -3, 1, 4, 7, 4, 1, -1, 0, -1, 2, -1, 2, 3, 1,
    # interval to a note that sounds with it
    0, 5, 1, 0, 0, 0, -4, -6, -12, -13, -11, 2, 12, 21, 10, 0, -2, 0, -5, -3, -6, -7, 1, 0,
)
# fmt: on

REVIEW_WEIGHTS: tuple[int, ...] = (
    -1,  # a constant
    63,  # the first odds
    38,  # their melodic part
    22,  # distance from C
    -57,  # distance from the signature
    -27,  # the same pitch class, quarters around: 0
    48,  # the same pitch class, quarters around: 1
    32,  # the same pitch class, quarters around: 4
    16,  # the same pitch class, quarters around: 16
    46,  # all pitches, notes around: 200
    -15,  # all pitches, notes around: 1500
)
