"""The passages that are spelled on another side than their signature's, such as E major under five flats."""

from functools import cache
from itertools import groupby

from cnconvert.analysis.keys.centres import signatures
from cnconvert.analysis.keys.profiles import cheapest_path
from cnconvert.model import Mode, Movement
from cnconvert.model.walk import bar_index, part_events

# Chosen on the pieces that `benchmarks.spelling_fit` uses. Costs are in notes that are likely to be guessed wrong.
_CHANGE = 1.0
_AWAY = 0.003  # for each note of a departure, so that it ends
_WORTH_A_LOOK = 0.1  # only the bars that cost more suggest departures, which saves time
_MOST_SIGNS = 12
# Places are in fifths above the signature. A risk starts at some place, and is full so many fifths beyond it.
_FIFTHS_TO_FULL_RISK = 3
_FLATTEST_SAFE_NOTE, _SHARPEST_SAFE_NOTE = -3, 8  # E flat and G sharp in C major; A minor has D sharp too
_USUAL_MEAN, _SAFE_DRIFT = 2, 3  # of a bar's notes; one that drifts further may be taken for the other side's key
_LOST_WITH_THE_KEY = 0.3  # the share of such a bar's notes
_OFF_CENTRE = 0.0003  # for each note, times the squared drift, so that a departure names the likeliest signature


def departures(movement: Movement) -> list[int | None]:
    """The `spelled_as` of each bar that would let the speller find the movement's spellings again, if they were lost.

    A movement that lacks spellings keeps the departures that it states. If it states none, they are the speller's.
    """
    by_bar = _spellings_by_bar(movement, {})
    if by_bar is None:
        from cnconvert.analysis.spelling.speller import follows_signatures, spell

        if follows_signatures(movement):
            return [bar.spelled_as for bar in movement.bars]
        by_bar = _spellings_by_bar(movement, spell(movement)) or []
    keys = signatures(movement, use_spellings=False)
    sides: list[int | None] = []
    for signature, run in groupby(key.fifths for key in keys):
        first = len(sides)
        centre = movement.bars[first].centre
        passage = _Passage(by_bar[first : first + len(list(run))], bool(centre and centre.mode is Mode.MINOR))
        sides += passage.sides(signature)
    return sides


def is_beyond_guessing(movement: Movement) -> bool:
    """Whether the notes are spelled, but in no key. The speller gets about one in eight of such notes wrong."""
    if any(bar.centre and bar.centre.mode for bar in movement.bars):
        return False
    notes = (note for part in movement.parts for event in part_events(part) for note in event.notes)
    spellings = {note.spelling for note in notes if not note.unpitched}
    return bool(spellings) and None not in spellings


def _spellings_by_bar(movement: Movement, guesses: dict[int, int]) -> list[list[int]] | None:
    """None if a note has neither a spelling nor a guess. Grace notes are too few to matter."""
    bars = movement.bars
    by_bar: list[list[int]] = [[] for _ in bars]
    ends = [bar.end for bar in bars]
    for part in movement.parts:
        for voice in part.voices:
            index, end = -1, 0
            for event in voice.events:
                if event.onset >= end:
                    index = index + 1 if event.onset == end else bar_index(bars, event.onset)
                    end, spellings = ends[index], by_bar[index]
                for note in event.notes:
                    if note.unpitched:
                        continue
                    spelling = guesses.get(id(note)) if note.spelling is None else note.spelling
                    if spelling is None:
                        return None
                    spellings.append(spelling)
    return by_bar


class _Passage:
    """The spellings of the bars under one signature."""

    def __init__(self, by_bar: list[list[int]], is_minor: bool) -> None:
        self.by_bar, self.is_minor = by_bar, is_minor
        self.means = [sum(spellings) / (len(spellings) or 1) for spellings in by_bar]
        # Means are rounded to halves so that their costs can be remembered.
        self.rounded_means = [round(2 * mean) / 2 for mean in self.means]
        self.used = set[int]().union(*by_bar)

    def sides(self, signature: int) -> list[int | None]:
        """The cheapest way through the bars."""
        staying = self._costs(signature, 0)
        if sum(staying) <= _CHANGE:
            return [None] * len(staying)
        costly = (mean for mean, cost in zip(self.means, staying, strict=True) if cost > _WORTH_A_LOOK)
        suggested = {round(mean) - _USUAL_MEAN for mean in costly} - {signature}
        others = sorted(fifths for fifths in suggested if abs(fifths) <= _MOST_SIGNS)
        start = [0.0] + [_CHANGE] * len(others)
        rows = zip(staying, *(self._costs(fifths, _AWAY) for fifths in others), strict=True)
        path = cheapest_path([start, *rows], [_CHANGE] * (1 + len(staying)), len(start))
        return [others[index - 1] if index else None for index in path[1:]]

    def _costs(self, fifths: int, per_note: float) -> list[float]:
        """Of each bar, if it is spelled as under a signature of so many fifths."""
        flattest, sharpest = fifths + _FLATTEST_SAFE_NOTE, fifths + _SHARPEST_SAFE_NOTE + self.is_minor
        risk_of = {spelling: _risk(max(flattest - spelling, spelling - sharpest)) for spelling in self.used}.__getitem__
        drifts = {mean: per_note + _drift_cost(mean - fifths) for mean in set(self.rounded_means)}
        return [
            sum(map(risk_of, spellings)) + len(spellings) * drifts[mean]
            for spellings, mean in zip(self.by_bar, self.rounded_means, strict=True)
        ]


@cache
def _drift_cost(mean: float) -> float:
    """For each note of a bar whose mean spelling lies so far above the signature."""
    drift = abs(mean - _USUAL_MEAN)
    return _LOST_WITH_THE_KEY * _risk(drift - _SAFE_DRIFT) + _OFF_CENTRE * drift**2


@cache
def _risk(fifths_beyond_safety: float) -> float:
    return min(1.0, max(0.0, fifths_beyond_safety / _FIFTHS_TO_FULL_RISK))
