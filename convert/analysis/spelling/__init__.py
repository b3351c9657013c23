"""Sharps or flats for notes that have only a pitch.

A spelling is a place on the line of fifths, as in Temperley and Sleator's Melisma programs.

The `speller` guesses. `local_keys` finds the key of each bar or so, `features` describes the notes that the key leaves
open, and two logistic regressions decide them: a first guess, and a `review` of the close calls.
`benchmarks.spelling_fit` fits their `weights`. The other constants of those modules were chosen, not fitted, on the
benchmarks' piano pieces, first 93 songs, chamber music and chorales. Read `analysis.first_release` before changing
one.

A notation with no spellings of its own can state its `departures` from the signature, which the speller then follows,
or the exceptions to an `exact` rule.
"""
