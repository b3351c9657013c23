"""The passages that are spelled on another side than their signature's, such as E major under five flats."""

from collections import Counter
from functools import cache
from itertools import chain, groupby
from operator import itemgetter

from cnconvert.analysis.keys.centres import signatures
from cnconvert.analysis.keys.profiles import cheapest_path
from cnconvert.analysis.spelling.speller import follows_signatures, spell
from cnconvert.model import Movement
from cnconvert.model.walk import events_by_bar, part_events

# Chosen on the pieces that `benchmarks.spelling_fit` uses. Costs are in thousandths of a note that is guessed wrong.
_WRONG, _CHANGE = 1000, 2000
_AWAY = 3  # for each note of a departure, so that it ends
_OFF_CENTRE = 0.25  # times a note's squared distance, so that a departure names the likeliest signature
_MIDDLE = 2  # how many fifths above a signature the middle of its scale lies
_FLATTEST_USUAL, _SHARPEST_USUAL = -4, 9  # in fifths from the signature: A flat and D sharp where there is none
_FIFTHS_TO_BE_LOST = 2  # beyond those, a spelling is hardly ever guessed
_MOST_SIGNS = 11


def departures(movement: Movement) -> list[int | None]:
    """The `spelled_as` of each bar that would let the speller find the movement's spellings again, if they were lost.

    A movement that lacks spellings keeps the departures that it states. If it states none, they are the speller's.
    """
    by_bar = _spellings_by_bar(movement, {})
    if by_bar is None:
        if follows_signatures(movement):
            return [bar.spelled_as for bar in movement.bars]
        by_bar = _spellings_by_bar(movement, spell(movement)) or []
    fifths = [key.fifths for key in signatures(movement, use_spellings=False)]
    runs = groupby(zip(fifths, by_bar, strict=True), key=itemgetter(0))
    return [side for signature, run in runs for side in _sides(signature, [spellings for _, spellings in run])]


def is_beyond_guessing(movement: Movement) -> bool:
    """Whether the notes are spelled, but in no key. The speller gets about one in eight of such notes wrong."""
    if any(bar.centre and bar.centre.mode for bar in movement.bars):
        return False
    notes = (note for part in movement.parts for event in part_events(part) for note in event.notes)
    spellings = {note.spelling for note in notes if not note.unpitched}
    return bool(spellings) and None not in spellings


def _spellings_by_bar(movement: Movement, guesses: dict[int, int]) -> list[list[int]] | None:
    """None if a note has neither a spelling nor a guess. Grace notes are too few to matter."""
    by_bar: list[list[int]] = [[] for _ in movement.bars]
    for part in movement.parts:
        for voice in part.voices:
            for index, events in events_by_bar(voice, movement.bars).items():
                spellings = by_bar[index]
                for event in events:
                    for note in event.notes:
                        if note.unpitched:
                            continue
                        spelling = guesses.get(id(note)) if note.spelling is None else note.spelling
                        if spelling is None:
                            return None
                        spellings.append(spelling)
    return by_bar


def _sides(signature: int, by_bar: list[list[int]]) -> list[int | None]:
    """The cheapest way through the bars of one signature."""
    counts = Counter(chain.from_iterable(by_bar))
    if sum(count * _cost(spelling - signature) for spelling, count in counts.items()) <= _CHANGE:
        return [None] * len(by_bar)
    sides = [None, *range(-_MOST_SIGNS, _MOST_SIGNS + 1)]
    costs = {spelling: _costs(spelling, signature) for spelling in counts}
    nothing = [0] * len(sides)
    start = [0 if side is None else _CHANGE for side in sides]
    rows = (map(sum, zip(nothing, *map(costs.__getitem__, spellings), strict=True)) for spellings in by_bar)
    path = cheapest_path([start, *rows], [_CHANGE] * (1 + len(by_bar)), len(sides))
    return [sides[choice] for choice in path[1:]]


@cache
def _costs(spelling: int, signature: int) -> list[float]:
    """Under the signature itself, and under each departure."""
    away = (_AWAY + _cost(spelling - fifths) for fifths in range(-_MOST_SIGNS, _MOST_SIGNS + 1))
    return [_cost(spelling - signature), *away]


@cache
def _cost(from_signature: int) -> float:
    beyond = max(0, _FLATTEST_USUAL - from_signature, from_signature - _SHARPEST_USUAL)
    return _WRONG * min(1, beyond / _FIFTHS_TO_BE_LOST) + _OFF_CENTRE * (from_signature - _MIDDLE) ** 2
