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
_MOST_CAPITALS = 0.22  # of the words that follow no stop
_SHORTEST, _LONGEST, _MOST = 6, 10, 24  # syllables
_FOR_EACH_TOO_FEW, _FOR_EACH_TOO_MANY = 0.8, 0.5
_CLOSING_QUOTES = "\"'’”“»«)] "


def signs_in_words(rounds: Sequence[Sequence[Syllable]]) -> dict[int, float]:
    """By written tick, how much the words speak for a new line there. All verses have a say, so they break alike."""
    pairs = [pair for sung in rounds for pair in pairwise(sung)]
    signs = [(_stop(before), _is_capital(after)) for before, after in pairs if before.ends_word]
    # Capitals show lines only in a text that has them after its commas too, and less so if its nouns have them.
    after_commas = [is_capital for stop, is_capital in signs if stop == _COMMA]
    elsewhere = [is_capital for stop, is_capital in signs if not stop]
    capital = _CAPITAL * min(1.0, max(0.0, 4 * fmean(after_commas or [1]) - 0.8))
    bare_capital = capital / 2 if fmean(elsewhere or [0]) > _MOST_CAPITALS else capital
    votes: dict[int, list[float]] = {}
    for before, after in pairs:
        vote = _stop(before)
        if _is_capital(after):
            vote += capital if vote else bare_capital
        votes.setdefault(after.written, []).append(vote if before.ends_word else _INSIDE_WORD)
    return {tick: fmean(cast) for tick, cast in votes.items()}


def _stop(syllable: Syllable) -> float:
    last = syllable.text.rstrip(_CLOSING_QUOTES)[-1:]
    return _FULL_STOP if re.match("[.!?;:…。！？]", last) else _COMMA if re.match("[,–—、，]", last) else 0.0


def _is_capital(syllable: Syllable) -> bool:
    word = re.search(r"[^\W\d]+", syllable.text)
    return word is not None and word[0][0].isupper() and word[0] != "I"


def in_lines(sung: Sequence[Syllable], in_words: Mapping[int, float], played: Movement) -> list[list[Syllable]]:
    """The breaks that gain most, by dynamic programming."""
    gains = [0.0, *break_gains(sung, in_words, played), 0.0]
    best: dict[int, tuple[float, int]] = {0: (0.0, 0)}  # by the syllable that a line starts with: score, line before
    for end in range(1, len(sung) + 1):
        if gains[end] > -inf:
            starts = [start for start in range(max(0, end - _MOST), end) if start in best] or [max(best)]
            best[end] = max((best[start][0] + gains[end] - _misfit(end - start), start) for start in starts)
    breaks = [len(sung)]
    while breaks[-1]:
        breaks.append(best[breaks[-1]][1])
    return [list(sung[start:end]) for start, end in pairwise(reversed(breaks))]


def break_gains(sung: Sequence[Syllable], in_words: Mapping[int, float], played: Movement) -> list[float]:
    """For each syllable but the first, how much speaks for starting a line with it."""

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
