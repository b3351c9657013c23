"""Parts a keyboard's notes between the two hands.

A beam search goes through the chords, splitting each at some pitch. A hand pays for stretching, moving, crossing the
other and idling. Pitches and distances are in semitones; the costs only have meaning against each other.
"""

from itertools import pairwise
from typing import NamedTuple

from cnconvert.transcription.recording import Strike, chords_by_onset

_MIDDLE_C = 60
_REACH = 12  # of one hand
_FINGERS = 5
_BEAM = 4  # paths kept after each chord
_MOST_HELD = 8  # held notes that are remembered
_START_QUANTILE = 5  # the hands start one such part of the notes from the bottom and the top
_LARGEST_SEARCHED = 10  # notes; a larger chord is simply split in the middle of the range
_SPLITS_TRIED = 3  # for each chord

# Two hands are needed only if the notes go down to this pitch, and enough of the chords are out of reach.
_LEFT_HAND_PITCH = 57
_WIDE_SHARE = 0.03  # of all onsets
_WIDE_SHARE_OF_CHORDS = 0.15  # of those at which several notes sound

# Costs.
_IDLE = 0.7  # a hand that does nothing
_CROWDING = 0.15  # each semitone by which the hands are nearer than `_ROOM`
_ROOM = 5
_CROSSING = 3
_NO_FINGER = 4  # each note beyond the fingers
_THICK_CHORD = 0.6  # more notes than a triad
_TRIAD = 3
_WRONG_SIDE = 0.05  # each semitone on the other hand's side of the keyboard
_MIXED_LENGTHS = 1.5  # lengths in one hand that differ by more than `_LENGTH_RATIO`
_LENGTH_RATIO = 1.4
_RELEASED_TOGETHER = 0.2  # of their length, within which two notes end as one chord
_CLOSE_SPLIT = 0.25  # each semitone by which such a chord is split at less than `_CLEAR_SPLIT`
_CLEAR_SPLIT = 7
_MOST_FOR_STRETCH = 10.0
_STRETCH = 1.0  # a span out of reach
_STRETCH_PER_SEMITONE = 0.9
_MOVE = 0.08  # each semitone that a hand moves
_SWITCH = 0.8  # a line passing to the other hand
_LINE_LEAP = 5  # the widest interval within such a line
_LEDGER = 0.2  # each semitone that a hand is more than `_LEDGER_ROOM` on the other's side of middle C
_LEDGER_ROOM = 4
_FOLLOW = 0.5  # the share of the way to its latest notes that a hand's place moves
_BUSY_HAND = 0.5  # striking while other keys are held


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
    low, high = pitches[len(pitches) // _START_QUANTILE], pitches[-1 - len(pitches) // _START_QUANTILE]
    divide = (_MIDDLE_C + (low + high) / 2) / 2
    paths = [_Path(0.0, _Hand(low), _Hand(high))]
    for before, chord in pairwise([[], *chords]):
        paths = _extend(paths, chord, divide, _lines(before, chord))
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
    if (
        not chords
        or min(chord[0].pitch for chord in chords) > _LEFT_HAND_PITCH
        or max(chord[-1].pitch for chord in chords) < _MIDDLE_C
    ):
        return False
    wide = together = 0
    held: list[Strike] = []
    for chord in chords:
        held = [strike for strike in held[-_MOST_HELD:] if _surely_down_until(strike) > chord[0].start] + chord
        pitches = [strike.pitch for strike in held]
        wide += max(pitches) - min(pitches) > _REACH
        together += len(held) > 1
    return wide >= max(_WIDE_SHARE * len(chords), _WIDE_SHARE_OF_CHORDS * together, 1)


def _lines(before: list[Strike], chord: list[Strike]) -> list[tuple[int, int]]:
    """The index of each note that goes on from one of the chord before, after the index of that one."""
    if not before or len(chord) > _LARGEST_SEARCHED:
        return []
    lines = []
    for index, strike in enumerate(chord):
        leap, earlier = min(
            (abs(other.pitch - strike.pitch), at) for at, other in enumerate(before[:_LARGEST_SEARCHED])
        )
        if leap <= _LINE_LEAP:
            lines.append((earlier, index))
    return lines


def _extend(paths: list[_Path], chord: list[Strike], divide: float, lines: list[tuple[int, int]]) -> list[_Path]:
    """The cheapest ways on, of all that give the chord's lower notes to the left hand and the rest to the right."""
    now = chord[0].start
    notes = [(strike.pitch, _surely_down_until(strike)) for strike in chord]
    splits = (
        range(len(chord) + 1) if len(chord) <= _LARGEST_SEARCHED else [sum(strike.pitch < divide for strike in chord)]
    )
    own_costs = sorted((_chord_cost(chord, split, divide), split) for split in splits)
    options = []
    for path in paths:
        left_held = tuple(note for note in path.left.held[-_MOST_HELD:] if note[1] > now)
        right_held = tuple(note for note in path.right.held[-_MOST_HELD:] if note[1] > now)
        for cost, split in own_costs[:_SPLITS_TRIED]:
            left_cost, left = _play(path.left.place, left_held, notes[:split])
            right_cost, right = _play(path.right.place, right_held, notes[split:])
            cost += path.cost + left_cost + right_cost + _CROWDING * max(0.0, left.place + _ROOM - right.place)
            cost += _SWITCH * sum([(earlier < path.split) != (index < split) for earlier, index in lines])
            if left.held and right.held and max(left.held)[0] > min(right.held)[0]:
                cost += _CROSSING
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
            cost += (
                _stretch(hand[-1].pitch - hand[0].pitch)
                + _NO_FINGER * max(0, len(hand) - _FINGERS)
                + _THICK_CHORD * (len(hand) > _TRIAD)
            )
            cost += sum(_WRONG_SIDE * max(0.0, side * (strike.pitch - divide)) for strike in hand)
            outer = hand[-1 if side > 0 else 0].pitch
            cost += _LEDGER * max(0, side * (outer - _MIDDLE_C) - _LEDGER_ROOM)
            lengths = [strike.stop - strike.start for strike in hand]
            cost += _MIXED_LENGTHS * (max(lengths) > _LENGTH_RATIO * min(lengths))
    if 0 < split < len(chord):
        below, above = chord[split - 1], chord[split]
        if abs(below.stop - above.stop) < _RELEASED_TOGETHER * (above.stop - above.start):
            cost += _CLOSE_SPLIT * max(0, _CLEAR_SPLIT - (above.pitch - below.pitch))
    return cost


def _stretch(span: int) -> float:
    return 0.0 if span <= _REACH else min(_MOST_FOR_STRETCH, _STRETCH + _STRETCH_PER_SEMITONE * (span - _REACH))


def _play(place: float, held: tuple[tuple[int, int], ...], notes: list[tuple[int, int]]) -> tuple[float, _Hand]:
    if not notes:
        return 0.0 if held else _IDLE, _Hand(place, held)
    low, high = notes[0][0], notes[-1][0]
    middle = (low + high) / 2
    cost = _MOVE * abs(middle - place)
    if held:
        cost += _BUSY_HAND + _stretch(max(high, max(held)[0]) - min(low, min(held)[0])) - _stretch(high - low)
    return cost, _Hand(place + _FOLLOW * (middle - place), (*held, *notes))
