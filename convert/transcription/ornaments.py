"""Folds played ornaments back into signs: rolled chords, trills, mordents, turns and grace notes.

Only notes that another follows quickly are looked at. Rolls are sought first, then trills, then graces, each among the
notes that the earlier searches left. Times are in ticks of the recording.
"""

from itertools import pairwise

from cnconvert.transcription.graces import CRUSHED_SECONDS, find_graces
from cnconvert.transcription.ornament_search import OrnamentSearch
from cnconvert.transcription.recording import Strike
from cnconvert.transcription.rolls import find_rolls
from cnconvert.transcription.trills import find_trills

_OWN_REACH = 0.26  # quarters between an ornament's notes in our own playing: just over a sixteenth
_REACH = 0.23  # in any other: just under
_QUICK_REACHES = 1.2  # the longest note of a trill or a run of graces
_ROLLED_PARTS = 5  # a rolled note is held for more than one such part of a quarter


def fold_ornaments(search: OrnamentSearch) -> list[Strike]:
    """The strikes that are left, in order."""
    quarter, strikes = search.quarter, search.strikes
    starts = set(search.starts)
    reach = (_OWN_REACH if search.is_own else _REACH) * quarter + 2 * search.spread
    hurried = {
        start
        for start, later in pairwise(sorted(starts))
        if later - start < reach or later - start <= quarter / 4 < CRUSHED_SECONDS * search.second(start)
    }
    if not hurried:
        return strikes
    candidates = [strike for strike in strikes if strike.start in hurried and strike.stop > strike.start + 1]
    quick = [strike for strike in candidates if strike.stop - strike.start < _QUICK_REACHES * reach]
    if search.is_own:
        quick = [strike for strike in quick if strike.stop in starts]
    find_rolls(search, [strike for strike in candidates if strike.stop - strike.start > quarter / _ROLLED_PARTS])
    find_trills(search, quick)
    find_graces(search, quick)
    return sorted([strike for strike in strikes if id(strike) not in search.gone], key=lambda strike: strike.start)
