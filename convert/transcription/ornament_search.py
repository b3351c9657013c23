"""One staff's strikes while its ornaments are being folded into signs.

Holds what the searches for rolls, trills and graces share: look-ups by time, tolerances, and which strikes are already
used. Times are in ticks of the recording.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable

from cnconvert.model import Mark
from cnconvert.transcription.beats import OFF_GRID, Beats
from cnconvert.transcription.recording import Clock, Strike
from cnconvert.transcription.timing import Manner, Timing

_MOST_NEARBY = 48  # bounds each search, however dense the notes
OCTAVE, WHOLE_TONE = 12, 2  # semitones
_MOST_BEFORE = 6  # strikes that a search looks back over
_THIRTY_SECOND_PARTS = 7.2  # of a quarter; a 32nd, with room for rounding
_UNDER_SIXTEENTH_PARTS = 4.5  # of a quarter
_ORNAMENT_SECONDS = 0.105  # between the notes of a slow ornament
_SLACK_SPREADS = 1.5  # how far from its place a note may start
_SLACK_PARTS = 400  # and one such part of a quarter more, for rounding
_ON_GRID_TICKS = 0.9  # how far from a grid a measured note may be


class OrnamentSearch:
    """`is_own` says that cnconvert played it, and so that an ornament's notes touch where written ones do not."""

    def __init__(
        self, strikes: list[Strike], beats: Beats, clock: Clock, timing: Timing, is_own: bool, is_by_hand: bool
    ) -> None:
        self.strikes = strikes
        self.starts = [strike.start for strike in strikes]
        self.is_own = is_own
        self.is_by_hand = is_by_hand
        self.is_exact = timing.manner is Manner.EXACT
        self.quarter = clock.quarter
        self.thirty_second = clock.quarter / _THIRTY_SECOND_PARTS
        self.second = clock.second
        self.spread = timing.spread
        self.slack = _SLACK_SPREADS * timing.spread + clock.quarter / _SLACK_PARTS
        self.settled: set[int] = set()  # the `id` of each strike that needs no more looking at
        self.gone: set[int] = set()  # and of each that is now part of another
        self.folded: list[tuple[int, int]] = []  # the first tick and the count of notes that became each sign
        self._beats = beats

    def longest_step(self, tick: int) -> float:
        """The time between an ornament's notes: a 32nd at any tempo, or a tenth of a second if under a sixteenth."""
        return max(
            self.thirty_second, min(self.quarter / _UNDER_SIXTEENTH_PARTS, _ORNAMENT_SECONDS * self.second(tick))
        )

    def between(self, after: float, until: float, most: int = _MOST_NEARBY) -> list[Strike]:
        first = bisect_right(self.starts, after)
        last = min(bisect_right(self.starts, until, first), first + most)
        # An ornament may have moved a strike back since `starts` was made.
        return [strike for strike in self.strikes[first:last] if strike.start > after and id(strike) not in self.gone]

    def before(self, tick: int) -> list[Strike]:
        """The last few that start before `tick`."""
        last = bisect_left(self.starts, tick)
        return [strike for strike in self.strikes[max(0, last - _MOST_BEFORE) : last] if id(strike) not in self.gone]

    def weakness(self, tick: int) -> int:
        return self._beats.weakness(tick, self.slack)

    def is_unmeasured(self, run: list[Strike]) -> bool:
        """Whether exact input shows that these notes were not written out: some are on no usual grid."""
        return self.is_exact and any(self._beats.weakness(strike.start, _ON_GRID_TICKS) == OFF_GRID for strike in run)

    def settle(self, strikes: Iterable[Strike]) -> None:
        self.settled.update(map(id, strikes))

    def fold(self, run: list[Strike], pitch: int, mark: Mark, neighbour: int | None) -> None:
        """Makes the run one note with a sign."""
        first = run[0]
        first.stop = max(strike.stop for strike in run)
        first.pitch, first.marks, first.neighbour = pitch, (mark,), neighbour
        self.settle(run)
        self.gone.update(map(id, run[1:]))
        self.folded.append((first.start, len(run) - 1))
