"""Groups beats into bars, by Viterbi's algorithm: a meter goes on, and an odd bar or a new meter has a cost."""

from collections import Counter
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cnconvert.transcription.beat_tracking.features import BEATS_IN_BAR, Hints
from cnconvert.transcription.beat_tracking.found import FoundBar, Wishes
from cnconvert.transcription.beat_tracking.network import BAR_PLACES, Hearing
from cnconvert.transcription.beat_tracking.onsets import Floats, Indexes

# In log probability. Tuned on the files of `benchmarks.midi_beats` that are not held out.
_ODD_BAR = {False: 9.0, True: 4.5}  # steady, and tracked
_NEW_METER = 20.0
_OTHER_METER = {False: 0.15, True: 0.65}  # for each beat that is not in the commonest: steady, and tracked
_NEW_DIVISION = 40.0  # from simple to compound, or back
_PLACE_WEIGHT = 0.4
_UNLIKELY = 0.02  # is added to a probability, since the network errs
_FOR_USUAL_COUNT = 0.05  # for each beat
_FOR_NO_PICKUP = 1.0
_EARLY = 0.04  # seconds by which an onset may come before its beat

_MOST_COMPOUND_BEATS = 4
_OPENING = 48  # beats
_ONE_BEAT = 1.5  # of its neighbours: a longer span is two beats


class _State(NamedTuple):
    compound: bool
    length: int  # the beats in a regular bar
    beat: int  # up to `length`, in a bar that is a beat too long


def find_bars(beats: Floats, times: Floats, hearing: Hearing, wishes: Wishes, is_tracked: bool) -> list[FoundBar]:
    """If bars are to be even, only tracked ones may be odd, and by one beat, for `with_even_bars` to mend."""
    hints, even, usual_count = wishes.hints, wishes.even_bars, wishes.usual_count
    states = [
        _State(compound, count, beat)
        for compound in ((False, True) if hints.compound is None else (hints.compound,))
        for count in ((hints.beats_in_bar,) if hints.beats_in_bar else BEATS_IN_BAR)
        for beat in range(count + (not compound or count < _MOST_COMPOUND_BEATS))
    ]
    most_odd = int(is_tracked) if even else max(state.length for state in states)
    moves = np.array([[-_cost(before, state, most_odd, _ODD_BAR[is_tracked]) for before in states] for state in states])
    evidence = _evidence(beats, times, hearing, states)
    evidence += [_FOR_USUAL_COUNT * (state.length == usual_count) for state in states]
    meters_of_states = [(state.compound, state.length) for state in states]
    ((commonest, _),) = Counter(meters_of_states[index] for index in likeliest_path(evidence, moves)).most_common(1)
    # The network's errors last for whole passages, so another meter must be much likelier all through.
    evidence += [_for_meter(meter, commonest, is_tracked) for meter in meters_of_states]
    path = [states[index] for index in likeliest_path(evidence, moves)]
    firsts = [index - state.beat for index, state in enumerate(path) if not index or not state.beat]
    firsts.append(firsts[-1] + max(path[-1].length, path[-1].beat + 1))
    meters = [path[max(0, first)] for first in firsts[:-1]]
    spans = zip(pairwise(firsts), meters, strict=True)
    return [FoundBar(first, end - first, meter.compound, meter.length) for (first, end), meter in spans]


def _for_meter(meter: tuple[bool, int], commonest: tuple[bool, int], is_tracked: bool) -> float:
    """Each is whether it is compound, and its beats. Two and four sound alike, so there is no change between them."""
    if meter == commonest:
        return 0.0
    if meter[0] == commonest[0] and {meter[1], commonest[1]} == {2, 4}:
        return -np.inf
    return -_OTHER_METER[is_tracked]


def with_line_at(bars: list[FoundBar], line: int, beats: int) -> list[FoundBar]:
    """The bars, moved together so that one starts on the beat `line`, and covering so many `beats`."""
    count, last = bars[0].usual_beats, bars[-1]._replace(beats=bars[-1].usual_beats)
    own_line = bars[0].first + bars[0].beats
    shift = (line - own_line + count // 2) % count - count // 2
    before = [bars[0]._replace(first=own_line - back * count, beats=count) for back in (2, 1)]
    after = bars[-1]._replace(first=bars[-1].first + bars[-1].beats, beats=last.beats)
    moved = [bar._replace(first=bar.first + shift) for bar in (*before, *bars[1:], after)]
    return [bar for bar in moved if -bar.beats < bar.first < beats]


def next_likeliest_bars(
    beats: Floats, times: Floats, hearing: Hearing, bars: list[FoundBar], hints: Hints
) -> tuple[int, int]:
    """The beats in a bar, and a beat that starts one, for the opening if it is not as `bars` have it."""
    opening, compound = beats[:_OPENING], bars[0].compound
    scores = {}
    for count in (hints.beats_in_bar,) if hints.beats_in_bar else BEATS_IN_BAR:
        evidence = _evidence(opening, times, hearing, [_State(compound, count, beat) for beat in range(count)])
        for line in range(count):
            scores[count, line] = evidence[np.arange(len(opening)), (np.arange(len(opening)) - line) % count].sum()
    own = bars[0].usual_beats, (bars[0].first + bars[0].beats) % bars[0].usual_beats
    return max(scores, key=lambda choice: (choice != own, scores[choice]))


def with_even_bars(beats: Floats, bars: list[FoundBar], times: Floats, always: bool) -> tuple[Floats, list[FoundBar]]:
    """A bar with a beat too many or too few is mostly a slip in tracking: a pause was counted, or a beat was missed."""
    evened: list[float] = []
    even_bars = []
    for bar in bars:
        own = beats[max(0, bar.first) : bar.first + bar.beats + 1]
        first, count = len(evened) + min(0, bar.first), bar.beats
        for _ in range(abs(count - bar.usual_beats) if always else abs(count - bar.usual_beats) == 1):
            if len(own) > 1:
                mended = _with_fewer(own, times, always) if count > bar.usual_beats else _with_more(own, always)
                own, count = mended, count + len(mended) - len(own)
        evened += own[:-1].tolist()
        even_bars.append(bar._replace(first=first, beats=count))
    return np.array([*evened, beats[-1]]), even_bars


def _with_fewer(beats: Floats, times: Floats, always: bool) -> Floats:
    """Without a silent beat, or else the one that is closest to its neighbours."""
    inner = beats[1:-1]
    is_silent = np.searchsorted(times, inner - _EARLY) == np.searchsorted(times, inner + _EARLY)
    joined = (beats[2:] - beats[:-2]) / np.median(np.diff(beats)) - is_silent
    return np.delete(beats, 1 + joined.argmin()) if len(inner) and (always or joined.min() < _ONE_BEAT) else beats


def _with_more(beats: Floats, always: bool) -> Floats:
    """With the longest beat halved."""
    lengths = np.diff(beats)
    longest = int(lengths.argmax())
    if always or lengths[longest] > _ONE_BEAT * lengths.min():
        return np.insert(beats, longest + 1, beats[longest] + lengths[longest] / 2)
    return beats


def first_beat_chances(bar_places: Floats) -> Floats:
    chances: Floats = bar_places[:, [beat == 0 for _, beat in BAR_PLACES]].sum(axis=1)
    return chances


def _cost(before: _State, state: _State, most_odd: int, odd_bar: float) -> float:
    """`most_odd` is the most beats that a bar may have too few."""
    if state.beat:
        if state != before._replace(beat=before.beat + 1) or (state.beat == state.length and not most_odd):
            return np.inf
        return odd_bar * (state.beat == state.length)
    lacking = before.length - before.beat - 1
    cost = 0.0 if lacking <= 0 else odd_bar if lacking <= most_odd else np.inf
    if state.compound != before.compound:
        return cost + _NEW_DIVISION
    return cost + _NEW_METER * (state.length != before.length)


def _evidence(beats: Floats, times: Floats, hearing: Hearing, states: list[_State]) -> Floats:
    """What was heard at the first onset in each beat, as a score for each state."""
    onsets = np.searchsorted(times, beats - _EARLY)
    is_heard = np.diff(onsets, append=len(times)) > 0
    onsets = np.minimum(onsets, len(times) - 1)
    places, compound = hearing.bar_places[onsets], hearing.compound[onsets]
    first = first_beat_chances(places)
    columns = []
    for state in states:
        score = np.log((1 - first if state.beat else first) + _UNLIKELY)
        score += _PLACE_WEIGHT * np.log((compound if state.compound else 1 - compound) + _UNLIKELY)
        if state.length in BEATS_IN_BAR:
            place = BAR_PLACES.index((state.length, min(state.beat, state.length - 1)))
            score += _PLACE_WEIGHT * np.log(places[:, place] + _UNLIKELY)
        columns.append(score * is_heard)
    evidence = np.stack(columns, axis=1)
    evidence[0] += [-np.inf if state.beat == state.length else _FOR_NO_PICKUP * (not state.beat) for state in states]
    evidence[-1, [state.beat == state.length for state in states]] = -np.inf
    return evidence


def likeliest_path(evidence: Floats, moves: Floats) -> Indexes:
    """`evidence` has a row for each time; `moves` has the score of coming to its row's state from its column's."""
    scores, sources = evidence[0], np.zeros(evidence.shape, np.intp)
    for time in range(1, len(evidence)):
        arrivals = scores + moves
        sources[time], scores = arrivals.argmax(axis=1), arrivals.max(axis=1) + evidence[time]
    path = np.full(len(evidence), scores.argmax())
    for time in range(len(evidence) - 1, 0, -1):
        path[time - 1] = sources[time, path[time]]
    return path
