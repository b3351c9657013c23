"""Tonal centres and key signatures, found from the notes.

The method is of the family of Temperley's "A Bayesian Key-Finding Model" (MIREX 2005): key profiles give the likelihood
of a stretch of notes in each key, and a change of key has a price. Ours weighs pitch classes by how long they sound,
has its own profiles, and adds the evidence of the opening, the ending and the signature.

No constant here was fitted by a program. They were chosen with the piano pieces, chamber music, songs and half of the
chorales of `benchmarks.keys` in view; the other chorales were held out. Those have no labels for church modes, changes
of key or music without a centre, so the constants for these are judgements that only the tests' examples check.
"""
