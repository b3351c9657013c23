"""Finds swing, and straightens it so that the notes are written even under a swing mark.

A *pair* is the time of two swung notes: a quarter, or for sixteenths an eighth. Each player's pairs vote, by where the
notes within them start. Viterbi's algorithm turns the votes into stretches of bars. In those, a lone late note moves to
the middle of its pair, and triplets and quicker notes stay. Places are shares of a pair, and times are ticks.
"""

from bisect import bisect_right
from dataclasses import dataclass, field
from itertools import groupby
from statistics import fmean, median
from typing import NamedTuple

from cnconvert.model import Swing
from cnconvert.transcription.beats import Beats
from cnconvert.transcription.recording import Clock, Player, Recording, Strike

# Tuned on the General MIDI songs of OpenMSX and Freedoom and the Groove MIDI Dataset, with ASAP's piano as the foil.
_EDGE = 0.14  # a note so near to an end of its pair is on it
_TOGETHER, _TOGETHER_SECONDS = 0.13, 0.06  # notes so near to each other, by either measure, are one chord
_LIGHTEST, _HEAVIEST = 0.56, 0.715  # shares of a swing
_HEAVIEST_ON_DRUMS = 0.74  # a ride cymbal's is nearly dotted
_LATE_SLACK = 0.14  # a swung note may be so much later than usual
_ON_DOTTED = 0.003
_EARLIEST_LONE, _LATEST_LONE = 0.42, 0.86  # places that may be the second of two notes
_EVEN, _TRIPLET, _DOTTED = 1 / 2, 2 / 3, 3 / 4
_NEAR_TRIPLET = 0.025  # a swing so near to 2:1 is that
_NEAR_THIRD = 0.085
_TRIPLET_VOTE = -0.5  # swing has its triplets too, but music that is mostly in triplets is written so
_SWITCH, _SWITCH_BARS = 8.0, 2  # a change between swung and straight must gain so many votes, and so many bars' worth
_FEWEST_PAIRS = 4
_PAIRS_BY_CHANCE = 16  # fewer must be as pure as a stretch
_LEAST_IN_SECOND_HALF = 0.3  # of swung sixteenths
_FEWEST_BARS = 8  # of a stretch that is not most of the piece
_PURITY = 0.8  # and the share of its votes that are for swing
_LEAST_LATE_SHARE = 0.04  # of all onsets; with fewer in the place of a swung note, nothing more is tried
_RELEASE_SLACK = 0.06


class SwungStretch(NamedTuple):
    start: int
    end: int
    swing: Swing


@dataclass(slots=True)
class _Pair:
    """One player's notes within a pair."""

    bar: int
    start: float
    ends_beat: bool
    together: float  # the most by which the notes of one chord differ
    places: list[float] = field(default_factory=list)

    @property
    def lone(self) -> float | None:
        """The place of its one note or chord, if that is all and may be the second of two."""
        place = fmean(self.places)
        is_one = self.places[-1] - self.places[0] <= self.together
        return place if is_one and _EARLIEST_LONE < place < _LATEST_LONE else None

    def vote(self, share: float) -> float:
        if (place := self.lone) is not None:
            is_swung = (_EVEN + share) / 2 < place < share + _LATE_SLACK and abs(place - _DOTTED) > _ON_DOTTED
            return 1.0 if is_swung else -1.0
        is_triplet = all(min(abs(place - 1 / 3), abs(place - _TRIPLET)) < _NEAR_THIRD for place in self.places)
        return _TRIPLET_VOTE if is_triplet else -1.0


def may_swing(recording: Recording) -> bool:
    """A quick look, which most music fails."""
    quarter = recording.resolution
    origin = recording.meters[-1][0] if recording.meters else 0
    starts = {strike.start for player in recording.players for staff in player.staves for strike in staff}
    late = sum(
        _LIGHTEST <= pairs * (start - origin) % quarter / quarter < _HEAVIEST_ON_DRUMS
        for start in starts
        for pairs in (1, 2)
    )
    return late >= max(_FEWEST_PAIRS, _LEAST_LATE_SHARE * len(starts))


def straighten_swing(recording: Recording, beats: Beats, allows_triplet_feel: bool) -> list[SwungStretch]:
    """Moves the swung strikes, and returns where they were. Eighths are tried first, then sixteenths."""
    clock = Clock(recording)
    for unit in (8, 16):
        length = 8 * recording.resolution / unit
        pairs = [_pairs(player, beats, length, clock) for player in recording.players]
        every = [pair for found in pairs for pair in found.values()]
        stretches = []
        for bars, share in _swung_bars(every, len(beats.bars), recording):
            if (share == _TRIPLET and not allows_triplet_feel) or (unit > 8 and not _fills_both_halves(every, share)):
                continue
            start, end = beats.bars[bars[0]].start // beats.scale, beats.bars[bars[-1]].end // beats.scale
            stretches.append(SwungStretch(start, end, Swing(share, unit)))
            for player, own in zip(recording.players, pairs, strict=True):
                _straighten(player, [pair for pair in own.values() if pair.bar in bars], length)
        if stretches:
            return stretches
    return []


def _pairs(player: Player, beats: Beats, length: float, clock: Clock) -> dict[float, _Pair]:
    """Those that have a note within them, by their start. The player's lag on the beat is part of that start."""
    bar_starts = [bar.start // beats.scale for bar in beats.bars]
    placed = []
    for tick in sorted({strike.start for staff in player.staves for strike in staff}):
        start, beat = beats.at(tick * beats.scale)
        if beat == beats.quarter:
            placed.append((tick, *divmod(tick - start / beats.scale, length)))
    errors = [
        error for _, _, offset in placed if abs(error := offset - length * round(offset / length)) < _EDGE * length
    ]
    lag = median(errors) if len(errors) >= _FEWEST_PAIRS else 0.0
    pairs: dict[float, _Pair] = {}
    for tick, index, offset in placed:
        if _EDGE < (place := (offset - lag) / length) < 1 - _EDGE:
            start_tick = round(tick - offset + lag, 3)
            together = max(_TOGETHER, min(2 * _TOGETHER, _TOGETHER_SECONDS * clock.second(tick) / length))
            pair = pairs.setdefault(
                start_tick, _Pair(bisect_right(bar_starts, tick) - 1, start_tick, index > 0, together)
            )
            pair.places.append(place)
    return pairs


def _fills_both_halves(pairs: list[_Pair], share: float) -> bool:
    """Swung sixteenths come in each half of the beat. In the first alone they are triplet eighths."""
    halves = [pair.ends_beat for pair in pairs if pair.vote(share) > 0]
    return _LEAST_IN_SECOND_HALF * len(halves) <= sum(halves) < len(halves)


def _swung_bars(pairs: list[_Pair], bar_count: int, recording: Recording) -> list[tuple[range, float]]:
    """Each stretch of swung bars, with its share. Only a band is taken to swing for a part of a piece."""
    has_drums = any(player.drums for player in recording.players)
    is_band = has_drums or len({player.instrument.program for player in recording.players}) > 2
    heaviest = _HEAVIEST_ON_DRUMS if has_drums else _HEAVIEST
    late = [place for pair in pairs if (place := pair.lone) and _LIGHTEST - 0.02 < place < heaviest + 0.005]
    if len(late) < _FEWEST_PAIRS:
        return []
    share = median(late)
    votes = [0.0] * bar_count
    for pair in pairs:
        votes[pair.bar] += pair.vote(share)
    stretches = []
    for bars in _best_stretches(votes, max(_SWITCH, _SWITCH_BARS * len(pairs) / len({pair.bar for pair in pairs}))):
        inside = [pair for pair in pairs if pair.bar in bars]
        swung = [pair for pair in inside if pair.vote(share) > 0]
        is_most = 2 * len(swung) > len(pairs) or (2 * len(inside) > len(pairs) and not recording.beats_found)
        is_section = len({pair.bar for pair in swung}) >= _FEWEST_BARS and len(swung) >= _PURITY * len(inside)
        voters = sum(pair.vote(share) != _TRIPLET_VOTE for pair in inside)
        is_clear = len(swung) >= max(_FEWEST_PAIRS, min(_PAIRS_BY_CHANCE, _PURITY * voters))
        if is_clear and (is_most or (is_section and is_band)):
            usual = median(place for pair in inside if (place := pair.lone))
            if _LIGHTEST <= usual <= heaviest:
                stretches.append((bars, _TRIPLET if abs(usual - _TRIPLET) < _NEAR_TRIPLET else round(usual, 2)))
    return stretches


def _best_stretches(votes: list[float], change: float) -> list[range]:
    """The bars whose votes sum highest, when each change costs `change`."""
    straight = swung = 0.0
    switches = []  # for each bar, whether the best way to be straight in it, and to be swung, changes there
    for vote in votes:
        switches.append((swung - change > straight, straight - change > swung))
        straight, swung = max(straight, swung - change), max(swung, straight - change) + vote
    is_swung = swung > straight
    states = []
    for switch in reversed(switches):
        states.append(is_swung)
        is_swung ^= switch[is_swung]
    runs = [(state, list(run)) for state, run in groupby(range(len(votes)), key=lambda bar: states[-1 - bar])]
    return [range(run[0], run[-1] + 1) for state, run in runs if state]


def _straighten(player: Player, pairs: list[_Pair], length: float) -> None:
    """An exact dotted figure stays one."""
    swung = [pair for pair in pairs if (place := pair.lone) and place > _EVEN and abs(place - _DOTTED) > _ON_DOTTED]
    starts = [pair.start for pair in swung]

    def pair_at(tick: int) -> _Pair | None:
        index = bisect_right(starts, tick) - 1
        return swung[index] if index >= 0 and tick < starts[index] + length else None

    for staff in player.staves:
        for strike in staff:
            was_held = strike.stop > strike.start
            struck, released = pair_at(strike.start), pair_at(strike.stop)
            if struck and _EDGE < (strike.start - struck.start) / length < 1 - _EDGE:
                _bring_to_middle(strike, struck, length)
            elif released and (stop := (strike.stop - released.start) / length) <= released.places[-1] + _RELEASE_SLACK:
                strike.stop = round(released.start + length * _EVEN * stop / released.places[-1])
            strike.stop = max(strike.stop, strike.start + 1) if was_held else strike.start
        staff.sort(key=lambda strike: strike.start)


def _bring_to_middle(strike: Strike, pair: _Pair, length: float) -> None:
    place, stop = pair.places[-1], (strike.stop - pair.start) / length
    if stop <= place + _RELEASE_SLACK and strike.start + 1 < pair.start + place * length:
        # It is a grace note, and stays just before its host.
        shift = round((place - _EVEN) * length)
        strike.start, strike.stop = strike.start - shift, strike.stop - shift
        return
    strike.start = round(pair.start + length * _EVEN)
    if stop < 1:
        strike.stop = round(pair.start + length * (1 - _EVEN * (1 - stop) / (1 - place)))
