"""Simple tunes, alone or with plain chords: chooses among the readings of `tune_search`, and lays out their beats."""

from collections import Counter
from operator import attrgetter

import numpy as np

from cnconvert.transcription.beat_tracking.bars import find_bars
from cnconvert.transcription.beat_tracking.doubts import bar_confidence
from cnconvert.transcription.beat_tracking.features import Hints
from cnconvert.transcription.beat_tracking.found import Alternative, Doubt, Found, FoundBar, Way, Wishes
from cnconvert.transcription.beat_tracking.listening import Listener
from cnconvert.transcription.beat_tracking.network import PHASES, Hearing
from cnconvert.transcription.beat_tracking.onsets import Floats
from cnconvert.transcription.beat_tracking.rhythms import BAR_KINDS, BarKind
from cnconvert.transcription.beat_tracking.steady import steady_period
from cnconvert.transcription.beat_tracking.tune_search import TuneReading, TuneSearch

# Tuned on the tunes of `benchmarks.midi_tunes` that are not held out.
_FEWEST_HEARD = 0.04  # the least probability, from the network, of a kind of bar that is tried
_MOST_TRIED = 3000  # onsets, times the kinds of bar
_IN_TWO, _IN_FOUR = BarKind(2, False), BarKind(4, False)
_FEW_IN_BEAT = 1.5  # onsets; a tune with fewer is written in four rather than in two
_MANY_IN_BEAT = 2.2  # onsets
_SLOWEST, _SLOWEST_BUSY = 1.05, 0.85  # seconds in a duple beat, and in one with many onsets
_FASTEST = 0.21  # seconds in a beat; nobody counts quicker, though a trill's notes may fit such a beat
_BENT = 2.0  # a loss in the score for timing that shows a bent rhythm
_SURE_OF_BARS = 0.5  # under a stated meter, where few readings compete
_SURE_OF_PAUSE = 5.0  # the lead over a reading that starts alike
_SURE_LEAD = 0.6  # for each onset, over the next reading that is really another
_SAME_SHARE = 0.9  # of the onsets, which two readings that are really one put at the same place
_LOOSEST = 1.8  # times the usual player's errors; a looser one plays rubato
_MOST_PAUSES = 0.04  # for each onset, beyond the first two
_FEWEST_FOR_CHANGE = 48  # onsets
_LASTING_BARS = 5  # of another meter, which make a change
_ON_LINE = 0.12  # beats by which a note may miss a steady tempo
_BEFORE_PAUSE = 0.9  # of its written length, for which the note before a pause is in time
_SLOWEST_PAUSE = 6.0  # seconds in a beat


def as_tune(listener: Listener, wishes: Wishes) -> Found | None:
    """None if the notes are no tune that is played in time."""
    hints = wishes.hints
    hearing = listener.hear(hints)
    search, onsets = TuneSearch(listener.line, hearing, hints.period), len(listener.times)
    readings = [one for kind in _likely_kinds(hearing, wishes) for one in _readings(search, kind, wishes)]
    if not hints.period:
        readings = [one for one in readings if _period(one, listener.times) > _FASTEST]
    if not readings:
        return None
    readings.sort(key=attrgetter("score"), reverse=True)
    best = readings[0]
    if wishes.pickup is None:
        is_open = not hints.period and wishes.unit in (None, 4)
        best = _with_usual_bars(_at_usual_tempo(best, listener.times, hints) if is_open else best, hints)
    pauses = int(np.count_nonzero(best.pauses))
    if best.looseness > _LOOSEST or pauses > 2 + _MOST_PAUSES * onsets or best.places[-1] - best.places[0] < PHASES:
        return None
    way, seconds, places = _timed(best, listener.times)
    first, last = best.places[[0, -1]] // PHASES
    beats = _extrapolated(np.arange(first, last + 2, dtype=float), places, seconds, _period(best, listener.times))
    count, compound = best.kind
    bars = [FoundBar(line - first, count, compound, count) for line in range(0, last + 1, count)]
    if not hints.beats_in_bar and wishes.pickup is None and onsets >= _FEWEST_FOR_CHANGE:
        bars = _changing_bars(listener, beats, compound) or bars
    anchors = None
    if way is Way.TRACKED:
        anchors = listener.ticks(np.append(seconds, beats[-1])), np.append(places, last + 1) - first
    doubt, alternative = _doubt(best, readings, listener.times)
    if bar_confidence(beats, bars, listener.times, hearing) < _SURE_OF_BARS and hints.beats_in_bar:
        doubt = Doubt.BARS
    return Found(way, beats, listener.ticks(beats), bars, doubt, alternative, anchors, pauses)


def _likely_kinds(hearing: Hearing, wishes: Wishes) -> list[BarKind]:
    hints = wishes.hints
    if hints.beats_in_bar:
        return [kind for kind in BAR_KINDS if kind == (hints.beats_in_bar, hints.compound)]
    shares = {
        kind: hearing.share_of(*kind) for kind in BAR_KINDS if (wishes.pickup_beats(kind.compound) or 0) < kind.beats
    }
    likeliest = sorted(shares, key=lambda kind: -shares[kind])[: max(2, _MOST_TRIED // len(hearing.phases))]
    return [kind for rank, kind in enumerate(likeliest) if rank < 2 or shares[kind] > _FEWEST_HEARD]


def _readings(search: TuneSearch, kind: BarKind, wishes: Wishes) -> list[TuneReading]:
    """Those in one kind of bar that start as the user says."""
    free, pickup = search.readings(kind, None), wishes.pickup_beats(kind.compound)
    if pickup is None:
        return free
    first_place = round(-pickup % kind.beats * PHASES) % (kind.beats * PHASES)
    if free[0].places[0] == first_place:
        return [reading for reading in free if reading.places[0] == first_place]
    told = search.readings(kind, first_place)[0]
    # A search that is told where to start may bend the rhythm, to get back to the bars that it prefers.
    is_back = (told.places[-1] - free[0].places[-1]) % (PHASES * (3 if kind.beats == 3 else 2)) == 0
    if told.places[0] != first_place or (is_back and told.timing < free[0].timing - _BENT):
        return [_starting_at(free[0], first_place)]
    return [told]


def _starting_at(reading: TuneReading, place: int) -> TuneReading:
    return reading._replace(places=reading.places - reading.places[0] + place)


def _at_usual_tempo(reading: TuneReading, times: Floats, hints: Hints) -> TuneReading:
    """A slow duple beat is counted as two."""
    slowest = _SLOWEST_BUSY if _onsets_in_beat(reading) > _MANY_IN_BEAT else _SLOWEST
    if reading.kind not in (_IN_TWO, _IN_FOUR) or _period(reading, times) < slowest:
        return reading
    kind = reading.kind if hints.beats_in_bar else _IN_FOUR
    doubled = reading._replace(kind=kind, places=2 * reading.places)
    return _starting_at(doubled, doubled.places[0] % (kind.beats * PHASES))


def _with_usual_bars(reading: TuneReading, hints: Hints) -> TuneReading:
    """Two and four sound alike. A plain tune is in four, and starts on the bar line or at most a beat before it."""
    if reading.kind.compound or reading.kind.beats == 3 or hints.beats_in_bar == 2:
        return reading
    half_bar = 2 * PHASES
    pickup = -reading.places[0] % half_bar
    in_four = _starting_at(reading, -pickup % (2 * half_bar))._replace(kind=_IN_FOUR)
    if reading.kind == _IN_FOUR and reading.places[0] == in_four.places[0]:
        return reading
    is_plain = _onsets_in_beat(reading) < _FEW_IN_BEAT
    crossed = np.diff(in_four.places // (2 * half_bar)) > 0
    if is_plain and pickup <= PHASES and not (in_four.places[1:][crossed] % (2 * half_bar)).any():
        return in_four
    return reading if hints.beats_in_bar else _starting_at(reading, -pickup % half_bar)._replace(kind=_IN_TWO)


def _onsets_in_beat(reading: TuneReading) -> float:
    return float(len(reading.places) * PHASES / max(1, reading.places[-1] - reading.places[0]))


def _period(reading: TuneReading, times: Floats) -> float:
    """The mean seconds in a beat, without the pauses."""
    seconds = times[-1] - times[0] - reading.pauses.sum()
    return float(seconds * PHASES / max(1, reading.places[-1] - reading.places[0]))


def _timed(reading: TuneReading, times: Floats) -> tuple[Way, Floats, Floats]:
    """Rising seconds, and their places in beats. Of onsets that share a place, the last stands for them."""
    is_last = np.diff(reading.places, append=np.inf) > 0
    seconds, places = times[is_last], reading.places[is_last] / PHASES
    beats = np.interp(np.arange(np.ceil(places[0]), places[-1] + 1e-9), places, seconds)
    if len(beats) > 2 and not reading.pauses.any() and (period := steady_period(times, beats)):
        starts = np.sort(seconds - period * places)
        start = starts[len(starts) // 2]
        if abs(starts - start).max() < _ON_LINE * period:
            return Way.STEADY, start + period * places, places
    paused = np.flatnonzero(reading.pauses)
    before, steps = paused - 1, np.diff(reading.places)[paused - 1]
    # The note before a pause is in time for most of its length. A MIDI tempo cannot be endlessly slow, though.
    shares = np.clip(1 - reading.pauses[paused] / _SLOWEST_PAUSE * PHASES / steps, 1 - _BEFORE_PAUSE, _BEFORE_PAUSE)
    in_time = times[before] + shares * np.maximum(times[paused] - times[before] - reading.pauses[paused], 0.01)
    reached = reading.places[before] + shares * steps
    return Way.TRACKED, np.sort(np.append(seconds, in_time)), np.sort(np.append(places, reached / PHASES))


def _extrapolated(wanted: Floats, places: Floats, seconds: Floats, period: float) -> Floats:
    beyond = wanted - np.clip(wanted, places[0], places[-1])
    own_period = (seconds[-1] - seconds[0]) / (places[-1] - places[0])
    is_steady = np.allclose(np.diff(seconds), own_period * np.diff(places))
    return np.interp(wanted, places, seconds) + beyond * (own_period if is_steady else period)


def _changing_bars(listener: Listener, beats: Floats, compound: bool) -> list[FoundBar] | None:
    """The bars, if the meter clearly changes. In a whole tune the network hears only one, so it hears parts."""
    hints = Hints(float(np.median(np.diff(beats))), None, compound)
    bars = find_bars(beats[:-1], listener.times, listener.hear_in_parts(hints), Wishes(hints), is_tracked=False)
    counts = Counter(bar.beats for bar in bars)
    return bars if sum(count >= _LASTING_BARS for count in counts.values()) > 1 else None


def _doubt(best: TuneReading, readings: list[TuneReading], times: Floats) -> tuple[Doubt | None, Alternative | None]:
    """By the lead over readings that are really others. One that only takes a pause otherwise cannot be asked for."""
    rivals = [one for one in readings if not _are_alike(best, one) and not _are_alike(readings[0], one)]
    others = [one for one in rivals if not _start_alike(readings[0], one)]
    is_close = others and best.score - others[0].score < _SURE_LEAD * len(times)
    if not is_close and not (rivals and best.score - rivals[0].score < _SURE_OF_PAUSE):
        return None, None
    return Doubt.BARS, next((_as_alternative(one, times) for one in others if not _start_alike(best, one)), None)


def _start_alike(one: TuneReading, other: TuneReading) -> bool:
    return _are_alike(one._replace(places=one.places[:1]), other._replace(places=other.places[:1]))


def _are_alike(one: TuneReading, other: TuneReading) -> bool:
    """Whether they differ only in a few notes, by halved or doubled values, or by two bars for one."""
    if (one.kind.beats == 3, one.kind.compound) != (other.kind.beats == 3, other.kind.compound):
        return False
    for scale in (1, 2, 0.5):
        bar = PHASES * min(scale * one.kind.beats, other.kind.beats)
        if np.mean((scale * one.places - other.places) % bar == 0) >= _SAME_SHARE:
            return True
    return False


def _as_alternative(reading: TuneReading, times: Floats) -> Alternative:
    count, compound = reading.kind
    return Alternative(count, compound, _period(reading, times), -reading.places[0] / PHASES % count)
