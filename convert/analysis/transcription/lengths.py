"""Recovers written lengths, and staccato, from how long notes are held."""

from bisect import bisect_left, bisect_right
from collections import Counter

from cnconvert.analysis.performance.notes import DEFAULT_GATE
from cnconvert.analysis.transcription.beats import Beats
from cnconvert.analysis.transcription.gates import Gate, gate_of_values, measure_gate
from cnconvert.analysis.transcription.grids import Grid
from cnconvert.analysis.transcription.own_lengths import own_ending
from cnconvert.analysis.transcription.recording import Fidelity, Strike
from cnconvert.model import Mark

_DETACHED = 0.6  # a note held for less than this share of the time to the next is staccato
_PLAYED_GATE = Gate(DEFAULT_GATE, 0, True)
# What an end costs, against the error of its length.
_REST, _OVERLAP, _FINER = 2.0, 1.5, 0.7
# The notes of these are played to the very end, whatever the gate.
_FILLING = frozenset({Mark.TRILL, Mark.UPPER_MORDENT, Mark.LOWER_MORDENT, Mark.TURN, Mark.INVERTED_TURN})
_Ending = tuple[int, Mark | None]


def chords_by_onset(strikes: list[Strike]) -> dict[int, list[Strike]]:
    """The strikes under their onsets, which rise."""
    chords: dict[int, list[Strike]] = {}
    for strike in strikes:
        chords.setdefault(strike.onset, []).append(strike)
    return chords


class Lengths:
    """Sets the end of each quantised strike of one staff."""

    def __init__(
        self,
        strikes: list[Strike],
        beats: Beats,
        grids: dict[int, Grid],
        least_step: int,
        pedals: list[tuple[int, int]],
    ) -> None:
        chords = chords_by_onset(strikes)
        self._onsets = list(chords)
        self._chords = list(chords.values())
        self._beats = beats
        self._grids = grids
        self._least_step = least_step
        self._pedals = pedals
        self._quarter, self._tick = beats.quarter, beats.scale
        # For each onset, how long its shortest note is held; a note of no length only doubles another.
        self._shortest = [
            self._tick
            * (
                chord[0].stop - chord[0].start
                if len(chord) == 1
                else min([strike.stop - strike.start or 1 << 60 for strike in chord])
            )
            for chord in self._chords
        ]
        self._aparts = [later - onset for onset, later in zip(self._onsets, self._onsets[1:], strict=False)]
        self._gate = Gate()
        self._fidelity = Fidelity.UNKNOWN
        self._last_mark: Mark | None = None
        self._last_staccato = (-2, 0)  # the index of its onset, and its length

    def recover(self, fidelity: Fidelity) -> None:
        self._fidelity = fidelity
        if fidelity is Fidelity.UNKNOWN:
            samples = Counter(zip(self._shortest, self._aparts, strict=False))
            self._gate = measure_gate(samples, self._tick) or gate_of_values(self._shortest, self._quarter, self._tick)
        else:
            self._gate = _PLAYED_GATE if fidelity is Fidelity.PLAYED else Gate(1.0, 0, True)
        tick, gate = self._tick, self._gate
        # Most notes last just until the next, and need no more thought than that.
        plain = {apart: round((gate.share * apart - gate.gap) / tick) for apart in set(self._aparts) if gate.steady}
        for index, (onset, chord, apart) in enumerate(
            zip(self._onsets, self._chords, [*self._aparts, 0], strict=False)
        ):
            usual = plain.get(apart)
            for strike in chord:
                if strike.stop - strike.start != usual:
                    self._end_chord(index, chord)
                    break
                strike.end = onset + apart

    def end_as_strokes(self) -> None:
        """For drums, whose lengths mean nothing: each lasts until the next or until the end of its beat."""
        for index, (onset, chord) in enumerate(zip(self._onsets, self._chords, strict=True)):
            start, length = self._beats.at(onset)
            end = min(max(start + length, onset + self._least_step), self._beats.end)
            for strike in chord:
                strike.end = min([end, *self._onsets[index + 1 : index + 2]])

    def _end_chord(self, index: int, chord: list[Strike]) -> None:
        """Notes that are released at about the same time end together."""
        onset, tick = self._onsets[index], self._tick
        by_length = sorted(chord, key=lambda strike: strike.stop - strike.start)
        helds = [(strike.stop - strike.start) * tick for strike in by_length]
        first = 0
        while first < len(helds):
            held = helds[first]
            give = tick if self._gate.steady else 0.3 * min(held, 3 * self._quarter) + self._quarter / 12
            last = bisect_right(helds, held + give, first) if held else bisect_right(helds, 0)
            if not held and last < len(helds):
                # Exporters cut a note to nothing when another voice strikes its key at the same time.
                apart = self._aparts[index] if index < len(self._aparts) else self._quarter
                end, mark = min(onset + apart, self._ending(index, helds[-1])[0]), None
            elif _FILLING.intersection(by_length[first].marks):
                end, mark = self._ending(index, round(held * min(1.0, self._gate.share)))[0], None
            else:
                end, mark = self._ending(index, helds[(first + last - 1) // 2])
            for strike in by_length[first:last]:
                strike.end = end
                if mark and strike.neighbour is None:
                    strike.marks = (*strike.marks, mark)
            if mark:
                self._last_staccato = (index, end - onset)
            first = last

    def _ending(self, index: int, held: int) -> _Ending:
        onset = self._onsets[index]
        ending = self._steady_ending(index, held) if self._gate.steady and held else None
        end, mark = ending or self._detached_ending(index, held) or (self._nearest_end(index, held), None)
        if mark and (self._under_pedal(onset) or self._is_merged(index)):
            mark = None
        if self._least_step > self._quarter:
            end = sum(self._beats.span_at(end - 1, self._least_step))
        return min(end, self._beats.end), mark

    def _steady_ending(self, index: int, held: int) -> _Ending | None:
        onset, gate = self._onsets[index], self._gate
        if self._fidelity is Fidelity.PLAYED and not self._least_step:
            ending = own_ending(self._onsets, index, held, self._beats, self._last_mark)
            self._last_mark = (ending and ending[1]) or self._last_mark
            return ending
        length = gate.written(held)
        end = self._place_near(index, onset + length)
        if self._fidelity is Fidelity.LITERAL and not self._least_step:
            return end or onset + length, None
        if gate.share == 1 and abs(gate.gap) <= self._tick:
            return None if end is None else self._as_staccato(index, end - onset) or (end, None)
        if end is not None:
            apart = self._aparts[index] if index < len(self._aparts) else 0
            is_half = 2 * (end - onset) == apart <= self._quarter and abs(gate.gap) <= self._tick
            goes_on = self._last_staccato == (index - 1, apart)
            if is_half and gate.share < 0.93 and (goes_on or self._starts_run(index, 2)):
                return onset + apart, Mark.STACCATO
            return end, None
        if (end := self._onset_near(index, onset + held, self._tick)) is not None:
            return end, None  # under a slur
        end = self._place_near(index, onset + 2 * (held + min(gate.gap, self._tick)), 2)
        if end is None:
            return None
        apart = self._aparts[index] if index < len(self._aparts) else 8 * self._quarter
        goes_on = self._last_staccato[0] == index - 1 and self._shortest[index - 1] == held
        is_likely = end - onset <= self._quarter and (end - onset == apart or apart > self._quarter) and not goes_on
        return (end, Mark.STACCATO) if is_likely else None

    def _place_near(self, index: int, time: int, ticks: float = 1.0) -> int | None:
        """A later onset at `time`, or else a point of the beat's grid or a plain one, allowing for rounded ticks."""
        slack = (
            max(ticks * 1.3 * self._tick, self._quarter / 200) if self._tick < self._quarter / 90 else self._tick / 2
        )
        if (later := self._onset_near(index, time, slack)) is not None:
            return later
        onset = self._onsets[index]
        return next((place for _, place in self._places(time, onset) if abs(place - time) <= slack), None)

    def _onset_near(self, index: int, time: int, slack: float) -> int | None:
        later = bisect_left(self._onsets, time - int(slack), index + 1)
        return self._onsets[later] if later < len(self._onsets) and self._onsets[later] - time <= slack else None

    def _places(self, time: int, onset: int) -> list[tuple[int, int]]:
        """The nearest point after `onset` on each grid that an end may lie on, with how fine that grid is."""
        start, length = self._beats.at(time)
        own = self._grids.get(start)
        first = 3 if self._beats.is_compound(length) else 2
        parts = [(0, 1), *((1, division) for division in (own.divisions if own and not own.plain else ()))]
        if self._gate.steady or not own or own.plain:
            parts += [(1, first), (2, 2 * first), (4, 4 * first)]
        if own and own.divisions[0] > 4 * first:
            parts.append((5, own.divisions[0]))
        if self._fidelity is not Fidelity.UNKNOWN:
            parts += [(6, division) for division in (3, 6, 8 * first, 5, 12, 7) if length % division == 0]
        places = []
        for fineness, division in parts:
            step = length // division
            if step >= self._least_step or division == 1:
                place = start + (2 * (time - start) + step) // (2 * step) * step
                places.append((fineness, place if place > onset else start + ((onset - start) // step + 1) * step))
        return places

    def _as_staccato(self, index: int, length: int) -> _Ending | None:
        """Where notes are held for their full length, a staccato quarter and an eighth with a rest sound alike.

        Staccato is likelier in a run of such notes, and for short values.
        """
        onset, quarter = self._onsets[index], self._quarter
        apart = self._aparts[index] if index < len(self._aparts) else 4 * quarter
        if 2 * length > min(apart, quarter):
            return None
        start, beat = self._beats.at(onset)
        if (onset - start) % (2 * length) or beat % (2 * length):
            return None
        goes_on = self._last_staccato == (index - 1, 2 * length)
        if not self._gate.gap:
            if apart <= quarter and self._starts_run(index, 3):
                return onset + apart, Mark.STACCATO
            goes_on = self._last_staccato[0] == index - 1 and self._shortest[index - 1] == self._shortest[index]
            return (onset + min(apart, self._last_staccato[1]), Mark.STACCATO) if goes_on else None
        is_half = apart == 2 * length and (4 * length > quarter or self._starts_run(index, 2))
        likely = is_half or 4 * length == quarter
        return (onset + 2 * length, Mark.STACCATO) if likely or goes_on else None

    def _starts_run(self, index: int, count: int) -> bool:
        shortest, aparts = self._shortest[index : index + count], self._aparts[index : index + count - 1]
        return len(shortest) == count and len(set(shortest)) == 1 and len(set(aparts)) == 1

    def _detached_ending(self, index: int, held: int) -> _Ending | None:
        onset, quarter = self._onsets[index], self._quarter
        start, beat = self._beats.at(onset)
        apart = self._aparts[index] if index < len(self._aparts) else 8 * quarter
        if held > _DETACHED * apart:
            return None
        if apart <= quarter or (apart == beat and onset == start and held < 0.3 * beat):
            # Between quick notes, a gap is no more than the finger leaving the key.
            if held < (start + beat - onset) * _DETACHED and start + beat - onset >= self._least_step:
                apart = min(apart, start + beat - onset)
            return onset + apart, Mark.STACCATO if self._gate.steady or apart - held > quarter / 7 else None
        before, length = self._last_staccato
        if before != index - 1 or not 0.15 * length <= held <= _DETACHED * length or (onset - start) % length:
            if held > 0.36 * quarter:
                return None
            length = quarter // 2
            if held > 0.3 * quarter and onset == start:
                length = quarter
        end = min(onset + length, start + beat)
        if end - onset < self._least_step or held > _DETACHED * (end - onset) or (end - start) % (quarter // 4):
            return None
        return end, Mark.STACCATO

    def _nearest_end(self, index: int, held: int) -> int:
        """The end that best explains the release: at a later onset if it can be, and on a strong point."""
        onsets, quarter = self._onsets, self._quarter
        onset = onsets[index]
        time = onset + max(0, self._gate.written(held))
        following = onsets[index + 1] if index + 1 < len(onsets) else time + 8 * quarter
        costs = {place: _REST + _FINER * fineness for fineness, place in reversed(self._places(time, onset))}
        for place in costs:
            if following - place >= quarter and costs[place] == _REST:  # a whole beat's rest is no sliver
                costs[place] = _REST / 2
        # A long note is likely to fill its bar, and says little of the gate.
        line = self._beats.bar_line_near((onset + held + time) // 2, onset) if held > 2.5 * quarter else None
        if line:
            costs[line] = _REST / 4
        later = bisect_left(onsets, time, index + 1)
        for place in onsets[max(index + 1, later - 2) : later + 2]:
            costs[place] = 0.0 if place == following else (costs.get(place, 2 * _REST) - _REST) / 2

        def cost(place: int) -> float:
            miss = max(0, onset + held - place, place - time) if place == line else place - time
            error = miss / (0.12 * min(place - onset, 3 * quarter) + 0.04 * quarter)
            return costs[place] + error * error / 2 + _OVERLAP * (place > following)

        end = min(costs, key=cost)
        return following if end > following and self._is_legato(index, held) else end

    def _is_legato(self, index: int, held: int) -> bool:
        """Whether a note is let go before the next is far along, so that any overlap is only the hand's."""
        if index + 1 == len(self._chords):
            return False
        overlap = held - (self._chords[index + 1][0].start - self._chords[index][0].start) * self._tick
        return overlap < min(0.4 * self._shortest[index + 1], self._quarter / 4)

    def _is_merged(self, index: int) -> bool:
        """Whether a coarse grid made this chord of successive notes, which are short without being detached."""
        chord = self._chords[index]
        return bool(self._least_step) and max(one.start for one in chord) > 0.8 * chord[0].stop + 0.2 * chord[0].start

    def _under_pedal(self, time: int) -> bool:
        tick = time // self._tick
        index = bisect_right(self._pedals, (tick + self._quarter // self._tick // 4, 0))
        return (
            self._fidelity is Fidelity.UNKNOWN
            and not self._gate.steady
            and index > 0
            and self._pedals[index - 1][1] > tick
        )
