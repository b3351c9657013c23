"""Folds played ornaments back into signs: rolled chords, trills, mordents, turns and grace notes."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import pairwise

from cnconvert.analysis.transcription.beats import OFF_GRID, Beats
from cnconvert.analysis.transcription.recording import Clock, Strike
from cnconvert.analysis.transcription.timing import Manner, Timing
from cnconvert.model import Mark

_MOST_GRACES = 4
_WIDEST_GRACE = 24  # semitones from the note that it leads to
_MOST_NEARBY = 48  # bounds each search, however dense the notes


class Ornaments:
    """Finds the ornaments of one staff. `folded` has the first tick and the count of notes that became each sign.

    `is_own` says that cnconvert played them, and so that an ornament's notes touch where written ones do not.
    """

    def __init__(self, strikes: list[Strike], beats: Beats, clock: Clock, timing: Timing, is_own: bool) -> None:
        self._is_own = is_own
        self._strikes = strikes
        self._starts = [strike.start for strike in strikes]
        self._beats = beats
        self._clock = clock
        self._quarter = clock.quarter
        self._exact = timing.manner is Manner.EXACT
        self._spread = timing.spread
        self._slack = 1.5 * timing.spread + self._quarter / 400
        self._gone: set[int] = set()  # the `id` of each strike that is now part of another
        self._settled: set[int] = set()
        self.folded: list[tuple[int, int]] = []

    def fold(self) -> list[Strike]:
        """The strikes that are left, in order."""
        quarter, strikes = self._quarter, self._strikes
        distinct = sorted(set(self._starts))
        reach = (0.26 if self._is_own else 0.24) * quarter + 2 * self._spread
        hurried = {one for one, other in pairwise(distinct) if other - one < reach}
        if not hurried:
            return strikes
        candidates = [strike for strike in strikes if strike.start in hurried and strike.stop > strike.start + 1]
        quick = [strike for strike in candidates if strike.stop - strike.start < 1.2 * reach]
        if self._is_own:
            starts = set(distinct)
            quick = [strike for strike in quick if strike.stop in starts]
        for strike in candidates:
            if strike.stop - strike.start > quarter / 4 and id(strike) not in self._settled:
                self._roll(strike)
        for find in (self._trill, self._figure):
            for strike in quick:
                if id(strike) not in self._settled:
                    find(strike)
        left = [strike for strike in strikes if id(strike) not in self._gone]
        left.sort(key=lambda strike: strike.start)
        return left

    def _longest_step(self, tick: int) -> float:
        """The time between an ornament's notes: a 32nd at any tempo, or a tenth of a second if under a sixteenth."""
        return max(self._quarter / 7.2, min(self._quarter / 4.5, 0.105 * self._clock.second(tick)))

    def _between(self, after: float, until: float) -> Iterator[Strike]:
        first = bisect_right(self._starts, after)
        last = min(bisect_right(self._starts, until, first), first + _MOST_NEARBY)
        return (strike for strike in self._strikes[first:last] if id(strike) not in self._gone)

    def _weakness(self, tick: int) -> int:
        return self._beats.weakness(tick, self._slack)

    def _is_unmeasured(self, run: list[Strike]) -> bool:
        """Whether exact input shows that these notes were not written out: some are on no plain grid."""
        return self._exact and any(self._beats.weakness(strike.start, 0.9) == OFF_GRID for strike in run)

    def _roll(self, first: Strike) -> None:
        step = min(self._longest_step(first.start), max(self._quarter / 7.2, 0.08 * self._clock.second(first.start)))
        for upward in (True, False):
            chord = [first]
            while (following := self._next_of_roll(chord[-1], step, upward)) and following.start < first.stop:
                chord.append(following)
            if len(chord) > 1 and self._is_roll(chord):
                last = chord[-1].start
                start = last if self._weakness(last) < min(2, self._weakness(first.start)) else first.start
                stop = sorted(strike.stop for strike in chord)[(len(chord) - 1) // 2]
                for strike in chord:
                    strike.start, strike.stop = start, stop
                    strike.marks = (Mark.ROLL if upward else Mark.ROLL_DOWN,)
                    self._settled.add(id(strike))
                return

    def _next_of_roll(self, strike: Strike, step: float, upward: bool) -> Strike | None:
        give = max(step, 0.2 * (strike.stop - strike.start)) + self._spread
        held = [
            other
            for other in self._between(strike.start, strike.start + step + 2 * self._spread)
            if 0 < (other.pitch - strike.pitch) * (1 if upward else -1) <= 16
            and abs(other.stop - strike.stop) <= give
            and id(other) not in self._settled
        ]
        return min(held, key=lambda other: (abs(other.pitch - strike.pitch), other.start), default=None)

    def _is_roll(self, chord: list[Strike]) -> bool:
        spread = chord[-1].start - chord[0].start
        step = spread / (len(chord) - 1)
        if min(strike.stop for strike in chord) < chord[-1].start + 1.5 * step:
            return False
        if abs(chord[-1].pitch - chord[0].pitch) < 2.5 * (len(chord) - 1):
            return False
        if self._exact:
            return step > self._quarter / 200 and (len(chord) > 2 or self._is_unmeasured(chord))
        # A loosely played chord is spread too, but not so far.
        least = max(4.2 * self._spread, 0.045 * self._clock.second(chord[0].start))
        return len(chord) > 2 and spread > least

    def _trill(self, first: Strike) -> None:
        step = self._quarter / 4 if self._is_own else self._longest_step(first.start)
        reach = step + 3.5 * self._spread
        for second in self._between(first.start, first.start + reach):
            if 1 <= abs(second.pitch - first.pitch) <= 2 and id(second) not in self._settled:
                run = self._alternation(first, second, reach)
                if len(run) > 3 and self._fold_trill(run, step):
                    return

    def _alternation(self, first: Strike, second: Strike, reach: float) -> list[Strike]:
        run = [first, second]
        while run[-1].stop - run[-1].start <= 1.5 * reach:
            last, wanted = run[-1], run[-2].pitch
            options = [
                other
                for other in self._between(last.start, last.start + reach)
                if other.pitch == wanted and id(other) not in self._settled and other.stop > other.start + 1
            ]
            if not options:
                break
            run.append(min(options, key=lambda other: abs(other.start - last.stop)))
        return run

    def _fold_trill(self, run: list[Strike], longest: float) -> bool:
        step = (run[-1].start - run[0].start) / (len(run) - 1)
        main = min(run[0].pitch, run[1].pitch)
        held = run[-1].stop - run[-1].start > 1.8 * step + self._spread
        if self._is_own:
            if not (
                held
                and run[-1].pitch == run[0].pitch == main
                and step <= longest
                and len(run) >= 5 + 2 * (6 * step > self._quarter)
            ):
                self._settled.update(map(id, run if len(run) > _MOST_GRACES + 1 else ()))
                return False
            self._fold_into(run, main, Mark.TRILL, run[1].pitch - main)
            return True
        if held and (run[-1].pitch != main or self._weakness(run[-1].start) < 2):
            run = run[:-1]  # the note that the trill leads to
        elif not held and self._weakness(run[-1].start) < 2 and self._weakness(run[0].start) < 3:
            run = run[:-1]  # the first note of the next figure
        unmeasured = self._is_unmeasured(run)
        measured_step = self._quarter / 7.2 if self._exact and not unmeasured else longest
        if step > measured_step or len(run) < (4 if unmeasured or self._stands_alone(run, step) else 6):
            if len(run) > _MOST_GRACES + 1:
                self._settled.update(map(id, run))  # or each of its notes would start the search again
            return False
        self._fold_into(run, main, Mark.TRILL, abs(run[0].pitch - run[1].pitch))
        return True

    def _stands_alone(self, run: list[Strike], step: float) -> bool:
        """Whether no other quick note leads into the run or out of it, as one would within a passage."""
        reach = 1.4 * step + 2 * self._spread
        around = (
            *self._between(run[0].start - reach, run[0].start - step / 2),
            *self._between(run[-1].start + step / 2, run[-1].start + reach),
        )
        return not any(other.stop - other.start < reach and abs(other.pitch - run[0].pitch) <= 12 for other in around)

    def _fold_into(self, run: list[Strike], pitch: int, mark: Mark, neighbour: int | None) -> None:
        first = run[0]
        first.stop, first.pitch, first.marks, first.neighbour = run[-1].stop, pitch, (mark,), neighbour
        self._settled.update(map(id, run))
        self._gone.update(map(id, run[1:]))
        self.folded.append((first.start, len(run) - 1))

    def _figure(self, first: Strike) -> None:
        """A few quick notes that lead to a longer one."""
        reach = self._longest_step(first.start) + 2 * self._spread
        run = [first]
        while run[-1].stop - run[-1].start <= reach and (following := self._next_of_figure(run[-1], reach)):
            run.append(following)
            if id(following) in self._settled:
                break
        self._settled.update(map(id, run[:-1]))
        if not 1 < len(run) <= _MOST_GRACES + 1:
            return
        host = run[-1]
        step = (host.start - first.start) / (len(run) - 1)
        if host.stop - host.start < 1.5 * step or step > self._longest_step(first.start):
            return
        if host.marks or not self._mordent_or_turn(run, step):
            self._graces(run[:-1], host, step)

    def _next_of_figure(self, strike: Strike, reach: float) -> Strike | None:
        length = strike.stop - strike.start
        options = [
            other
            for other in self._between(
                strike.start + 0.45 * length, strike.start + min(reach, 2.2 * length + self._slack)
            )
            if abs(other.pitch - strike.pitch) <= _WIDEST_GRACE and other.stop > other.start + 1
        ]
        return min(
            options,
            key=lambda other: abs(other.pitch - strike.pitch) + 8 * abs(other.start - strike.stop) / length,
            default=None,
        )

    def _mordent_or_turn(self, run: list[Strike], step: float) -> bool:
        host = run[-1]
        shape = [strike.pitch - host.pitch for strike in run[:-1]]
        if self._weakness(run[0].start) >= self._weakness(host.start) or max(map(abs, shape)) > 2:
            return False
        if len(shape) == 2 and shape[0] == 0 != shape[1] and (step < self._quarter / 7.2 or self._is_unmeasured(run)):
            self._fold_into(run, host.pitch, Mark.UPPER_MORDENT if shape[1] > 0 else Mark.LOWER_MORDENT, shape[1])
            return True
        if len(shape) == 3 and shape[1] == 0 > shape[0] * shape[2] and self._is_ornamental(run, step):
            self._fold_into(run, host.pitch, Mark.TURN if shape[0] > 0 else Mark.INVERTED_TURN, None)
            return True
        return False

    def _is_ornamental(self, run: list[Strike], step: float) -> bool:
        """Whether the notes are too irregular to have been written out, or leave the last on a 32nd."""
        return self._is_unmeasured(run) or (step < self._quarter / 7.2 and self._weakness(run[-1].start) > 2)

    def _graces(self, graces: list[Strike], host: Strike, step: float) -> None:
        first = graces[0]
        run = [*graces, host]
        on_the_beat = self._weakness(first.start) < self._weakness(host.start)
        if on_the_beat:
            if not self._is_ornamental(run, step) or self._weakness(first.start) > 2:
                return
        elif not (step < self._quarter / 9.5 or self._is_unmeasured(run) or self._intrudes(first, host)) or self._weakness(host.start) > 2:
            return
        if on_the_beat:
            self._bring_forward(host, first.start)
        host.graces = tuple(sorted((*host.graces, *graces), key=lambda strike: (strike.start, strike.pitch)))
        self._gone.update(map(id, graces))

    def _bring_forward(self, host: Strike, start: int) -> None:
        """Moves a note that its graces delayed, with the rest of its chord, to where they began."""
        late = host.start
        for other in self._between(late - self._slack - 0.5, late + self._slack):
            if other is host or abs(other.stop - host.stop) <= 2 * self._slack:
                other.start = start
        host.start = min(host.start, start)

    def _intrudes(self, grace: Strike, host: Strike) -> bool:
        """Whether the note before is held into the grace note's time, and ends where the host starts."""
        last = bisect_left(self._starts, grace.start)
        return any(
            grace.start + 2 * self._slack < other.stop <= host.start + self._slack
            and abs(other.pitch - host.pitch) <= 5
            and other.start < grace.start - 2 * (host.start - grace.start)
            for other in self._strikes[max(0, last - 4) : last]
        ) and not any(
            other.pitch > host.pitch for other in self._between(grace.start - 1, host.start) if other is not grace
        )
