"""What spoke for the sharper spelling in the first release."""

# Log odds, in tenths.
# fmt: off
WEIGHTS: tuple[int, ...] = (
    # how soon the semitones above and below follow, after a long or a short note
    0, 8, 7, 11, -8, 0, 0, 6, -5, -3, 1, 8, -12, -5, -11, -2, 2, 23, 21, 20, -14, 5, 6, 8, -10, -5, -1, 9, -14, -11,
    -11, -2,
    # how lately the semitones above and below came
    6, 6, 10, -1, 1, 4, -3, -2, 1,
    # degree
    2, 0, -11, -8, -9, -10, 6, 2, 6, 7, 4, 2, 1, -6, -6, -3, -5, 10, 8, 9, 7, 1, 7, 8,
    # degree, with whether the semitones above and below follow soon
    -4, -11, 12, 5, -6, -10, 11, 5, -10, -8, 8, -1, -5, 0, -3, -1, -4, -1, -5, 2, -8, 0, -2, 0, 5, 1, 0, 0, 2, 0, 2, -1,
    2, 1, 2, 0, 2, 2, 1, 2, 2, -5, 8, -1, -2, -11, 13, 2, 0, -11, 7, 5, -5, -2, 0, 1, -1, 1, -6, 0, -1, -1, -2, 0, -2,
    -1, -1, -2, 6, 4, 0, 0, 6, 1, 0, 0, 3, 1, 4, 1, 8, -2, 0, 1, 2, -2, 3, -2, 1, -6, 10, 2, 3, -7, 13, -2,
    # degree, with whether the semitones above and below came just before
    -4, 3, 2, 1, -1, -7, 5, 3, -4, -4, -2, -1, -6, -3, 1, -1, -4, 0, -5, 0, -8, -1, -2, 0, 5, 0, 0, 0, 2, 0, 0, 0, 2, 0,
    3, 0, 4, 1, 0, 1, 0, 1, 1, 2, 2, 2, 2, -3, 1, -2, -1, 3, -4, 0, -1, -1, -2, -3, -1, 0, -4, 2, -2, 1, -5, 1, 0, 0, 7,
    3, 0, 0, 6, 2, 0, 0, 2, 3, 4, 0, 5, 0, 2, 0, 2, 0, 0, -1, 5, -4, 5, 1, 4, -1, 5, 0,
    # distance from the signature
    7, 11, 12, 8, 12, 13, 14, 23, 18, 8, 3, -1, -9, -19, -15, -15, -10, -6, -13, -11, -10,
    # distance from C
    10, 9, 10, 15, 18, 12, 10, 5, 2, 3, 0, -1, -2, -4, -6, -9, -14, -9, -8, -10, -8,
    # interval to a note in the same window
    -1, -4, -2, -5, 3, 0, -1, -5, -9, -7, -5, 1, 5, 7, 6, 4, 2, 0, 3, 5, 2, 2, 5, 1,
    # interval to a note that sounds with it
    0, -1, 0, -2, -1, 0, -2, -5, -14, -13, -13, 0, 16, 20, 9, -1, 3, 0, 0, 2, -2, -1, 1, 0,
)
# fmt: on

REVIEW_WEIGHTS: tuple[int, ...] = (
    13,  # a constant
    56,  # the first odds
    55,  # their melodic part
    57,  # distance from C
    108,  # distance from the signature
    -6,  # the same pitch class, quarters around: 0
    16,  # the same pitch class, quarters around: 1
    34,  # the same pitch class, quarters around: 4
    11,  # the same pitch class, quarters around: 16
    115,  # all pitches, notes around: 200
    30,  # all pitches, notes around: 1500
)
