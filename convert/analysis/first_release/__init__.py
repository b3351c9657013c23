"""The first release's guesses, for movements whose `guesswork` is `FIRST_RELEASE`. Never change them.

Counternote from that release states only the spellings and clefs that it would have guessed wrong, so it reads right
only with the same guesses. Here are its `weights` for spelling, and its `clefs`.

It also relies on code that is still in use: `keys`, and `features`, `local_keys` and `review` in `spelling`.
`tests/core/test_released_files.py` fails if one of those guesses otherwise. To improve one, first copy it here.
"""
