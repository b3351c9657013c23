"""Tweaks and pedal signs that become a part's directions."""

from bisect import bisect_right
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace

from cnconvert.diagnostics import Log, Place
from cnconvert.model import (
    Bar,
    Direction,
    Dynamic,
    FiguredBass,
    Line,
    MultiRest,
    Pedal,
    PedalStyle,
    Transposition,
    Voice,
    Words,
)
from cnconvert.model.walk import bar_index
from cnconvert.notations.counternote.tweaks import Tweak
from cnconvert.readers.counternote import values
from cnconvert.readers.counternote.direction_tweaks import LINES, direction_of, line_of
from cnconvert.readers.counternote.sounds import TICKS_PER_QUARTER, Time

_SUSTAIN = "ped"


@dataclass(frozen=True, slots=True)
class _End:
    tick: int
    place: Place


class Directions:
    """Collects one part's directions, and pairs the ends of its lines."""

    def __init__(self, pedals: PedalStyle | None, ticks: Callable[[Time], int], bars: list[Bar], log: Log) -> None:
        self.pedals, self.ticks, self.bars, self.log = pedals, ticks, bars, log
        self.last_tick = bars[-1].end if bars else 0
        self.found: list[Direction] = []
        self._ends: dict[tuple[str, int], tuple[list[tuple[Line, Place]], list[_End]]] = {}
        self._unmeasured: list[tuple[FiguredBass, Voice]] = []

    def take(self, tweak: Tweak, tick: int, voice: Voice, place: Place) -> bool:
        """Returns False for one that is not known, and is kept as text. Raises ValueError or LookupError."""
        name, staff = tweak.name, voice.staff
        length = values.stated_length(tweak) if tweak.arguments else None
        end = None if length is None else min(self.last_tick, tick + self.ticks(length * TICKS_PER_QUARTER))
        if name in LINES and end is not None:
            others = tuple(argument for argument in tweak.arguments if not argument.startswith("for="))
            line = line_of(replace(tweak, arguments=others), tick, staff, self.pedals)
            self.found.append(replace(line, end=end))
        elif name in LINES:
            self._lines(name, staff)[0].append((line_of(tweak, tick, staff, self.pedals), place))
        elif name[1:] in LINES and name[0] == "/" and not tweak.arguments:
            self._lines(name[1:], staff)[1].append(_End(tick, place))
        elif direction := direction_of(tweak, tick, staff):
            if isinstance(direction, MultiRest):
                last = bar_index(self.bars, tick) + values.whole(tweak.arguments[0], 1, 10**9) - 1
                direction.end = self.bars[min(last, len(self.bars) - 1)].end
            self.found.append(direction)
            if isinstance(direction, Line) and end is not None:
                direction.end = end
            elif isinstance(direction, FiguredBass):
                self._unmeasured.append((direction, voice))
        elif name:
            self.found.append(Words(tick, staff, tweak.source))
            return False
        return True

    def press_pedal(self, tick: int, staff: int, place: Place) -> None:
        self._lines(_SUSTAIN, staff)[0].append((Pedal(tick, staff, tick, style=self.pedals), place))

    def lift_pedal(self, tick: int, staff: int, place: Place) -> None:
        self._lines(_SUSTAIN, staff)[1].append(_End(tick, place))

    def finish(self) -> list[Direction]:
        """Call it once the voices have their events."""
        for figures, voice in self._unmeasured:
            index = bisect_right(voice.events, figures.onset, key=lambda event: event.onset)
            if index and voice.events[index - 1].notes:
                figures.end = max(figures.onset, voice.events[index - 1].end)
        dynamics = sorted(found.onset for found in self.found if isinstance(found, Dynamic))
        for (name, _), (starts, stops) in self._ends.items():
            self._pair(name, starts, stops, dynamics if name in "<>" else [])
        # A staff's own transposition outweighs the part's.
        return sorted(
            self.found, key=lambda found: (found.onset, isinstance(found, Transposition) and found.staff_only)
        )

    def _lines(self, name: str, staff: int) -> tuple[list[tuple[Line, Place]], list[_End]]:
        # One pedal serves all the staves.
        return self._ends.setdefault((name, 0 if name == _SUSTAIN else staff), ([], []))

    def _pair(self, name: str, starts: list[tuple[Line, Place]], stops: list[_End], other_ends: list[int]) -> None:
        starts.sort(key=lambda start: start[0].onset)
        waiting = deque(sorted(stops, key=lambda end: end.tick))
        for index, (line, place) in enumerate(starts):
            while waiting and waiting[0].tick < line.onset:
                self._stray(name, waiting.popleft())
            following = starts[index + 1][0].onset if index + 1 < len(starts) else self.last_tick
            if waiting and (len(waiting) >= len(starts) - index or waiting[0].tick <= following):
                line.end = waiting.popleft().tick
            else:
                line.end = min(following, next((tick for tick in other_ends if tick > line.onset), self.last_tick))
                self.log.note("open-line", f"a `{name}` is never closed, so it lasts as long as it can", place)
            self.found.append(line)
        for stop in waiting:
            self._stray(name, stop)

    def _stray(self, name: str, stop: _End) -> None:
        opening = "{{" if name == _SUSTAIN else name
        self.log.warn("stray-end", f"this ends a `{opening}` that was never opened", stop.place)
