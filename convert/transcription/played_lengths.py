"""Written lengths and voices for a person's playing, whose releases say little: the plainest that they allow.

A chord lasts until the next on its staff, unless it is followed by a real silence. A note that is clearly held above or
below later ones goes on in a second voice, and there is no third. Of the ends that are left, the cheapest wins,
counting ties, rests, and the time by which it misses the release. Times are in the units of `Beats`.
"""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from functools import lru_cache
from statistics import fmean

from cnconvert.analysis.rhythm.values import Fill, notate
from cnconvert.model import Mark, Meter
from cnconvert.model.walk import bar_index
from cnconvert.transcription.beats import Beats
from cnconvert.transcription.recording import Clock, Strike, chords_by_onset

# Tuned on the performances of `benchmarks.midi_played` that are not held out.
_HELD_OVER = 0.6  # of a later chord's time, for which a note must last to be held over it
_HELD_SECONDS = 0.16  # and this long, since fingers overlap in any legato
_HELD_QUARTERS = 0.7  # the shortest note that is worth a voice
_PEDALLED_QUARTERS = 1.7  # and under the pedal, where only a melody or a long bass is
_MOST_PASSED = 64  # chords that one note is followed over

# What an end costs.
_TIE = 1.3  # each further head of a single note
_TIED_CHORD = 0.35  # more, for each further note of a chord
_REST, _SHORT_REST = 0.6, 0.9  # a rest, and more for one that starts within a beat
_WEAK_END = 1.2  # a second voice that stops on no eighth
_SILENT = 1.6  # each quarter that is written, and was not heard
_CUT_SHARE, _CUT = 2.5, 0.5  # the whole of a note, and each quarter, that was held and is not written
_RELEASE_QUARTERS = 0.2  # a key is let go so much before the note's end

_STACCATO_SHARE, _STACCATO_SECONDS = 0.36, 0.14  # the longest that a staccato note is held
_STACCATO_RUN = 3  # so many in a row get their dots
_COUNTING_RESOLUTION = 288  # ticks in a quarter, in which heads are counted


@dataclass(slots=True)
class _Sound:
    """Notes that will be one chord."""

    index: int  # of its onset
    strikes: list[Strike]
    release: float
    until: int  # the index of the onset by which it ends


class PlayedLengths:
    """Sets the end of each quantised strike of one staff."""

    def __init__(
        self, strikes: list[Strike], beats: Beats, clock: Clock, least_step: int, pedals: list[tuple[int, int]]
    ) -> None:
        chords = chords_by_onset(strikes)
        self._onsets = [*chords, beats.end]
        self._chords = [sorted(chord, key=lambda strike: strike.pitch) for chord in chords.values()]
        self._beats, self._clock, self._least_step, self._pedals = beats, clock, least_step, pedals

    def recover(self) -> None:
        sounds = self._sounds()
        for sound in sounds:
            end = self._end(sound)
            for strike in sound.strikes:
                strike.end = end
        self._mark_staccato(sounds)

    def _release(self, strike: Strike) -> int:
        return strike.onset + (strike.stop - strike.start) * self._beats.scale

    def _sounds(self) -> list[_Sound]:
        """At most two at a time."""
        sounds: list[_Sound] = []
        held: list[_Sound] = []
        for index, chord in enumerate(self._chords):
            held = [sound for sound in held if sound.until > index]
            if len(held) > 1:
                sooner = min(held, key=lambda sound: sound.release)
                sooner.until = index
                held.remove(sooner)
            new = self._parted(index, chord, may_part=not held)
            sounds += new
            held += new
        return sounds

    def _parted(self, index: int, chord: list[Strike], may_part: bool) -> list[_Sound]:
        """The chord, or its held notes and its others."""
        reaches = [self._reach(index, strike) for strike in chord]
        longest = max(reaches)
        outer = 0 if reaches[0] == longest else -1
        if min(reaches) > index + 1 or longest == index + 1 or reaches[outer] < longest or not may_part:
            return [self._sound(index, chord, min(reaches))]
        is_short = [reach == index + 1 for reach in reaches]
        cut = is_short.index(True) if outer == 0 else len(chord) - is_short[::-1].index(True)
        low, high = slice(cut), slice(cut, None)
        return [self._sound(index, chord[part], min(reaches[part])) for part in (low, high)]

    def _sound(self, index: int, strikes: list[Strike], until: int) -> _Sound:
        return _Sound(index, strikes, fmean([self._release(strike) for strike in strikes]), until)

    def _reach(self, index: int, strike: Strike) -> int:
        """The index of the first later onset that the note is not clearly held over."""
        release, onsets, scale = self._release(strike), self._onsets, self._beats.scale
        reach = index + 1
        if release - strike.onset < _HELD_QUARTERS * self._beats.quarter:
            return reach
        is_top = is_bottom = True
        while reach < min(len(self._chords), index + _MOST_PASSED):
            chord = self._chords[reach]
            is_top, is_bottom = is_top and chord[-1].pitch < strike.pitch, is_bottom and chord[0].pitch > strike.pitch
            ends = min(onsets[reach + 1], max(map(self._release, chord)) + self._beats.quarter // 4)
            if not (is_top or is_bottom) or release < onsets[reach] + _HELD_OVER * (ends - onsets[reach]):
                break
            reach += 1
        is_melody = self._chords[index][-1] is strike and strike.pitch > self._chords[reach - 1][-1].pitch
        is_brief = release - strike.onset < _PEDALLED_QUARTERS * self._beats.quarter
        if reach > index + 1 and is_brief and not is_melody and self._pedal_up(strike.stop):
            return index + 1
        overlap = (release - onsets[index + 1]) / scale / self._clock.second(strike.stop)
        return reach if overlap > _HELD_SECONDS else index + 1

    def _end(self, sound: _Sound) -> int:
        beats, onsets = self._beats, self._onsets
        onset, limit = onsets[sound.index], onsets[sound.until]
        if limit <= sum(beats.at(onset)) and limit - onset <= beats.quarter // 2:
            return limit
        heard = max(sound.release + _RELEASE_QUARTERS * beats.quarter, self._pedal_up(sound.strikes[-1].stop))
        costs = dict.fromkeys(onsets[sound.index + 1 : min(sound.until + 1, len(self._chords))], 0.0)
        for place, cost in self._rest_places(onset, min(limit, round(heard)), sound.release):
            if onset < place <= limit:
                costs.setdefault(place, cost)
        tie = _TIE + _TIED_CHORD * (len(sound.strikes) - 1)
        held = min(sound.release, limit)
        for end in costs:
            missed = max(0.0, held - end)
            if end != onsets[sound.index + 1] and (end - beats.at(end)[0]) % (beats.quarter // 2):
                costs[end] += _WEAK_END
            costs[end] += _SILENT * max(0.0, end - heard) / beats.quarter
            costs[end] += _CUT_SHARE * missed / max(1, held - onset) + _CUT * missed / beats.quarter
        best, least = limit, float("inf")
        for end in sorted(costs, key=lambda end: (costs[end], -end)):
            if costs[end] >= least:
                break
            if (cost := costs[end] + tie * (self._heads(onset, end) - 1)) < least:
                best, least = end, cost
        return best

    def _rest_places(self, onset: int, heard: int, release: float) -> list[tuple[int, float]]:
        """Where a rest might start, and its cost: the edges of the beats and bars nearby, and eighths."""
        beats = self._beats
        places = []
        for time in (onset, round(release), heard):
            start, length = beats.at(time)
            bar = beats.bars[bar_index(beats.bars, time)]
            places += [(place, _REST) for place in (start, start + length, bar.start, bar.end)]
            eighth = beats.quarter // 2
            if eighth >= self._least_step and (onset - start) % (eighth // 4) == 0:
                places += [(place, _REST + _SHORT_REST) for place in range(start + eighth, start + length, eighth)]
        # A rest may not start within the tuplet of a later note.
        return [(place, cost) for place, cost in places if cost == _REST or self._is_plain_from(place)]

    def _is_plain_from(self, place: int) -> bool:
        later = self._onsets[bisect_left(self._onsets, place)]
        return later >= sum(self._beats.at(place)) or (later - place) % (self._beats.quarter // 16) == 0

    def _pedal_up(self, stop: int) -> int:
        """When the pedal that is down at the tick `stop` comes up, or 0."""
        index = bisect_right(self._pedals, (stop + 1, 0))
        return self._pedals[index - 1][1] * self._beats.scale if index and self._pedals[index - 1][1] > stop else 0

    def _heads(self, onset: int, end: int) -> int:
        bars, tick = self._beats.bars, self._beats.quarter // _COUNTING_RESOLUTION
        first, last = bar_index(bars, onset), bar_index(bars, end - 1)
        heads = max(0, last - first - 1) + self._crosses_from_tuplet(onset, end)
        for bar in (bars[first], bars[last]) if last > first else (bars[first],):
            times = (max(onset, bar.start) - bar.start, min(end, bar.end) - bar.start, bar.length)
            heads += (
                1 if any(time % tick for time in times) else _heads_in_bar(*(time // tick for time in times), bar.meter)
            )
        return heads

    def _crosses_from_tuplet(self, onset: int, end: int) -> bool:
        """Such a note is tied, or else needs a bracket over several beats, which reads no better."""
        (first, length), (last, _) = self._beats.at(onset), self._beats.at(end)
        plain = self._beats.quarter // 16
        return end > first + length and bool((onset - first) % plain or (end - last) % plain)

    def _mark_staccato(self, sounds: list[_Sound]) -> None:
        run: list[_Sound] = []
        for sound in [*sounds, None]:
            if sound and self._is_detached(sound):
                run.append(sound)
                continue
            for member in run if len(run) >= _STACCATO_RUN else ():
                member.strikes[-1].marks += (Mark.STACCATO,)
            run = []

    def _is_detached(self, sound: _Sound) -> bool:
        top = sound.strikes[-1]
        held, length = sound.release - top.onset, top.end - top.onset
        return (
            held < _STACCATO_SHARE * length
            and held < _STACCATO_SECONDS * self._clock.second(top.start) * self._beats.scale
            and self._beats.quarter // 2 <= length <= self._beats.at(top.onset)[1]
            and top.neighbour is None
            and not self._pedal_up(top.stop)
        )


@lru_cache(maxsize=4096)
def _heads_in_bar(onset: int, end: int, length: int, meter: Meter | None) -> int:
    spans = ((onset, Fill.REST), (end - onset, Fill.NOTE), (length - end, Fill.REST))
    pieces = notate(tuple(span for span in spans if span[0]), meter, _COUNTING_RESOLUTION)
    return sum(piece.span == bool(onset) for piece in pieces)
