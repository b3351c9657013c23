"""Recovers written lengths, and staccato, from how long notes are held.

The staff's gate is measured first. A note held for just that share of the time to the next onset ends there. For any
other, the first of three rules that applies gives the end:

1. Under a steady gate, the release is exact, so undoing the gate lands on an onset or a grid.
2. A note released well before the next is staccato.
3. The cheapest nearby place wins, counting the error of the length and any rest or overlap that it leaves.

Times are in the units of `Beats`. An `index` counts the staff's onsets, and `apart` is the time to the next one.
"""

from bisect import bisect_left, bisect_right
from collections import Counter

from cnconvert.model import Mark
from cnconvert.performance.notes import DEFAULT_GATE
from cnconvert.transcription.beats import Beats
from cnconvert.transcription.end_places import EndPlaces
from cnconvert.transcription.grids import Grid
from cnconvert.transcription.hold_time import Gate, gate_of_values, measure_gate
from cnconvert.transcription.known_touches import ending_by_touch
from cnconvert.transcription.recording import Fidelity, Strike, chords_by_onset

_PLAYED_GATE = Gate(DEFAULT_GATE, 0, True)
_NEVER = 1 << 60  # ticks; longer than any note
_LONG_REST = 8  # quarters that are taken to follow the last onset
_LONGEST_SCALED = 3  # quarters; the release of a longer note is no less precise
_CHORD_GIVE = 0.3  # of their length, within which the notes of a played chord are released together
_CHORD_GIVE_PARTS = 12  # and one such part of a quarter more
_MERGED_SHARE, _MERGED_REST = 0.8, 0.2  # a note that starts past this cut of another's length is its successor
_PEDAL_DELAY_PARTS = 4  # a pedal that goes down within one such part of a quarter catches the note

# Staccato.
_DETACHED = 0.6  # a note held for less than this share of the time to the next is staccato
_HALVING_GATE = 0.93  # under a shorter gate, a note of half the time to the next may be staccato
_RUN, _RUN_WITHOUT_GAP = 2, 3  # like notes in a row that show staccato, under a gate with a gap and without
_DETACHED_BEAT = 0.3  # of a beat longer than a quarter, for a staccato note that fills it
_FINGER_GAP_PARTS = 7  # a gap of up to one such part of a quarter is only the finger leaving the key
_SHORTEST_IN_RUN = 0.15  # of the last staccato note's value, to be given the same
_LONE_QUARTER, _LONE_EIGHTH = 0.36, 0.3  # quarters: the longest that a lone staccato note of each value is held

# What an end costs, against the error of its length, as negative log probabilities.
_REST = 2.0
_OVERLAP = 1.5
_FINER = 0.7  # for each degree of its grid's fineness
_ERROR_SHARE, _ERROR_QUARTERS = 0.12, 0.04  # a release's standard deviation: a share of the length, plus a constant
_FILLS_BAR = 2.5  # quarters; a note held for longer is likely to end at a bar line
_LEGATO_SHARE = 0.4  # of the next note: an overlap that is only the hand's is less
_LEGATO_PARTS = 4  # and less than one such part of a quarter

# The notes of these are played to the very end, whatever the gate.
_FILLING = frozenset({Mark.TRILL, Mark.UPPER_MORDENT, Mark.LOWER_MORDENT, Mark.TURN, Mark.INVERTED_TURN})
_Ending = tuple[int, Mark | None]


def _shortest_hold(chord: list[Strike]) -> int:
    """In ticks. A note of no length only doubles another, and does not count."""
    if len(chord) == 1:
        return chord[0].stop - chord[0].start
    return min([strike.stop - strike.start or _NEVER for strike in chord])


class Lengths:
    """Sets the end of each quantised strike of one staff."""

    def __init__(
        self,
        strikes: list[Strike],
        beats: Beats,
        grids: dict[int, Grid],
        least_step: int,
        pedals: list[tuple[int, int]],
        fidelity: Fidelity,
    ) -> None:
        chords = chords_by_onset(strikes)
        self._onsets = list(chords)
        self._chords = list(chords.values())
        self._beats = beats
        self._fidelity = fidelity
        self._least_step = least_step
        self._pedals = pedals
        self._quarter, self._tick = beats.quarter, beats.scale
        self._shortest = [self._tick * _shortest_hold(chord) for chord in self._chords]
        self._aparts = [later - onset for onset, later in zip(self._onsets, self._onsets[1:], strict=False)]
        self._gate = self._find_gate()
        self._places = EndPlaces(self._onsets, beats, grids, least_step, fidelity, self._gate.steady)
        self._last_mark: Mark | None = None
        self._last_staccato = (-2, 0)  # the index of its onset, and its length

    def recover(self) -> None:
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

    def _find_gate(self) -> Gate:
        if self._fidelity is Fidelity.UNKNOWN:
            samples = Counter(zip(self._shortest, self._aparts, strict=False))
            return measure_gate(samples, self._tick) or gate_of_values(self._shortest, self._quarter, self._tick)
        return _PLAYED_GATE if self._fidelity is Fidelity.PLAYED else Gate(1.0, 0, True)

    def _apart(self, index: int, quarters_after_last: int = _LONG_REST) -> int:
        return self._aparts[index] if index < len(self._aparts) else quarters_after_last * self._quarter

    def _end_chord(self, index: int, chord: list[Strike]) -> None:
        """Notes that are released at about the same time end together."""
        onset, tick = self._onsets[index], self._tick
        by_length = sorted(chord, key=lambda strike: strike.stop - strike.start)
        helds = [(strike.stop - strike.start) * tick for strike in by_length]
        first = 0
        while first < len(helds):
            held = helds[first]
            give = tick if self._gate.steady else self._chord_give(held)
            last = bisect_right(helds, held + give, first) if held else bisect_right(helds, 0)
            if not held and last < len(helds):
                # Exporters cut a note to nothing when another voice strikes its key at the same time.
                end, mark = min(onset + self._apart(index, 1), self._ending(index, helds[-1])[0]), None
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

    def _chord_give(self, held: int) -> float:
        return _CHORD_GIVE * min(held, _LONGEST_SCALED * self._quarter) + self._quarter / _CHORD_GIVE_PARTS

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
            ending = ending_by_touch(self._onsets, index, held, self._beats, self._last_mark)
            self._last_mark = (ending and ending[1]) or self._last_mark
            return ending
        length = gate.written(held)
        end = self._places.near(index, onset + length)
        if self._fidelity is Fidelity.LITERAL and not self._least_step:
            return end or onset + length, None
        if gate.share == 1 and abs(gate.gap) <= self._tick:
            return None if end is None else self._as_staccato(index, end - onset) or (end, None)
        if end is None:
            return self._ungated_ending(index, held)
        if self._is_gated_staccato(index, end - onset):
            return onset + self._aparts[index], Mark.STACCATO
        return end, None

    def _is_gated_staccato(self, index: int, length: int) -> bool:
        """Whether a note that is half as long as the time to the next is one of a staccato run."""
        apart, gate = self._apart(index, 0), self._gate
        is_half = 2 * length == apart <= self._quarter and abs(gate.gap) <= self._tick
        if not is_half or gate.share >= _HALVING_GATE:
            return False
        return self._last_staccato == (index - 1, apart) or self._starts_run(index, _RUN)

    def _ungated_ending(self, index: int, held: int) -> _Ending | None:
        """For a note that the gate does not explain: held in full under a slur, or for just half as a staccato."""
        onset, quarter = self._onsets[index], self._quarter
        if (end := self._places.onset_near(index, onset + held, self._tick)) is not None:
            return end, None
        end = self._places.near(index, onset + 2 * (held + min(self._gate.gap, self._tick)), ticks=2)
        if end is None:
            return None
        length, apart = end - onset, self._apart(index)
        is_likely = length <= quarter and (length == apart or apart > quarter)
        return (end, Mark.STACCATO) if is_likely and not self._repeats_staccato(index, held) else None

    def _repeats_staccato(self, index: int, held: int) -> bool:
        """Whether the onset before was staccato, and held for just as long."""
        return self._last_staccato[0] == index - 1 and self._shortest[index - 1] == held

    def _as_staccato(self, index: int, length: int) -> _Ending | None:
        """Where notes are held for their full length, a staccato quarter and an eighth with a rest sound alike.

        Staccato is likelier in a run of such notes, and for short values.
        """
        onset, quarter = self._onsets[index], self._quarter
        apart = self._apart(index, 4)
        if 2 * length > min(apart, quarter):
            return None
        start, beat = self._beats.at(onset)
        if (onset - start) % (2 * length) or beat % (2 * length):
            return None
        if not self._gate.gap:
            if apart <= quarter and self._starts_run(index, _RUN_WITHOUT_GAP):
                return onset + apart, Mark.STACCATO
            goes_on = self._repeats_staccato(index, self._shortest[index])
            return (onset + min(apart, self._last_staccato[1]), Mark.STACCATO) if goes_on else None
        goes_on = self._last_staccato == (index - 1, 2 * length)
        is_half = apart == 2 * length and (4 * length > quarter or self._starts_run(index, _RUN))
        likely = is_half or 4 * length == quarter
        return (onset + 2 * length, Mark.STACCATO) if likely or goes_on else None

    def _starts_run(self, index: int, count: int) -> bool:
        shortest, aparts = self._shortest[index : index + count], self._aparts[index : index + count - 1]
        return len(shortest) == count and len(set(shortest)) == 1 and len(set(aparts)) == 1

    def _detached_ending(self, index: int, held: int) -> _Ending | None:
        onset, quarter = self._onsets[index], self._quarter
        start, beat = self._beats.at(onset)
        apart = self._apart(index)
        if held > _DETACHED * apart:
            return None
        if apart <= quarter or (apart == beat and onset == start and held < _DETACHED_BEAT * beat):
            if held < (start + beat - onset) * _DETACHED and start + beat - onset >= self._least_step:
                apart = min(apart, start + beat - onset)
            is_staccato = self._gate.steady or apart - held > quarter / _FINGER_GAP_PARTS
            return onset + apart, Mark.STACCATO if is_staccato else None
        return self._staccato_before_rest(index, held, start, beat)

    def _staccato_before_rest(self, index: int, held: int, start: int, beat: int) -> _Ending | None:
        """It has the value of the staccato note before it, or else is an eighth or a quarter, within its beat."""
        onset, quarter = self._onsets[index], self._quarter
        before, length = self._last_staccato
        if (
            before != index - 1
            or not _SHORTEST_IN_RUN * length <= held <= _DETACHED * length
            or (onset - start) % length
        ):
            if held > _LONE_QUARTER * quarter:
                return None
            length = quarter if held > _LONE_EIGHTH * quarter and onset == start else quarter // 2
        end = min(onset + length, start + beat)
        if end - onset < self._least_step or held > _DETACHED * (end - onset) or (end - start) % (quarter // 4):
            return None
        return end, Mark.STACCATO

    def _nearest_end(self, index: int, held: int) -> int:
        """The end that best explains the release: at a later onset if it can be, and on a strong point."""
        onsets, quarter = self._onsets, self._quarter
        onset = onsets[index]
        time = onset + max(0, self._gate.written(held))
        following = onsets[index + 1] if index + 1 < len(onsets) else time + _LONG_REST * quarter
        # A long note is likely to fill its bar, and says little of the gate.
        line = self._beats.bar_line_near((onset + held + time) // 2, onset) if held > _FILLS_BAR * quarter else None
        costs = self._end_costs(index, time, following, line)

        def cost(place: int) -> float:
            miss = max(0, onset + held - place, place - time) if place == line else place - time
            error = miss / (_ERROR_SHARE * min(place - onset, _LONGEST_SCALED * quarter) + _ERROR_QUARTERS * quarter)
            return costs[place] + error * error / 2 + _OVERLAP * (place > following)

        end = min(costs, key=cost)
        return following if end > following and self._is_legato(index, held) else end

    def _end_costs(self, index: int, time: int, following: int, bar_line: int | None) -> dict[int, float]:
        """Each place near `time`, with what an end there costs however long the note was held."""
        onsets = self._onsets
        places = self._places.on_grids(time, onsets[index])
        costs = {place: _REST + _FINER * fineness for fineness, place in reversed(places)}
        for place in costs:
            if following - place >= self._quarter and costs[place] == _REST:  # a whole beat's rest is no sliver
                costs[place] = _REST / 2
        if bar_line:
            costs[bar_line] = _REST / 4
        later = bisect_left(onsets, time, index + 1)
        for place in onsets[max(index + 1, later - 2) : later + 2]:
            costs[place] = 0.0 if place == following else (costs.get(place, 2 * _REST) - _REST) / 2
        return costs

    def _is_legato(self, index: int, held: int) -> bool:
        """Whether a note is let go before the next is far along, so that any overlap is only the hand's."""
        if index + 1 == len(self._chords):
            return False
        overlap = held - (self._chords[index + 1][0].start - self._chords[index][0].start) * self._tick
        return overlap < min(_LEGATO_SHARE * self._shortest[index + 1], self._quarter / _LEGATO_PARTS)

    def _is_merged(self, index: int) -> bool:
        """Whether a coarse grid made this chord of successive notes, which are short without being detached."""
        chord = self._chords[index]
        if not self._least_step:
            return False
        return max(one.start for one in chord) > _MERGED_SHARE * chord[0].stop + _MERGED_REST * chord[0].start

    def _under_pedal(self, time: int) -> bool:
        tick = time // self._tick
        index = bisect_right(self._pedals, (tick + self._quarter // self._tick // _PEDAL_DELAY_PARTS, 0))
        return (
            self._fidelity is Fidelity.UNKNOWN
            and not self._gate.steady
            and index > 0
            and self._pedals[index - 1][1] > tick
        )
