"""Folds played ornaments back into signs: rolled chords, trills, mordents, turns and grace notes."""

from itertools import pairwise

from cnconvert.analysis.transcription.graces import CRUSHED, find_graces
from cnconvert.analysis.transcription.playing import Playing
from cnconvert.analysis.transcription.recording import Strike
from cnconvert.analysis.transcription.rolls import find_rolls
from cnconvert.analysis.transcription.trills import find_trills


def fold_ornaments(playing: Playing) -> list[Strike]:
    """The strikes that are left, in order."""
    quarter, strikes = playing.quarter, playing.strikes
    starts = set(playing.starts)
    reach = (0.26 if playing.is_own else 0.23) * quarter + 2 * playing.spread
    hurried = {
        start
        for start, later in pairwise(sorted(starts))
        if later - start < reach or later - start <= quarter / 4 < CRUSHED * playing.second(start)
    }
    if not hurried:
        return strikes
    candidates = [strike for strike in strikes if strike.start in hurried and strike.stop > strike.start + 1]
    quick = [strike for strike in candidates if strike.stop - strike.start < 1.2 * reach]
    if playing.is_own:
        quick = [strike for strike in quick if strike.stop in starts]
    find_rolls(playing, [strike for strike in candidates if strike.stop - strike.start > quarter / 5])
    find_trills(playing, quick)
    find_graces(playing, quick)
    return sorted([strike for strike in strikes if id(strike) not in playing.gone], key=lambda strike: strike.start)
