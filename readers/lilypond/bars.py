"""Bars, which LilyPond's text does not state: they follow from the meters, upbeats, cadenzas and repeat signs."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from fractions import Fraction
from math import lcm
from typing import Any

from cnconvert.model import Bar, Meter, MeterSymbol
from cnconvert.readers.lilypond.contexts import Stated
from cnconvert.readers.lilypond.files import Files
from cnconvert.readers.lilypond.music import Duration
from cnconvert.readers.lilypond.timeline import Timeline

_SYMBOLS = {(4, 4): MeterSymbol.COMMON, (2, 2): MeterSymbol.CUT}
_METERS = ("time", "timeSignatureFraction", "compoundMeter")
_TIMING = ("measureLength", "measurePosition", "partial", "timing", "currentBarNumber", "bar", "whichBar")
_LOOKS = ("TimeSignature.style", "TimeSignature.stencil", "TimeSignature.transparent")
_LARGEST_METER = 4_096


@dataclass(frozen=True, slots=True)
class Clock:
    """Turns times, which are in quarters, into ticks."""

    resolution: int

    def __call__(self, time: Fraction) -> int:
        return time.numerator * self.resolution // time.denominator


def clock_for(timeline: Timeline, files: Files) -> Clock:
    denominators = {timeline.end.denominator}
    denominators.update(time.denominator for repeat in timeline.repeats for time in (repeat.start, repeat.end))
    for context in (timeline.tree.score, *timeline.tree.score.descendants()):
        denominators.update(time.denominator for placed in context.steps for time in (placed.time, placed.length))
        denominators.update(stated.time.denominator for stated in context.history)
    for stated in timeline.tree.score.stated(*_METERS, *_TIMING):
        meter = _meter(stated) if stated.name in _METERS else None
        length = meter.quarters if meter else _quarters(stated.value)
        denominators.add(length.denominator if length else 1)
    resolution = 1
    for denominator in denominators:
        resolution = lcm(resolution, denominator)
        files.check("resolution", resolution)
    return Clock(resolution)


def _quarters(value: Any) -> Fraction | None:
    if isinstance(value, Duration):
        return value.length
    return 4 * value if isinstance(value, Fraction) else None


def _meter(stated: Stated) -> Meter | None:
    value = stated.value
    if not isinstance(value, list) or not value:
        return None
    fractions = value if all(isinstance(item, list) for item in value) else [value]
    numbers = [number for fraction in fractions for number in fraction]
    if min(map(len, fractions)) < 2 or not all(type(one) is int and 0 < one <= _LARGEST_METER for one in numbers):
        return None
    unit = max(fraction[-1] for fraction in fractions)
    groups = tuple(count * unit // fraction[-1] for fraction in fractions for count in fraction[:-1])
    return Meter(sum(groups), unit, groups if len(groups) > 1 else ())


class BarCutter:
    def __init__(self, timeline: Timeline, ticks: Clock, files: Files) -> None:
        self._timeline, self._ticks, self._files = timeline, ticks, files
        self._bars: list[Bar] = []
        self._meter: Meter | None = Meter(4, 4, symbol=MeterSymbol.COMMON)
        self._length = 4 * ticks.resolution
        self._start, self._number = 0, 1  # of the bar that is open
        self._line = self._length  # where the next bar line is due
        self._is_hidden = False
        self._looks: dict[str, Any] = {}
        self._frozen: int | None = None  # in a cadenza: what will be left of the bar after it
        self._last_line = 0  # the last that fell due
        self._has_failed = self._is_numbered = False

    def cut(self) -> list[Bar]:
        ticks, end = self._ticks, self._ticks(self._timeline.end)
        moments: defaultdict[int, list[Stated]] = defaultdict(list)
        names = (*_METERS, *_TIMING, *_LOOKS, *(f"once {name}" for name in _LOOKS), "barCheck", "repeatCommands")
        for stated in self._timeline.tree.score.stated(*names):
            moments[ticks(stated.time)].append(stated)
        cuts, resumptions = self._repeat_signs()
        places: dict[int, tuple[int, int]] = {}  # by tick: the ticks left in the bar, and its full length
        for tick in sorted(tick for tick in moments.keys() | cuts if tick < end):
            self._run_to(tick)
            if resumptions.get(tick) in places and self._frozen is None:
                self._resume(tick, *places[resumptions[tick]])
            self._apply(tick, moments[tick])
            places[tick] = (self._line - tick, self._length)
            if tick in cuts or any(map(_is_repeat_sign, moments[tick])):
                self._close(tick, is_whole=False)
        self._run_to(end)
        self._close(end)
        return self._bars

    def _repeat_signs(self) -> tuple[set[int], dict[int, int]]:
        """Where a bar must end; and for each later ending, the start of the first, whose place in the bar it takes."""
        cuts, resumptions = set[int](), dict[int, int]()
        for repeat in self._timeline.repeats:
            starts = [self._ticks(ending.start) for ending in repeat.endings]
            cuts.update([self._ticks(repeat.start), *starts] + ([] if starts else [self._ticks(repeat.end)]))
            resumptions |= {start: starts[0] for start in starts[1:] if start > starts[0]}
        return cuts, resumptions

    def _resume(self, tick: int, left: int, length: int) -> None:
        if left == length:
            self._close(tick)
            self._last_line = tick
        self._line, self._length = tick + left, length

    def _run_to(self, tick: int) -> None:
        if self._frozen is None and self._line <= tick:
            self._files.check("bars", self._files.spent["bars"] + (tick - self._line) // self._length)
            while self._line <= tick:
                self._close(self._line)
                self._last_line = self._line
                self._line += self._length

    def _close(self, tick: int, is_whole: bool = True) -> None:
        """A bar that a sign divides keeps its number."""
        if tick > self._start:
            self._files.spend("bars", 1)
            self._files.check("bar_length", (tick - self._start) // self._ticks.resolution)
            self._bars.append(Bar(self._start, tick - self._start, self._number, self._meter))
            self._bars[-1].meter_hidden, self._is_hidden = self._is_hidden, False
            self._start = tick
            self._number += is_whole

    def _apply(self, tick: int, moment: list[Stated]) -> None:
        was_at_line = tick == self._last_line
        last = {stated.name: stated for stated in moment}
        looks = self._looks | {name: last[name].value for name in _LOOKS if name in last}
        self._looks |= {name: value for name, value in looks.items() if f"once {name}" not in last}
        is_hidden = looks.get("TimeSignature.stencil") is False or looks.get("TimeSignature.transparent") is True
        meters = [stated for stated in moment if stated.name in _METERS]
        if tick == 0 and not meters:
            self._meter = None if is_hidden else _styled(Meter(4, 4), looks)
        if meters:
            self._set_meter(tick, meters, looks, is_hidden)
        for stated in moment:
            if stated.name in _TIMING:
                self._set_timing(tick, stated)
        if "currentBarNumber" in last and type(number := last["currentBarNumber"].value) is int:
            if len(self._bars) == 1 and self._bars[0].number == 0 and not self._is_numbered:
                self._bars[0].number = number - 1  # an upbeat has no number of its own
            self._number, self._is_numbered = number, True
        if "barCheck" in last and self._frozen is None:
            fails = not (was_at_line or tick == self._last_line or self._line - tick == self._length)
            if fails and not self._has_failed and "timing" not in last:
                message = "a bar check fails: the notes before it do not fill their bar"
                self._files.warn("lilypond-bar-check", message, last["barCheck"].spot)
            self._has_failed = fails

    def _set_meter(self, tick: int, meters: list[Stated], looks: dict[str, Any], is_hidden: bool) -> None:
        # A staff may print another meter than the one that times the score.
        stated = next((one for one in reversed(meters) if one.name != "timeSignatureFraction"), meters[-1])
        meter = _meter(stated)
        if len({_meter(one) for one in meters}) > 1:
            self._files.skip("meters that differ between staves", stated.spot)
        if not meter:
            self._files.skip("meters of this kind", stated.spot)
            return
        if _styled(meter, looks) != self._meter or tick == 0:
            self._close(tick, is_whole=False)
            self._is_hidden = is_hidden
        if meter.unit.bit_count() == 1:
            self._meter = _styled(meter, looks)
        if stated.name != "timeSignatureFraction":
            self._set_length(tick, meter.ticks(self._ticks.resolution))

    def _set_length(self, tick: int, length: int) -> None:
        """An upbeat keeps its length, and any other bar what it has had so far."""
        if self._frozen is not None:
            self._frozen = max(0, self._frozen + length - self._length)
        elif self._line - self._length == self._last_line:
            self._line = max(tick, self._last_line + length)
        self._length = length
        self._run_to(tick)

    def _set_timing(self, tick: int, stated: Stated) -> None:
        quarters = _quarters(stated.value)
        length = None if quarters is None else self._ticks(quarters)
        if stated.name == "timing":
            self._set_cadenza(tick, stated.value is False)
        elif stated.name in ("bar", "whichBar"):
            if self._frozen is not None and stated.value != "":
                self._close(tick)
        elif stated.name == "currentBarNumber":
            return
        elif stated.value is None and stated.name == "measureLength":
            self._set_length(tick, (self._meter or Meter(4, 4)).ticks(self._ticks.resolution))
        elif length is None or (length <= 0 and stated.name == "measureLength"):
            self._files.skip("bar lengths that are not plain numbers", stated.spot)
        elif stated.name == "measureLength":
            self._set_length(tick, length)
        elif stated.name == "partial":
            self._set_left(tick, length)
        else:
            self._set_left(tick, -length if length <= 0 else max(0, self._length - length))

    def _set_left(self, tick: int, left: int) -> None:
        if tick == 0 and 0 < left < self._length:
            self._number = 0
        if self._frozen is not None:
            self._frozen = left
        else:
            self._line = tick + left
            self._run_to(tick)

    def _set_cadenza(self, tick: int, starts: bool) -> None:
        if starts and self._frozen is None:
            self._frozen = self._line - tick
        elif not starts and self._frozen is not None:
            self._line = tick + (0 if self._frozen == self._length else self._frozen)
            self._frozen, self._last_line = None, self._line - self._length
            self._run_to(tick)


def _styled(meter: Meter, looks: dict[str, Any]) -> Meter:
    has_symbol = not meter.groups and looks.get("TimeSignature.style") in (None, "C", "default")
    return replace(meter, symbol=_SYMBOLS.get((meter.beats, meter.unit))) if has_symbol else meter


def _is_repeat_sign(stated: Stated) -> bool:
    if stated.name in ("bar", "whichBar"):
        return isinstance(stated.value, str) and bool(re.search(r":.|.:", stated.value))
    return stated.name == "repeatCommands"
