"""Sharps or flats for notes that have only a pitch.

A spelling is a place on the line of fifths, as in Temperley and Sleator's Melisma programs. `local_keys` finds the key
of each bar or so, `features` describes the notes that the key leaves open, and two logistic regressions decide them:
a first guess, and a `review` of the close calls.

`weights` is fitted by `benchmarks.spelling` on its piano pieces, songs, chamber music and chorales. The other constants
were chosen, not fitted, with all those pieces in view. Released `--exact` files rely on every one of these numbers.
"""
