"""Parts a keyboard's notes between the two hands."""

from typing import NamedTuple

from cnconvert.analysis.transcription.lengths import chords_by_onset
from cnconvert.analysis.transcription.recording import Strike

_MIDDLE_C = 60
_REACH = 12
_IDLE = 0.7  # the cost of a hand that does nothing; all costs here were tuned on piano scores
_BEAM = 4
_MOST_HELD = 8


class _Hand(NamedTuple):
    place: float  # the pitch that it hovers over
    held: tuple[tuple[int, int], ...] = ()  # (pitch, the tick until which it is surely down)


class _Path(NamedTuple):
    cost: float
    left: _Hand
    right: _Hand
    split: int = 0  # how many of the latest chord's notes the left hand took
    before: "_Path | None" = None


def part_hands(strikes: list[Strike]) -> list[list[Strike]]:
    """The right hand's strikes and the left's, or all as one if they are a melody or within one hand's reach."""
    chords = [sorted(chord, key=lambda strike: strike.pitch) for chord in chords_by_onset(strikes).values()]
    if not _needs_two_hands(chords):
        return [strikes]
    pitches = sorted(strike.pitch for strike in strikes)
    low, high = pitches[len(pitches) // 5], pitches[-1 - len(pitches) // 5]
    divide = (_MIDDLE_C + (low + high) / 2) / 2
    paths = [_Path(0.0, _Hand(low), _Hand(high))]
    for chord in chords:
        paths = _extend(paths, chord, divide)
    right: list[Strike] = []
    left: list[Strike] = []
    path: _Path | None = paths[0]
    for chord in reversed(chords):
        assert path
        left += chord[: path.split]
        right += chord[path.split :]
        path = path.before
    return [right[::-1], left[::-1]] if right and left else [strikes]


def _surely_down_until(strike: Strike) -> int:
    return strike.stop - (strike.stop - strike.start) // 3


def _needs_two_hands(chords: list[list[Strike]]) -> bool:
    if not chords or min(chord[0].pitch for chord in chords) > 57 or max(chord[-1].pitch for chord in chords) < 60:
        return False
    wide = together = 0
    held: list[Strike] = []
    for chord in chords:
        held = [strike for strike in held[-_MOST_HELD:] if _surely_down_until(strike) > chord[0].start] + chord
        pitches = [strike.pitch for strike in held]
        wide += max(pitches) - min(pitches) > _REACH
        together += len(held) > 1
    return wide >= max(0.03 * len(chords), 0.15 * together, 1)


def _extend(paths: list[_Path], chord: list[Strike], divide: float) -> list[_Path]:
    """The cheapest ways on, of all that give the chord's lower notes to the left hand and the rest to the right."""
    now = chord[0].start
    notes = [(strike.pitch, _surely_down_until(strike)) for strike in chord]
    splits = range(len(chord) + 1) if len(chord) <= 10 else [sum(strike.pitch < divide for strike in chord)]
    own_costs = sorted((_chord_cost(chord, split, divide), split) for split in splits)
    options = []
    for path in paths:
        left_held = tuple(note for note in path.left.held[-_MOST_HELD:] if note[1] > now)
        right_held = tuple(note for note in path.right.held[-_MOST_HELD:] if note[1] > now)
        for cost, split in own_costs[:3]:
            left_cost, left = _play(path.left.place, left_held, notes[:split])
            right_cost, right = _play(path.right.place, right_held, notes[split:])
            cost += path.cost + left_cost + right_cost + 0.3 * max(0.0, left.place + 5 - right.place)
            if left.held and right.held and max(left.held)[0] > min(right.held)[0]:
                cost += 3
            options.append(_Path(cost, left, right, split, path))
    options.sort(key=lambda path: path.cost)
    distinct: dict[tuple[int, int, int], _Path] = {}
    for option in options:
        distinct.setdefault((option.split, round(option.left.place / 2), round(option.right.place / 2)), option)
    return list(distinct.values())[:_BEAM]


def _chord_cost(chord: list[Strike], split: int, divide: float) -> float:
    cost = 0.0
    for hand, side in ((chord[:split], 1), (chord[split:], -1)):
        if hand:
            cost += _stretch(hand[-1].pitch - hand[0].pitch) + 4 * max(0, len(hand) - 5) + 0.6 * (len(hand) > 3)
            cost += sum(0.03 * max(0.0, side * (strike.pitch - divide)) for strike in hand)
            lengths = [strike.stop - strike.start for strike in hand]
            cost += 2.5 * (max(lengths) > 1.4 * min(lengths))
    if 0 < split < len(chord):
        below, above = chord[split - 1], chord[split]
        if abs(below.stop - above.stop) < 0.2 * (above.stop - above.start):
            cost += 0.25 * max(0, 7 - (above.pitch - below.pitch))
    return cost


def _stretch(span: int) -> float:
    return 0.0 if span <= _REACH else min(10.0, 1.0 + 0.9 * (span - _REACH))


def _play(place: float, held: tuple[tuple[int, int], ...], notes: list[tuple[int, int]]) -> tuple[float, _Hand]:
    if not notes:
        return 0.0 if held else _IDLE, _Hand(place, held)
    low, high = notes[0][0], notes[-1][0]
    middle = (low + high) / 2
    cost = 0.08 * abs(middle - place)
    if held:
        cost += 1.0 + _stretch(max(high, max(held)[0]) - min(low, min(held)[0])) - _stretch(high - low)
    return cost, _Hand((place + middle) / 2, (*held, *notes))
