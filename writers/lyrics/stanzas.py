"""A singer's words as stanzas, in the order in which they are sung."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from math import inf
from operator import attrgetter

from cnconvert.model import Movement, Words
from cnconvert.model.walk import bar_index
from cnconvert.writers.lyrics.lines import break_gains, in_lines, signs_in_words
from cnconvert.writers.lyrics.syllables import Singer, Syllable

SECTION_WORDS = re.compile(r"\W*(verse|(pre-?)?chorus|refrain|bridge|intro|outro|interlude|tag)\b[\W\d]*", re.I)
_REFRAIN = re.compile(r"\W*(chorus|refrain)\b", re.I)
_SHORTEST_REFRAIN = 12  # syllables; shorter shared words are written out in each verse
_SHORTEST_STANZA = 8
_INTERLUDE = 2  # bars
_UNSPACED = "[\u0e00-\u0eff\u2e80-\u9fff\uff01-\uff9f]"  # Thai, Lao, Chinese and Japanese


@dataclass(slots=True)
class Stanza:
    lines: list[list[Syllable]]
    label: str  # "2.", "Bridge"
    is_refrain: bool


def spaced(line: Sequence[Syllable]) -> list[str]:
    """The text of each syllable, with the space that follows it."""
    texts = []
    for syllable, following in zip(line, [*(later.text for later in line[1:]), ""], strict=True):
        is_joined = not syllable.ends_word or re.fullmatch(_UNSPACED * 2, syllable.text[-1:] + following[:1])
        texts.append(syllable.text + ("" if is_joined or not syllable.text or not following else " "))
    return texts


def section_names(played: Movement) -> dict[int, str]:
    """By tick: the rehearsal marks, and words such as "Chorus"."""
    texts = (found for part in played.parts for found in part.directions if isinstance(found, Words))
    names = {words.onset: words.text for words in texts if SECTION_WORDS.fullmatch(words.text)}
    return dict(sorted((names | {bar.start: bar.section for bar in played.bars if bar.section}).items()))


def silent_bars(played: Movement, before: Syllable, after: Syllable) -> range:
    """The whole bars between two syllables."""
    return range(bar_index(played.bars, max(before.onset, before.end - 1)) + 1, bar_index(played.bars, after.onset))


def stanzas(singer: Singer, played: Movement) -> list[Stanza]:
    shared = [syllable for syllable in singer.rounds.get(1, ()) if syllable.is_shared]
    rounds = [
        sorted([*sung, *(shared if number > 1 else ())], key=attrgetter("onset"))
        for number, sung in sorted(singer.rounds.items())
        if len(singer.rounds) == 1 or not all(syllable.is_shared for syllable in sung)
    ] or [shared]
    in_words, refrains, names = signs_in_words(rounds), _refrains(rounds), section_names(played)
    found: list[Stanza] = []
    for sung in rounds:
        for passage in _passages(sung, refrains, in_words, played):
            is_refrain = passage[-1].written in refrains
            found += _by_sections(in_lines(passage, in_words, played), is_refrain, names, played)
    if len(rounds) == sum(not stanza.is_refrain for stanza in found) > 1:
        for number, stanza in enumerate((stanza for stanza in found if not stanza.is_refrain), 1):
            stanza.label = stanza.label or f"{number}."
    return found


def _refrains(rounds: Sequence[Sequence[Syllable]]) -> set[int]:
    """The written ticks of shared words that are sung several times, unless they only interrupt a verse."""
    times = Counter[tuple[int, ...]]()
    for sung in rounds:
        runs = [list(run) for _, run in groupby(sung, key=attrgetter("is_shared"))]
        for index, run in enumerate(runs):
            is_inside = 0 < index < len(runs) - 1 and runs[index - 1][-1].written < runs[index + 1][0].written
            if run[0].is_shared and not is_inside:
                times.update(tuple(syllable.written for syllable in once) for once in _without_going_back(run))
    return {tick for ticks, count in times.items() if count > 1 and len(ticks) >= _SHORTEST_REFRAIN for tick in ticks}


def _without_going_back(sung: Sequence[Syllable]) -> list[Sequence[Syllable]]:
    returns = [index for index in range(1, len(sung)) if sung[index].written < sung[index - 1].written]
    return [sung[start:end] for start, end in pairwise([0, *returns, len(sung)])]


def _passages(
    sung: Sequence[Syllable], refrains: set[int], in_words: Mapping[int, float], played: Movement
) -> list[Sequence[Syllable]]:
    """Cuts at a refrain, a label and an interlude, and at the line's end nearest to where a repeat starts a verse."""
    gains = [-inf, *break_gains(sung, in_words, played)]
    cuts = {0}
    verses_sung: dict[int, int] = {}
    for index, (before, syllable) in enumerate(pairwise(sung), 1):
        verses_sung[before.written] = before.verse
        if syllable.label or (before.ends_word and (before.written in refrains) != (syllable.written in refrains)):
            cuts.add(index)
        elif index - max(cuts) < _SHORTEST_STANZA:
            continue
        elif before.ends_word and len(silent_bars(played, before, syllable)) >= _INTERLUDE:
            cuts.add(index)
        elif syllable.written < before.written and verses_sung.get(syllable.written) != syllable.verse:
            near = range(index - _SHORTEST_STANZA + 1, min(len(sung), index + _SHORTEST_STANZA))
            best = index if gains[index] > 0 else max(near, key=gains.__getitem__)
            if gains[best] > -inf and not any(sung[other].label for other in near):
                cuts.add(best)
    return [sung[start:end] for start, end in pairwise([*sorted(cuts), len(sung)])]


def _by_sections(
    lines: Sequence[list[Syllable]], is_refrain: bool, names: dict[int, str], played: Movement
) -> list[Stanza]:
    """A line belongs to the section that its middle is in, since its first words are often an upbeat."""
    ticks = list(names)
    found: list[Stanza] = []
    for section, grouped in groupby(lines, key=lambda line: bisect_right(ticks, line[len(line) // 2].onset)):
        in_section = list(grouped)
        first = in_section[0][0]
        # A name stands for the stanza that starts near it, and not for all that follow.
        is_near = section and bar_index(played.bars, ticks[section - 1]) >= bar_index(played.bars, first.onset) - 1
        name = names[ticks[section - 1]] if is_near or (section and found) else ""
        label = " ".join((first.label or name).split())
        found.append(Stanza(in_section, label, is_refrain or bool(_REFRAIN.match(label))))
    return found
