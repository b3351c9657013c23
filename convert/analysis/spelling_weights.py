"""What speaks for the sharper spelling. Written by `python -m benchmarks.spelling DATA --fit`."""

# Log odds, in tenths.
# fmt: off
WEIGHTS: tuple[int, ...] = (
    # how soon the semitones above and below follow, after a long or a short note
    1, 8, 7, 11, -8, 1, -1, 6, -4, -4, 1, 8, -13, -5, -10, -1, 2, 23, 20, 19, -14, 6, 6, 8, -10, -5, -1, 8, -14, -12,
    -12, -2,
    # how lately the semitones above and below came
    6, 6, 9, -1, 1, 3, -3, -3, 0,
    # degree
    3, 1, -11, -8, -9, -10, 7, 4, 8, 8, 5, 2, 3, -6, -8, -4, -5, 3, 3, 8, 7, 2, 7, 10,
    # degree, with whether the semitones above and below follow soon
    -3, -11, 13, 5, -6, -10, 12, 5, -10, -8, 8, -2, -4, -1, -3, -1, -5, -1, -5, 2, -8, 0, -2, 0, 5, 1, 0, 0, 3, 0, 2,
    -1, 3, 2, 2, 0, 1, 4, 1, 2, 2, -4, 9, -1, -2, -11, 13, 2, 0, -11, 8, 5, -4, -2, 0, 0, -1, -2, -5, 0, -1, -1, -3, 0,
    -3, -1, -1, -1, 0, 2, 1, 0, 1, 2, -2, 1, 4, 1, 3, 1, 7, 0, -1, 1, 3, -2, 3, -2, 2, -6, 10, 2, 4, -7, 13, -1,
    # degree, with whether the semitones above and below came just before
    -3, 3, 2, 1, 0, -7, 5, 4, -4, -4, -2, -1, -6, -3, 1, -1, -4, 0, -5, 0, -8, -1, -2, 0, 6, 0, 0, 0, 3, 0, 0, 0, 3, 1,
    3, 0, 4, 2, 1, 1, 0, 1, 1, 2, 2, 1, 3, -4, 2, -2, 0, 3, -4, 0, -2, 0, -2, -4, -3, 0, -4, 1, -2, 1, -6, 0, 1, 0, 2,
    3, -2, 0, 0, 4, -1, 0, 2, 5, 2, -1, 5, -1, 3, 0, 2, 0, 0, -1, 6, -4, 5, 1, 4, 0, 6, 0,
    # distance from the signature
    12, 17, 18, 8, 13, 13, 13, 24, 18, 8, 3, -4, -12, -21, -16, -20, -16, -7, -13, -11, -10,
    # distance from C
    15, 12, 13, 14, 18, 11, 8, 5, 3, 4, -1, -3, -3, -5, -7, -10, -15, -11, -9, -10, -9,
    # interval to a note in the same window
    -1, -3, -1, -2, 3, 0, -1, -4, -8, -6, -5, 1, 5, 7, 5, 3, 1, 0, 1, 3, -1, 0, 1, 2,
    # interval to a note that sounds with it
    0, -1, -1, -1, 0, 0, -2, -4, -13, -13, -13, 1, 15, 18, 8, -2, -2, 0, 0, 2, -2, 0, 3, -2,
)
# fmt: on

CLUE_WEIGHTS: tuple[int, ...] = (
    21,  # a constant
    56,  # the first odds
    50,  # their melodic part
    50,  # distance from C
    113,  # distance from the signature
    -4,  # the same pitch class within 0 quarters
    8,  # the same pitch class within 1 quarters
    40,  # the same pitch class within 4 quarters
    9,  # the same pitch class within 16 quarters
    120,  # all notes within 200 notes
    23,  # all notes within 1500 notes
)
