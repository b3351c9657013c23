"""Where the lines of a poem end, by what its words and its tune show."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from math import inf, log2
from statistics import fmean, median

from cnconvert.model import Movement
from cnconvert.model.walk import bar_index
from cnconvert.writers.lyrics.syllables import Syllable

# Signs of a break between two words. One is made where the sum passes `_ENOUGH`, if both lines are long enough.
_FULL_STOP, _COMMA, _CAPITAL, _INSIDE_WORD = 1.8, 1.2, 1.8, -2.0
_REST, _PAUSE, _TWICE_AS_LONG, _SAME_BEAT = 1.2, 2.0, 0.9, 1.0
_ENOUGH = 2.6
_SHORTEST, _LONGEST, _MOST = 6, 10, 24  # syllables
_FOR_EACH_TOO_FEW, _FOR_EACH_TOO_MANY = 0.8, 0.5
_CLOSING_QUOTES = "\"'’”“»«)] "


def signs_in_words(rounds: Sequence[Sequence[Syllable]]) -> dict[int, float]:
    """By written tick, how much the words speak for a new line there. All verses have a say, so they break alike."""
    votes: dict[int, list[float]] = {}
    for sung in rounds:
        for before, after in pairwise(sung):
            votes.setdefault(after.written, []).append(_in_words(before, after))
    return {tick: fmean(signs) for tick, signs in votes.items()}


def _in_words(before: Syllable, after: Syllable) -> float:
    if not before.ends_word:
        return _INSIDE_WORD
    last = before.text.rstrip(_CLOSING_QUOTES)[-1:]
    stop = _FULL_STOP if re.match("[.!?;:…。！？]", last) else _COMMA if re.match("[,–—、，]", last) else 0.0
    word = re.search(r"[^\W\d]+", after.text)
    return stop + (_CAPITAL if word and word[0][0].isupper() and word[0] != "I" else 0.0)


def in_lines(sung: Sequence[Syllable], in_words: Mapping[int, float], played: Movement) -> list[list[Syllable]]:
    """The breaks that gain most, by dynamic programming."""
    gains = [0.0, *_gains(sung, in_words, played), 0.0]
    best: dict[int, tuple[float, int]] = {0: (0.0, 0)}  # by the syllable that a line starts with: score, line before
    for end in range(1, len(sung) + 1):
        if gains[end] > -inf:
            starts = [start for start in range(max(0, end - _MOST), end) if start in best] or [max(best)]
            best[end] = max((best[start][0] + gains[end] - _misfit(end - start), start) for start in starts)
    breaks = [len(sung)]
    while breaks[-1]:
        breaks.append(best[breaks[-1]][1])
    return [list(sung[start:end]) for start, end in pairwise(reversed(breaks))]


def _gains(sung: Sequence[Syllable], in_words: Mapping[int, float], played: Movement) -> list[float]:
    def beat(syllable: Syllable) -> int:
        return played.bars[bar_index(played.bars, syllable.onset)].end - syllable.onset

    usual = median([after.onset - before.onset for before, after in pairwise(sung)] or [1]) or 1
    gains = []
    for before, after in pairwise(sung):
        gain = in_words.get(after.written, 0.0) - _ENOUGH
        gain += _TWICE_AS_LONG * log2(min(4, max(1, (after.onset - before.onset) / usual)))
        if before.pause:
            gain += _PAUSE
        elif before.end < after.onset:
            gain += _REST
        if beat(after) == beat(sung[0]):
            gain += _SAME_BEAT
        gains.append(gain if before.ends_word and re.search(r"\w", after.text) else -inf)
    return gains


def _misfit(syllables: int) -> float:
    return _FOR_EACH_TOO_FEW * max(0, _SHORTEST - syllables) + _FOR_EACH_TOO_MANY * max(0, syllables - _LONGEST)
