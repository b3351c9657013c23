"""What speaks for the sharper spelling, in music that states its departures from the signature.

Written by `python -m benchmarks.spelling_fit DATA`.
"""

# Log odds, in tenths.
# fmt: off
WEIGHTS: tuple[int, ...] = (
    # how soon the semitones above and below follow, after a long or a short note
    -1, 3, 8, 9, -2, 0, 2, 4, -2, -3, 0, 4, -12, -4, -4, -3, 1, 14, 14, 17, -11, 6, 7, 8, -7, -6, -1, 8, -13, -8, -9, 0,
    # how lately the semitones above and below came
    1, 6, 8, 2, 3, 3, 0, 0, 1,
    # degree
    6, 5, -7, -6, -5, -3, 0, 4, 6, 4, 0, 0, 0, -7, -3, 3, 1, 4, 5, 11, 2, -2, 2, 2,
    # degree, with whether the semitones above and below follow soon
    -2, -10, 12, 6, 0, -7, 11, 1, -4, -8, 6, -1, -6, 2, -2, -1, -4, 0, -3, 1, -3, 0, -1, 0, 0, 0, 0, 0, 4, 0, 1, 0, 3,
    0, 2, 0, 1, 1, 1, 1, 0, -5, 4, 0, -4, -10, 13, 2, -3, -6, 8, 2, -3, -4, 1, -1, 1, -4, -2, 2, -2, 1, 1, 4, 1, -2, 1,
    1, 2, 3, -1, 0, 4, 0, 1, 0, 7, 1, 2, 1, 6, 0, 0, -4, -1, -1, 3, -4, 0, -8, 8, 2, -1, 2, 4, -3,
    # degree, with whether the semitones above and below came just before
    -3, 8, 2, -1, -1, -3, 5, 3, -3, -4, 0, 0, -6, 0, 0, 0, -5, 0, 0, 0, -3, 0, 0, 0, 0, 0, 0, 0, 4, -1, 0, 0, 2, 0, 3,
    0, 0, 2, 1, 1, -2, 1, 0, 1, 2, 1, 0, -3, -3, -4, 4, 3, -2, -4, 0, 0, -2, -1, -1, 0, 0, 1, 2, 0, 3, 0, -2, -1, 3, 2,
    -1, 0, 4, 1, 0, 0, 7, 2, 1, 1, 4, -1, 1, -2, -1, 0, -1, -1, 3, -1, 0, 0, 3, 0, 1, -2,
    # distance from the signature
    8, 10, 9, 8, 13, 22, 28, 28, 26, 20, -1, -21, -25, -29, -23, -16, -7, -3, -8, -8, -8,
    # distance from C
    13, 7, 10, 10, 11, 12, 6, 8, 1, 2, -1, -1, 0, -4, -3, -3, -10, -9, -8, -7, -10,
    # interval to a note in the same window
    0, -1, 4, -1, 0, 0, -3, -4, -4, -5, -3, 0, 5, 6, 3, 1, -1, 0, -1, 0, 1, 3, 4, 2,
    # interval to a note that sounds with it
    0, 6, 3, 2, 2, 0, -4, -5, -11, -12, -9, 2, 14, 21, 10, 0, 0, 0, -2, -5, -3, -3, 0, 0,
)
# fmt: on

REVIEW_WEIGHTS: tuple[int, ...] = (
    -12,  # a constant
    70,  # the first odds
    49,  # their melodic part
    4,  # distance from C
    -112,  # distance from the signature
    -29,  # the same pitch class, quarters around: 0
    73,  # the same pitch class, quarters around: 1
    16,  # the same pitch class, quarters around: 4
    -5,  # the same pitch class, quarters around: 16
    -4,  # all pitches, notes around: 200
    9,  # all pitches, notes around: 1500
)
